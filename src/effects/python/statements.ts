import { block, literal, member, type Node, type NodeOf, node, operation, SyntaxFault } from "../code/tree.ts";
import type { Range } from "../scope.ts";
import { argumentsOf, expression, expressions, nameOf, parametersOf, yielded } from "./expressions.ts";
import { childNamed, type PythonNode, parseSyntax, splitAt } from "./syntax.ts";

export function parsePython(source: string): Node {
  return suite(parseSyntax(source));
}

const assign = (at: Range, target: Node, value: Node): Node =>
  node("assign", at, { target, value, declares: "function" });
const dotted = (run: readonly PythonNode[]): string =>
  run
    .map(({ text }) => text)
    .join("")
    .normalize("NFKC");

/** A run of statements. Decorators have been rewritten as statements that start with `~`. */
function suite(syntax: PythonNode): NodeOf<"block"> {
  const body: Node[] = [];
  let decorators: string[] = [];
  for (const child of syntax.children) {
    if (child.name === ":" || child.name === ";") continue;
    const lowered = statement(child, decorators);
    decorators = child.text.startsWith("~") ? [...decorators.slice(-8), child.text.slice(1).trim()] : [];
    body.push(lowered);
  }
  return node("block", syntax, { body });
}

interface Clause {
  readonly keyword: string;
  readonly head: readonly PythonNode[];
  readonly body: Node;
}

/** The parts of a compound statement, such as `elif test: body`. */
function clausesOf(syntax: PythonNode): Clause[] {
  const clauses: Clause[] = [];
  let head: PythonNode[] = [];
  for (const child of syntax.children) {
    if (child.name === "Body") {
      clauses.push({ keyword: head[0]?.name ?? "", head: head.slice(1), body: suite(child) });
      head = [];
    } else if (child.name !== "async") head.push(child);
  }
  return clauses;
}

const armOf = ({ head, body }: Clause): NodeOf<"arm"> =>
  node("arm", body, { test: head[0] && expression(head[0]), body });

function imports(syntax: PythonNode): Node {
  const parts = syntax.children.filter(({ name }) => name !== "(" && name !== ")");
  const keyword = parts.findIndex(({ name }) => name === "import");
  const source = keyword > 0 ? node("module", syntax, { name: dotted(parts.slice(1, keyword)) }) : undefined;
  const assignments = splitAt(parts.slice(keyword + 1), ",").map((run) => {
    const [path = [], alias] = splitAt(run, "as");
    const name = dotted(alias ?? path.slice(0, 1));
    const module = node("module", syntax, { name: alias ? dotted(path) : name });
    return assign(
      syntax,
      node("name", syntax, { name }),
      !source ? module : name === "*" ? source : member(syntax, source, dotted(path)),
    );
  });
  return block(syntax, assignments);
}

function loop(syntax: PythonNode): Node {
  const [{ keyword, head, body }, otherwise] = clausesOf(syntax) as [Clause, Clause?];
  const [first = [], over = []] = splitAt(head, "in");
  const repeats =
    keyword === "while"
      ? node("loop", syntax, { test: expressions(first), body })
      : node("loop", syntax, { target: expressions(first), over: expressions(over), body, declares: "function" });
  if (!otherwise) return repeats;
  const arm = node("arm", otherwise.body, { test: literal(syntax, null), body: otherwise.body });
  return block(syntax, [repeats, node("branch", syntax, { arms: [arm] })]);
}

function attempt(syntax: PythonNode): Node {
  const clauses = clausesOf(syntax);
  const bodies = (...keywords: string[]): Node[] =>
    clauses.filter(({ keyword }) => keywords.includes(keyword)).map(({ body }) => body);
  const handlers = clauses.filter(({ keyword }) => keyword === "except").map(armOf);
  return node("try", syntax, { body: block(syntax, bodies("try", "else")), handlers, cleanup: bodies("finally")[0] });
}

function managed(syntax: PythonNode): Node {
  const [{ head, body }] = clausesOf(syntax) as [Clause];
  const items = splitAt(head, ",", "(", ")").map(([value, , target]) =>
    target ? assign(syntax, nameOf(target), expression(value)) : expression(value),
  );
  return block(syntax, [...items, body]);
}

function captures(pattern: PythonNode): PythonNode[] {
  if (pattern.name === "CapturePattern") return [pattern];
  return [...pattern.children.flatMap(captures), ...(pattern.name === "AsPattern" ? pattern.children.slice(-1) : [])];
}

function match(syntax: PythonNode): Node {
  const subject = expression(syntax.children.at(-2));
  const cases = syntax.children.at(-1)?.children.filter(({ name }) => name === "MatchClause") ?? [];
  const arms = cases.map((clause) => {
    const [{ head, body }] = clausesOf(clause) as [Clause];
    const guard = expression(head.find(({ name }) => name === "Guard")?.children[1]);
    const bound = head.flatMap(captures).map((name) => assign(name, nameOf(name), operation(name, "capture", [])));
    const catchesAll = head.length === 1 && head[0]?.name === "CapturePattern";
    return node("arm", clause, { test: catchesAll ? undefined : guard, body: block(clause, [...bound, body]) });
  });
  return node("branch", syntax, { subject, arms });
}

function definition(syntax: PythonNode, decorators: readonly string[]): Node {
  const variable = childNamed(syntax, "VariableName") as PythonNode;
  const name = variable.text;
  const body = suite(childNamed(syntax, "Body") as PythonNode);
  const value =
    syntax.name === "ClassDefinition"
      ? node("class", syntax, { name, bases: argumentsOf(childNamed(syntax, "ArgList")), body: body.body })
      : node("function", syntax, { name, parameters: parametersOf(childNamed(syntax, "ParamList")), body, decorators });
  return assign(syntax, nameOf(variable), value);
}

function statement(syntax: PythonNode, decorators: readonly string[]): Node {
  const { children } = syntax;
  const operands = (): Node => expressions(children.slice(1).filter(({ name }) => name !== "from"));
  switch (syntax.name) {
    case "ExpressionStatement":
      return expressions(children);
    case "AssignStatement": {
      const sides = splitAt(
        children.filter(({ name }) => name !== "TypeDef"),
        "AssignOp",
      ).map(expressions);
      return sides.length > 1 ? sides.reduceRight((value, target) => assign(syntax, target, value)) : block(syntax, []);
    }
    case "UpdateStatement": {
      const [target, value] = splitAt(children, "UpdateOp").map(expressions) as [Node, Node];
      const operator = childNamed(syntax, "UpdateOp")?.text.slice(0, -1) ?? "";
      return assign(syntax, target, operation(syntax, operator, [target, value]));
    }
    case "ImportStatement":
      return imports(syntax);
    case "ReturnStatement":
      return node("exit", syntax, { how: "return", value: children.length > 1 ? operands() : undefined });
    case "RaiseStatement":
      return node("exit", syntax, { how: "throw", value: block(syntax, children.slice(1).map(expression)) });
    case "BreakStatement":
      return node("exit", syntax, { how: "break" });
    case "YieldStatement":
      return yielded(syntax);
    case "AssertStatement":
    case "DeleteStatement":
    case "PrintStatement":
      return operation(syntax, children[0]?.text ?? "", [operands()]);
    case "ScopeStatement":
      return node("outer", syntax, {
        names: children.filter(({ name }) => name === "VariableName").map(({ text }) => text),
      });
    case "StatementGroup":
      return suite(syntax);
    case "IfStatement":
      return node("branch", syntax, { arms: clausesOf(syntax).map(armOf) });
    case "WhileStatement":
    case "ForStatement":
      return loop(syntax);
    case "TryStatement":
      return attempt(syntax);
    case "WithStatement":
      return managed(syntax);
    case "MatchStatement":
      return match(syntax);
    case "FunctionDefinition":
    case "ClassDefinition":
      return definition(syntax, decorators);
    case "PassStatement":
    case "ContinueStatement":
    case "TypeDefinition":
      return block(syntax, []);
    default:
      throw new SyntaxFault(syntax.start);
  }
}
