import type { Node } from "../tree.ts";
import { backtracks } from "./calls.ts";
import {
  type CodeOverview,
  type Detector,
  isNamed,
  labelOf,
  mentions,
  ofType,
  pathOf,
  resolved,
  stringOf,
  within,
  wordsOf,
} from "./unit.ts";

const PROTECTED =
  /\b(race(?! (condition|time|id|track))|racial|ethnic(ity)?|gender|sex|sexual(ity)?|religio(n|us)|nationality|national origin|citizenship|immigra(nt|tion)|disabilit(y|ies)|disabled person|marital|pregnan(t|cy)|caste|ancestry|cultural|political|social class|skin (colou?r|tone)|socioeconomic|veteran|age)\b/;

/** A test, a look-up or a score that depends on who someone is. */
export const protectedAttribute: Detector = ({ nodes }) =>
  nodes.find((node) => {
    if (node.type === "arm") return mentions(node.test, PROTECTED);
    if (node.type === "branch") return mentions(node.subject, PROTECTED);
    if (node.type === "member") return node.computed && node.key.type !== "literal" && isNamed(node.key, PROTECTED);
    if (node.type === "call") return labelOf(node.callee) === "get" && isNamed(node.args[0], PROTECTED);
    return (
      node.type === "operation" &&
      /^([*+<>]|[=!<>]=|in)$/.test(node.operator) &&
      node.operands.some((one) => isNamed(one, PROTECTED))
    );
  });

const PERMISSION =
  /\b(permissions?|permitted|authori[sz](ed?|ation)|authenticated?|admin|privileged?|role|access|allowed|rights)\b/;
const QUESTION = /^(is|has|can|may|check|verify|require|ensure)\b/;

const statementsOf = (body: Node): readonly Node[] =>
  body.type === "block" ? body.body.flatMap(statementsOf) : [body];

/** Whether a test is a call, with no data to look at, of one of the code's own functions that asks about the user. */
function asksPermission(test: Node | undefined, all: CodeOverview): boolean {
  return within(test).some((node) => {
    if (node.type !== "call" || !isNamed(node, QUESTION)) return false;
    return isNamed(node, PERMISSION) || (node.args.length === 0 && all.values.get(labelOf(node))?.type === "function");
  });
}

/** One action of a dispatcher is not guarded as its siblings are, or a check is written and never made. */
export const missingAuthorisation: Detector = ({ nodes, root, name }, all) => {
  const isCheck = QUESTION.test(wordsOf(name)) && (PERMISSION.test(wordsOf(name)) || alwaysAgrees(root));
  if (isCheck && !all.uses.get(name)) return root;
  return ofType(nodes, "branch").find(({ arms }) => {
    const firsts = arms.filter((arm) => arm.test).map((arm) => statementsOf(arm.body)[0]);
    const guarded = firsts.some((first) => first?.type === "branch" && asksPermission(first.arms[0]?.test, all));
    return guarded && firsts.some((first) => first?.type === "call");
  });
};

function alwaysAgrees(root: Node): boolean {
  const exits = ofType(within(root), "exit");
  return exits.length > 0 && exits.every(({ value }) => value?.type === "literal" && value.value === true);
}

const RAISES =
  /\b(raise|elevate|escalate|gain|acquire|grant|become|enable) (\w+ )?(privileges?|privs|permissions?|root|admin)\b|^set(e|re|res)?uid$/;
const DROPS =
  /\b(lower|drop|revoke|restore|release|reset|disable) (\w+ )?(privileges?|privs|permissions?|root|admin)\b|^set(e|re|res)?uid$/;

export const privilegeNotDropped: Detector = ({ nodes }) => {
  const raised = ofType(nodes, "call").find(
    (call) =>
      isNamed(call, RAISES) &&
      (!labelOf(call).endsWith("uid") || (call.args[0]?.type === "literal" && call.args[0].value === 0)),
  );
  return raised && !ofType(nodes, "try").some(({ cleanup }) => mentions(cleanup, DROPS)) ? raised : undefined;
};

export const missingDefault: Detector = ({ nodes }) =>
  ofType(nodes, "branch").find(({ subject, arms }) => subject && arms.every((arm) => arm.test));

function keyOf(entry: Node | undefined): string | undefined {
  const key =
    entry?.type === "pair"
      ? entry.key
      : entry?.type === "list" && entry.items.length === 2
        ? entry.items[0]
        : undefined;
  return key?.type === "literal" && (entry?.type === "pair" || typeof key.value === "string")
    ? String(key.value)
    : undefined;
}

function repeatsKey(entries: readonly (Node | undefined)[]): boolean {
  const keys = entries.flatMap((entry) => keyOf(entry) ?? []);
  return new Set(keys).size < keys.length;
}

/** In a dictionary or a list of pairs, written out or appended one by one. */
export const duplicateKey: Detector = ({ nodes }) => {
  const seen = new Set<string>();
  return nodes.find((node) => {
    if (node.type === "record" || node.type === "list")
      return repeatsKey(node.type === "list" ? node.items : node.entries);
    if (node.type !== "call" || !/^(append|push)$/.test(labelOf(node))) return false;
    const key = keyOf(node.args[0]);
    return key !== undefined && seen.size === seen.add(`${pathOf(node)} ${key}`).size;
  });
};

export const swallowedError: Detector = ({ nodes }) =>
  ofType(nodes, "try")
    .flatMap(({ handlers }) => handlers)
    .find(({ test, body }) => (!test || /^(Base)?Exception$/.test(labelOf(test))) && statementsOf(body).length === 0);

/** The pattern that a test such as `re.match(p, text)`, `compiled.search(text)` or `/p/.test(text)` applies. */
function patternTested(call: Node, all: CodeOverview): string | undefined {
  if (call.type !== "call" || call.callee.type !== "member" || !/^(match|search|test)$/.test(labelOf(call)))
    return undefined;
  const owner = resolved(call.callee.object, all);
  if (owner?.type === "operation" && owner.operator === "pattern") return stringOf(owner.operands[0]);
  const source = owner?.type === "call" && /^(compile|RegExp)$/.test(labelOf(owner)) ? owner : call;
  return source !== call || labelOf(call.callee.object) === "re" ? stringOf(resolved(source.args[0], all)) : undefined;
}

/** Where only success counts, a pattern that is not tied to the end accepts anything after a good start. */
export const partialValidation: Detector = ({ nodes, name }, all) => {
  if (!/\b(valid\w*|verify|check|is|sanit\w+)\b/.test(wordsOf(name))) return undefined;
  return nodes.find((node) => !/(\$|\\[Zz])\)*\s*$/.test(patternTested(node, all)?.slice(-20) ?? "$"));
};

export const backtrackingLiteral: Detector = ({ nodes }) =>
  ofType(nodes, "operation").find(
    ({ operator, operands }) => operator === "pattern" && backtracks(stringOf(operands[0]) ?? ""),
  );
