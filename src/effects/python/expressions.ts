import { block, literal, member, type Node, node, operation } from "../code/tree.ts";
import type { Range } from "../scope.ts";
import { lowerString } from "./strings.ts";
import { childNamed, type PythonNode, splitAt } from "./syntax.ts";

const isPunctuation = ({ name }: PythonNode): boolean => /^[()[\]{}]$/.test(name);
const inside = (syntax: PythonNode): PythonNode[] => syntax.children.filter((child) => !isPunctuation(child));
const spanning = (run: readonly PythonNode[]): Range => ({ start: run[0]?.start ?? 0, end: run.at(-1)?.end ?? 0 });
const isStar = (syntax: PythonNode | undefined): boolean => syntax?.text === "*" || syntax?.text === "**";
export const nameOf = (syntax: PythonNode): Node => node("name", syntax, { name: syntax.text.normalize("NFKC") });

/** One item of a list, a dictionary or a call: `x`, `*x`, `key: x`, `name=x` or `name := x`. */
function item(run: readonly PythonNode[]): Node {
  const [first, second, third] = run;
  const at = spanning(run);
  if (isStar(first)) return node("spread", at, { value: expression(second) });
  if (!first || !third) return expression(first);
  const value = expression(third);
  if (second?.text === ":=") return node("assign", at, { target: expression(first), value, declares: "function" });
  return node("pair", at, { key: second?.text === "=" ? literal(first, first.text) : expression(first), value });
}

/** Expressions between commas, which make a tuple if there is a comma. */
export function expressions(nodes: readonly PythonNode[]): Node {
  const items = splitAt(nodes, ",").map(item);
  return items[0] && !nodes.some(({ name }) => name === ",") ? items[0] : node("list", spanning(nodes), { items });
}

function comprehension(at: Range, nodes: readonly PythonNode[]): Node {
  const clauses: PythonNode[][] = [[]];
  for (const one of nodes) {
    if (one.name === "for" || one.name === "if") clauses.push([one]);
    else if (one.name !== "async") clauses.at(-1)?.push(one);
  }
  const element = item(clauses.shift() ?? []);
  let body = element.type === "pair" ? node("list", element, { items: [element.key, element.value] }) : element;
  let tests: Node[] = [];
  for (const [keyword, ...rest] of clauses.reverse()) {
    if (keyword?.name === "if") tests.push(expression(rest[0]));
    else {
      const [target = [], over = []] = splitAt(rest, "in");
      const test = tests.length > 0 ? operation(at, "and", tests) : undefined;
      body = node("loop", at, { target: expressions(target), over: expressions(over), test, body, declares: "block" });
      tests = [];
    }
  }
  return body;
}

export function argumentsOf(list: PythonNode | undefined): Node[] {
  if (!list) return [];
  return childNamed(list, "for") ? [comprehension(list, inside(list))] : splitAt(inside(list), ",").map(item);
}

export function parametersOf(list: PythonNode | undefined): Node[] {
  return splitAt(list ? inside(list) : [], ",").flatMap((run): Node[] => {
    const variable = run.find(({ name }) => name === "VariableName");
    if (!variable) return [];
    const target = nameOf(variable);
    const rest = node("spread", variable, { value: target });
    const before = run[0]?.text;
    if (before === "**") return [node("record", variable, { entries: [rest] })];
    if (before === "*") return [rest];
    const hasDefault = run.at(-2)?.name === "AssignOp";
    return [hasDefault ? node("assign", spanning(run), { target, value: expression(run.at(-1)) }) : target];
  });
}

function slice(syntax: PythonNode): Node {
  const bounds = [literal(syntax, null)];
  for (const child of syntax.children) {
    if (child.name === ":") bounds.push(literal(syntax, null));
    else bounds[bounds.length - 1] = expression(child);
  }
  return operation(syntax, "slice", bounds);
}

/** `a + b + c` is one operation, so that a long chain is neither deep nor copied at each step. */
function binary(syntax: PythonNode): Node {
  const operatorOf = ({ children }: PythonNode): string =>
    children
      .slice(1, -1)
      .map(({ text }) => text)
      .join(" ");
  const operator = operatorOf(syntax);
  const operands = [syntax.children.at(-1)];
  let [left] = syntax.children;
  while (/^(\+|and|or)$/.test(operator) && left?.name === "BinaryExpression" && operatorOf(left) === operator) {
    operands.push(left.children.at(-1));
    [left] = left.children;
  }
  return operation(syntax, operator, [left, ...operands.reverse()].map(expression));
}

export function yielded(syntax: PythonNode): Node {
  const value = expressions(syntax.children.filter(({ name }) => name !== "yield" && name !== "from"));
  if (!childNamed(syntax, "from")) return node("exit", syntax, { how: "yield", value });
  const each = node("name", syntax, { name: "" });
  const body = node("exit", syntax, { how: "yield", value: each });
  return node("loop", syntax, { target: each, over: value, body, declares: "block" });
}

function replacementField(syntax: PythonNode): Node {
  const value = expressions(inside(syntax).filter(({ name }) => !/^Format(Spec|Conversion|SelfDoc)$/.test(name)));
  const nested = childNamed(syntax, "FormatSpec")?.children.filter(({ name }) => name === "FormatReplacement") ?? [];
  return nested.length > 0 ? block(syntax, [...nested.map(replacementField), value]) : value;
}

export function expression(syntax: PythonNode | undefined): Node {
  if (!syntax) return literal({ start: 0, end: 0 }, null);
  const [first, second, third] = syntax.children;
  switch (syntax.name) {
    case "VariableName":
      return nameOf(syntax);
    case "Number":
      return literal(syntax, Number(syntax.text.replaceAll("_", "")));
    case "Boolean":
      return literal(syntax, syntax.text === "True");
    case "String":
    case "FormatString":
      return lowerString(syntax, replacementField);
    case "ContinuedString":
      return operation(syntax, "template", syntax.children.map(expression));
    case "MemberExpression": {
      const object = expression(first);
      if (third?.name === "PropertyName") return member(syntax, object, third.text.normalize("NFKC"));
      const key = expressions(second?.name === "Subscript" ? inside(second) : inside(syntax).slice(1));
      return node("member", syntax, { object, key, computed: true });
    }
    case "Slice":
      return slice(syntax);
    case "CallExpression":
      return node("call", syntax, { callee: expression(first), args: argumentsOf(second) });
    case "BinaryExpression":
      return binary(syntax);
    case "UnaryExpression":
      return first?.text === "+" ? expression(second) : operation(syntax, first?.text ?? "", [expression(second)]);
    case "AwaitExpression":
      return expression(second);
    case "ParenthesizedExpression":
      return item(inside(syntax));
    case "NamedExpression":
      return item(syntax.children);
    case "TupleExpression":
    case "ArrayExpression":
    case "SetExpression":
      return node("list", syntax, { items: splitAt(inside(syntax), ",").map(item) });
    case "DictionaryExpression":
      return node("record", syntax, { entries: splitAt(inside(syntax), ",").map(item) });
    case "ComprehensionExpression":
    case "ArrayComprehensionExpression":
    case "SetComprehensionExpression":
      return comprehension(syntax, inside(syntax));
    case "DictionaryComprehensionExpression":
      return operation(syntax, "dict", [comprehension(syntax, inside(syntax))]);
    case "ConditionalExpression": {
      const chosen = node("arm", syntax, { test: expression(third), body: expression(first) });
      return node("branch", syntax, { arms: [chosen, node("arm", syntax, { body: expression(syntax.children[4]) })] });
    }
    case "LambdaExpression": {
      const body = node("exit", syntax, { how: "return", value: expression(syntax.children.at(-1)) });
      return node("function", syntax, {
        name: "",
        parameters: parametersOf(childNamed(syntax, "ParamList")),
        body,
        decorators: [],
      });
    }
    case "YieldExpression":
      return yielded(syntax);
    default:
      return literal(syntax, null);
  }
}
