import { ANY_TEXT, hasGaps } from "../gaps.ts";
import { runCommand, runPipeline } from "./commands.ts";
import { runChain, runForeach, runIf, runLoop, runSwitch, runTry } from "./control-flow.ts";
import { construct, typeNamed } from "./dotnet.ts";
import {
  arrayOf,
  collected,
  concatenated,
  either,
  elementsOf,
  type Item,
  mapped,
  NOTHING,
  SCALAR,
  type Script,
  sizeOf,
  textsOf,
  unknownFrom,
} from "./items.ts";
import { callMethod, indexed, propertyOf, store } from "./members.ts";
import { readVariable, writeVariable } from "./names.ts";
import { binaryOperation, unaryOperation } from "./operators.ts";
import { readStatement } from "./programs.ts";
import { type PipeContext, type Runspace, show } from "./runspace.ts";
import type { ScriptBlock, Syntax, SyntaxOf } from "./syntax/tree.ts";

/** What visiting a node counts for against a call's share of work. */
const COST_OF_STEP = 12;
/** Copying text is cheap beside reading it. */
const CHARS_PER_COST = 8;
const EXPRESSION = /^(?:template|variable|list|member|index|operation|cast)$/;
const NUMERIC_TYPE = /^(?:u?int\d*|u?long|double|float|decimal|byte|bool|boolean|datetime|timespan|guid|version)$/;

/** Records the effects of a node, and gives what it outputs. Every branch is taken, and so is code out of reach. */
export function evaluate(runspace: Runspace, node: Syntax, outer: PipeContext): Item {
  const context = outer.isPinned || node.type === "text" ? outer : { ...outer, range: node };
  const value = EXPRESSION.test(node.type) ? compute(runspace, node, context) : perform(runspace, node, context);
  runspace.scope.spend(COST_OF_STEP + sizeOf(value) + value.text.length / CHARS_PER_COST);
  if (!context.captured && EXPRESSION.test(node.type)) show(runspace, value, context);
  return value;
}

function perform(runspace: Runspace, node: Syntax, context: PipeContext): Item {
  switch (node.type) {
    case "group": {
      const inner = context.succeeds ? { ...context, succeeds: false } : context;
      const outputs = node.body.map((statement) => evaluate(runspace, statement, inner));
      if (node.isArray) return arrayOf(outputs.flatMap((item) => item.elements ?? (item === NOTHING ? [] : [item])));
      return outputs.length === 1 && outputs[0] ? outputs[0] : collected(outputs);
    }
    case "assignment":
      return runAssignment(runspace, node, { ...context, captured: true });
    case "command":
      return runCommand(runspace, node, undefined, context);
    case "pipeline":
      return runPipeline(runspace, node, context);
    case "chain":
      return runChain(runspace, node, context);
    case "if":
      return runIf(runspace, node, context);
    case "foreach":
      return runForeach(runspace, node, context);
    case "loop":
      return runLoop(runspace, () => evaluate(runspace, node.body, context));
    case "switch":
      return runSwitch(runspace, node, context);
    case "try":
      return runTry(runspace, node, context);
    case "function": {
      const name = node.name.toLowerCase().replace(/^\w+:/, "");
      const script = scriptOf(runspace, node.block, context);
      const known = runspace.definitions.get(name) ?? [];
      runspace.scope.spend(known.length);
      if (!known.some((one) => one.script === script))
        runspace.definitions.set(name, [...known, { text: name, script }]);
      return NOTHING;
    }
    case "deferred":
      for (const block of node.blocks) scriptOf(runspace, block, context);
      return NOTHING;
    case "jump":
      runspace.jumps++;
      return node.value ? evaluate(runspace, node.value, context) : NOTHING;
    default:
      return compute(runspace, node, context);
  }
}

function compute(runspace: Runspace, node: Syntax, outer: PipeContext): Item {
  const context = outer.captured ? outer : { ...outer, captured: true };
  const operand = (part: Syntax): Item => evaluate(runspace, part, context);
  switch (node.type) {
    case "text":
      return node.isNumber ? { text: node.text, type: "number" } : { text: node.text };
    case "template": {
      const value = concatenated(node.parts.map(operand));
      return hasGaps(value.text) && !value.options ? { ...value, typed: asTyped(node) } : value;
    }
    case "variable":
      return readVariable(runspace, node.name);
    case "list":
      return arrayOf(node.items.map(operand));
    case "block":
      return { text: ANY_TEXT, script: scriptOf(runspace, node, context) };
    case "table": {
      const entries = node.entries.map(([key, value]) => [operand(key).text.toLowerCase(), operand(value)] as const);
      return { ...unknownFrom(entries.map(([, value]) => value)), entries: new Map(entries) };
    }
    case "typeName":
      return typeNamed(node.name);
    case "cast":
      return cast(runspace, typeNamed(node.name), operand(node.operand), context);
    case "member": {
      const [owner, name] = [operand(node.owner), operand(node.name)];
      if (!node.args) return propertyOf(runspace, owner, name.text.toLowerCase(), context);
      return callMethod(runspace, owner, name.text.toLowerCase(), node.args.map(operand), context);
    }
    case "index":
      return indexed(operand(node.owner), operand(node.index));
    case "operation":
      if (node.left) return binaryOperation(node.operator, operand(node.left), operand(node.right));
      if (node.operator !== "++" && node.operator !== "--") return unaryOperation(node.operator, operand(node.right));
      assign(runspace, node.right, SCALAR, context);
      return SCALAR;
    default:
      return NOTHING;
  }
}

function asTyped({ parts }: SyntaxOf<"template">): string {
  return parts
    .map((part) => (part.type === "text" ? part.text : part.type === "variable" ? `$${part.name}` : "…"))
    .join("");
}

function scriptOf({ scripts }: Runspace, block: ScriptBlock, { range, isPinned }: PipeContext): Script {
  const script = scripts.get(block) ?? { block, range: isPinned ? range : undefined, hasRun: false };
  scripts.set(block, script);
  return script;
}

function cast(runspace: Runspace, { type = "" }: Item, value: Item, context: PipeContext): Item {
  if (type === "void") return NOTHING;
  if (type === "char") return unknownFrom([value]);
  if (type === "string") return value.elements ? value : either(textsOf(value));
  if (NUMERIC_TYPE.test(type)) return mapped(value, (item) => (item.type === "number" ? item : SCALAR));
  return /^io\.(?:file|directory)info$/.test(type) ? construct(runspace, type, [value], context) : value;
}

function runAssignment(runspace: Runspace, node: SyntaxOf<"assignment">, context: PipeContext): Item {
  const given = evaluate(runspace, node.value, context);
  const operator = node.operator.slice(0, -1);
  const value = operator === "" ? given : binaryOperation(operator, evaluate(runspace, node.target, context), given);
  runspace.scope.spend(sizeOf(value) + value.text.length / CHARS_PER_COST);
  assign(runspace, node.target, value, context);
  return NOTHING;
}

function assign(runspace: Runspace, target: Syntax, value: Item, context: PipeContext): void {
  if (target.type === "variable") writeVariable(runspace, target.name, value, context);
  else if (target.type === "cast") assign(runspace, target.operand, value, context);
  else if (target.type === "list") {
    for (const [at, item] of target.items.entries()) {
      const isExact = value.elements?.length === target.items.length;
      assign(runspace, item, isExact ? indexed(value, { text: String(at) }) : either(elementsOf(value)), context);
    }
  } else if (target.type === "member" || target.type === "index") {
    const key = evaluate(runspace, target.type === "member" ? target.name : target.index, context);
    // The statement of a database command is read where it is set, since it may run through any of several methods.
    if (/^commandtext$/i.test(key.text)) readStatement(runspace, "commandtext", value, context);
    store(runspace, evaluate(runspace, target.owner, context), key.text.toLowerCase(), value);
  }
}
