import type * as Acorn from "acorn";
import type { Json } from "../../base/json.ts";
import { lazyModule } from "../../base/lazy-module.ts";
import { LIMITS } from "../../base/limits.ts";

const acorn = lazyModule<typeof Acorn>("acorn");

export interface ScriptCall {
  readonly name: string;
  /** `undefined` if only running the script would tell. */
  readonly input: Json | undefined;
}

type Constants = ReadonlyMap<string, Json | undefined>;

/**
 * Codex's `exec` tool takes JavaScript that calls the other tools, as in `tools.exec_command({cmd: "ls"})`. This gives
 * those calls in the order of the text, without running anything, or `undefined` if the script cannot be parsed.
 */
export function callsInScript(source: string): ScriptCall[] | undefined {
  if (source.length > LIMITS.scriptChars) return undefined;
  const calls: ScriptCall[] = [];
  const constants = new Map<string, Json | undefined>();
  function visit(node: Acorn.AnyNode): void {
    for (const child of Object.values(node).flat()) if (typeof child?.type === "string") visit(child);
    if (node.type === "VariableDeclaration") {
      for (const { id, init } of node.declarations)
        if (id.type === "Identifier")
          constants.set(id.name, node.kind === "const" ? literalOf(init, constants) : undefined);
    } else if (node.type === "CallExpression" && node.callee.type === "MemberExpression") {
      const { object, property, computed } = node.callee;
      if (object.type !== "Identifier" || object.name !== "tools") return;
      const name = keyOf(property, computed, constants);
      const input = node.arguments.length === 0 ? {} : literalOf(node.arguments[0], constants);
      calls.push({ name: name ?? "", input: name === undefined ? undefined : input });
    }
  }
  try {
    visit(acorn().parse(source, { ecmaVersion: "latest", sourceType: "module", allowReturnOutsideFunction: true }));
    return calls;
  } catch {
    return undefined;
  }
}

function literalOf(node: Acorn.AnyNode | null | undefined, constants: Constants): Json | undefined {
  switch (node?.type) {
    case "Literal":
      return node.regex || node.bigint ? undefined : (node.value as Json);
    case "Identifier":
      return constants.get(node.name);
    case "TemplateLiteral":
      return joined(
        node.quasis.flatMap(({ value, tail }, at) => [
          value.cooked,
          tail ? "" : literalOf(node.expressions[at], constants),
        ]),
      );
    case "BinaryExpression":
      return node.operator === "+"
        ? joined([node.left, node.right].map((one) => literalOf(one, constants)))
        : undefined;
    case "ArrayExpression": {
      const items = node.elements.map((item) => literalOf(item, constants));
      return items.includes(undefined) ? undefined : (items as Json[]);
    }
    case "ObjectExpression": {
      const entries = node.properties.map((one) =>
        one.type === "Property"
          ? [keyOf(one.key, one.computed, constants), literalOf(one.value, constants)]
          : [undefined],
      );
      return entries.some((entry) => entry.includes(undefined)) ? undefined : Object.fromEntries(entries);
    }
    default:
      return undefined;
  }
}

function keyOf(node: Acorn.AnyNode, computed: boolean, constants: Constants): string | undefined {
  return node.type === "Identifier" && !computed ? node.name : joined([literalOf(node, constants)]);
}

function joined(parts: readonly (Json | undefined)[]): string | undefined {
  const text = parts.every((part) => typeof part === "string") ? parts.join("") : undefined;
  return text !== undefined && text.length <= LIMITS.scriptChars ? text : undefined;
}
