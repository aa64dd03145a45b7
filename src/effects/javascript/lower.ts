import type * as Acorn from "acorn";
import { block, type Declaration, literal, member, type Node, type NodeOf, node, operation } from "../code/tree.ts";
import type { Range } from "../scope.ts";

type Syntax = Acorn.AnyNode;

const OPERATORS: Readonly<Record<string, string>> = {
  "||": "or",
  "??": "or",
  "&&": "and",
  "!": "not",
  "===": "==",
  "!==": "!=",
  "/": "divide",
  "%": "remainder",
};

const named = (at: Range, name: string): Node => node("name", at, { name });
const optional = (syntax: Syntax | null | undefined): Node | undefined => (syntax ? lower(syntax) : undefined);
const all = (parts: readonly (Syntax | null)[], at: Range): Node[] =>
  parts.map((part) => optional(part) ?? literal(at, null));
const arm = (body: Node, test?: Node): NodeOf<"arm"> => node("arm", body, { test, body });
const declarationOf = ({ kind }: Acorn.VariableDeclaration): Declaration => (kind === "var" ? "function" : "block");

function keyOf({ key, computed }: { key: Syntax; computed: boolean }): Node {
  return !computed && "name" in key ? literal(key, String(key.name)) : lower(key);
}

/** Functions and imports can be used above the place where they stand. */
function hoisted(statements: readonly Syntax[], at: Range): Node[] {
  const rises = (one: Syntax): boolean =>
    /^(Function|Import)Declaration$/.test(("declaration" in one ? (one.declaration ?? one) : one).type);
  return all([...statements.filter(rises), ...statements.filter((one) => !rises(one))], at);
}

/** `name` is what a function or class without one of its own is known by. */
function definition(syntax: Syntax, name: string): Node {
  if (syntax.type === "ClassExpression" || syntax.type === "ClassDeclaration") {
    const body = syntax.body.body.map((part) => {
      if (part.type === "StaticBlock") return block(part, all(part.body, part));
      if (!("key" in part)) return block(part, []);
      const key = keyOf(part);
      const own = key.type === "literal" ? String(key.value) : "";
      const value = part.value ? definition(part.value, own) : literal(part, null);
      return block(part, [
        ...(own ? [] : [key]),
        node("assign", part, { target: named(part, own), value, declares: "function" }),
      ]);
    });
    return node("class", syntax, { name, bases: syntax.superClass ? [lower(syntax.superClass)] : [], body });
  }
  if (!("params" in syntax && syntax.body)) return lower(syntax);
  const inner = lower(syntax.body);
  const body = syntax.body.type === "BlockStatement" ? inner : node("exit", inner, { how: "return", value: inner });
  return node("function", syntax, { name, parameters: all(syntax.params, syntax), body, decorators: [] });
}

function imports(syntax: Acorn.ImportDeclaration): Node {
  const module = node("module", syntax, { name: String(syntax.source.value) });
  const assignments = syntax.specifiers.map((one) => {
    const value =
      one.type === "ImportSpecifier"
        ? node("member", one, { object: module, key: keyOf({ key: one.imported, computed: false }), computed: false })
        : module;
    return node("assign", one, { target: lower(one.local), value, declares: "function" });
  });
  return block(syntax, assignments);
}

function template({ quasis, expressions, ...at }: Acorn.TemplateLiteral): Node {
  const parts = quasis.flatMap((quasi, index) => [
    literal(quasi, quasi.value.cooked ?? quasi.value.raw),
    ...all(expressions.slice(index, index + 1), at),
  ]);
  return operation(at, "template", parts);
}

/** `a + b + c` is one operation, so that a long chain is neither deep nor copied at each step. */
function binary(syntax: Acorn.BinaryExpression | Acorn.LogicalExpression): Node {
  const operands: Syntax[] = [syntax.right];
  let left: Syntax = syntax.left;
  while (/^(\+|&&|\|\|)$/.test(syntax.operator) && left.type === syntax.type && left.operator === syntax.operator) {
    operands.push(left.right);
    left = left.left;
  }
  return operation(syntax, OPERATORS[syntax.operator] ?? syntax.operator, all([left, ...operands.reverse()], syntax));
}

function conditional(syntax: Acorn.IfStatement | Acorn.ConditionalExpression): Node {
  const arms: NodeOf<"arm">[] = [];
  let rest: Syntax | null | undefined = syntax;
  for (; rest?.type === "IfStatement" || rest?.type === "ConditionalExpression"; rest = rest.alternate) {
    arms.push(arm(lower(rest.consequent), lower(rest.test)));
  }
  return node("branch", syntax, { arms: rest ? [...arms, arm(lower(rest))] : arms });
}

const isSyntax = (value: unknown): value is Syntax => typeof value === "object" && value !== null && "type" in value;

/** The nodes that TypeScript and JSX add. Types have no effects, but the expressions among them do. */
function lowerExtension(syntax: Syntax): Node {
  const type: string = syntax.type;
  const fields = syntax as unknown as Record<string, unknown>;
  const wrapped = fields.expression ?? fields.parameter;
  if (isSyntax(wrapped)) return lower(wrapped);
  if (type === "TSImportEqualsDeclaration" && isSyntax(fields.id) && isSyntax(fields.moduleReference)) {
    const value = node("call", syntax, { callee: named(syntax, "require"), args: [lower(fields.moduleReference)] });
    return node("assign", syntax, { target: lower(fields.id), value, declares: "function" });
  }
  const holdsCode = /^(JSX|TSModule|TSEnum)/.test(type);
  return block(syntax, holdsCode ? all(Object.values(fields).flat().filter(isSyntax), syntax) : []);
}

/** Turns a node of acorn's tree into one of the tree that Python shares. */
export function lower(syntax: Syntax): Node {
  return (
    lowerOperand(syntax) ??
    lowerExpression(syntax) ??
    lowerContainer(syntax) ??
    lowerDeclaration(syntax) ??
    lowerControlFlow(syntax) ??
    lowerExtension(syntax)
  );
}

/** Names, literals, and the patterns that look like them. */
function lowerOperand(syntax: Syntax): Node | undefined {
  switch (syntax.type) {
    case "MetaProperty":
      return named(syntax, `${syntax.meta.name}.${syntax.property.name}`);
    case "Identifier":
      return syntax.name === "undefined" ? literal(syntax, null) : named(syntax, syntax.name);
    case "ThisExpression":
      return named(syntax, "this");
    case "Super":
      return named(syntax, "super");
    case "Literal":
      if (syntax.regex) return operation(syntax, "pattern", [literal(syntax, syntax.regex.pattern)]);
      return literal(syntax, typeof syntax.value === "bigint" ? Number(syntax.value) : (syntax.value as string));
    case "TemplateLiteral":
      return template(syntax);
    case "SpreadElement":
    case "RestElement":
      return node("spread", syntax, { value: lower(syntax.argument) });
    case "ArrayExpression":
    case "ArrayPattern":
      return node("list", syntax, { items: all(syntax.elements, syntax) });
    case "ObjectExpression":
    case "ObjectPattern":
      return node("record", syntax, { entries: all(syntax.properties, syntax) });
    case "Property":
      return node("pair", syntax, { key: keyOf(syntax), value: lower(syntax.value) });
    default:
      return undefined;
  }
}

/** Calls, members, operators and assignments. */
function lowerExpression(syntax: Syntax): Node | undefined {
  switch (syntax.type) {
    case "AwaitExpression":
      return lower(syntax.argument);
    case "ImportExpression":
      return node("call", syntax, {
        callee: node("module", syntax, { name: "require" }),
        args: [lower(syntax.source)],
      });
    case "TaggedTemplateExpression": {
      // As a tag, `$` runs a command in zx, execa and Bun. Called with brackets it is more often jQuery.
      const isShell = syntax.tag.type === "Identifier" && syntax.tag.name === "$";
      const callee = isShell ? node("module", syntax, { name: "zx.$" }) : lower(syntax.tag);
      return node("call", syntax, { callee, args: [template(syntax.quasi)] });
    }
    case "MemberExpression":
      if (syntax.computed)
        return node("member", syntax, { object: lower(syntax.object), key: lower(syntax.property), computed: true });
      return member(syntax, lower(syntax.object), (syntax.property as Acorn.Identifier).name);
    case "CallExpression":
    case "NewExpression":
      return node("call", syntax, { callee: lower(syntax.callee), args: all(syntax.arguments, syntax) });
    case "BinaryExpression":
    case "LogicalExpression":
      return binary(syntax);
    case "UnaryExpression":
      return operation(syntax, OPERATORS[syntax.operator] ?? syntax.operator, [lower(syntax.argument)]);
    case "UpdateExpression":
      return node("assign", syntax, { target: lower(syntax.argument), value: operation(syntax, syntax.operator, []) });
    case "AssignmentPattern":
      return node("assign", syntax, { target: lower(syntax.left), value: lower(syntax.right) });
    case "AssignmentExpression": {
      const [target, right] = [lower(syntax.left), lower(syntax.right)];
      const operator = syntax.operator.slice(0, -1);
      return node("assign", syntax, {
        target,
        value: operator ? operation(syntax, OPERATORS[operator] ?? operator, [target, right]) : right,
      });
    }
    default:
      return undefined;
  }
}

/** Nodes that only hold others. */
function lowerContainer(syntax: Syntax): Node | undefined {
  switch (syntax.type) {
    case "Program":
    case "BlockStatement":
      return node("block", syntax, { body: hoisted(syntax.body, syntax), scoped: syntax.type !== "Program" });
    case "ExpressionStatement":
    case "ChainExpression":
      return lower(syntax.expression);
    case "LabeledStatement":
      return lower(syntax.body);
    case "WithStatement":
      return block(syntax, all([syntax.object, syntax.body], syntax));
    case "SequenceExpression":
      return block(syntax, all(syntax.expressions, syntax));
    default:
      return undefined;
  }
}

/** Variables, functions, classes, imports and exports. */
function lowerDeclaration(syntax: Syntax): Node | undefined {
  switch (syntax.type) {
    case "ExportNamedDeclaration":
    case "ExportDefaultDeclaration":
      return optional(syntax.declaration) ?? block(syntax, []);
    case "ImportDeclaration":
      return imports(syntax);
    case "VariableDeclaration": {
      const assignments = syntax.declarations.map(({ id, init, ...at }) => {
        const value = init ? definition(init, id.type === "Identifier" ? id.name : "") : literal(at, null);
        return node("assign", at, { target: lower(id), value, declares: declarationOf(syntax) });
      });
      return block(syntax, assignments);
    }
    case "FunctionDeclaration":
    case "ClassDeclaration": {
      const name = syntax.id?.name ?? "";
      return node("assign", syntax, {
        target: named(syntax, name),
        value: definition(syntax, name),
        declares: "block",
      });
    }
    case "FunctionExpression":
    case "ArrowFunctionExpression":
    case "ClassExpression":
      return definition(syntax, "");
    default:
      return undefined;
  }
}

/** Branches, loops and the ways out of them. */
function lowerControlFlow(syntax: Syntax): Node | undefined {
  switch (syntax.type) {
    case "IfStatement":
    case "ConditionalExpression":
      return conditional(syntax);
    case "SwitchStatement": {
      const arms = syntax.cases.map((one) => arm(block(one, all(one.consequent, one)), optional(one.test)));
      return node("branch", syntax, { subject: lower(syntax.discriminant), arms });
    }
    case "ForOfStatement":
    case "ForInStatement": {
      const declared = syntax.left.type === "VariableDeclaration" ? syntax.left : undefined;
      const target = lower(declared?.declarations[0]?.id ?? syntax.left);
      return node("loop", syntax, {
        target,
        over: lower(syntax.right),
        body: lower(syntax.body),
        declares: declared && declarationOf(declared),
      });
    }
    case "ForStatement": {
      const body = block(syntax, all([syntax.body, syntax.update ?? null], syntax));
      return block(syntax, [
        ...all([syntax.init ?? null], syntax),
        node("loop", syntax, { test: optional(syntax.test) ?? literal(syntax, true), body }),
      ]);
    }
    case "WhileStatement":
    case "DoWhileStatement":
      return node("loop", syntax, { test: lower(syntax.test), body: lower(syntax.body) });
    case "TryStatement": {
      const handlers = syntax.handler ? [arm(lower(syntax.handler.body))] : [];
      return node("try", syntax, { body: lower(syntax.block), handlers, cleanup: optional(syntax.finalizer) });
    }
    case "ReturnStatement":
      return node("exit", syntax, { how: "return", value: optional(syntax.argument) });
    case "ThrowStatement":
      return node("exit", syntax, { how: "throw", value: lower(syntax.argument) });
    case "YieldExpression":
      return node("exit", syntax, { how: "yield", value: optional(syntax.argument) });
    case "BreakStatement":
      return node("exit", syntax, { how: "break" });
    default:
      return undefined;
  }
}
