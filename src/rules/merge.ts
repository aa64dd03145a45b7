import { printCheck, printExample, printLiteral, printRule, printTrigger } from "./print.ts";
import type { Comments, Literal, Rule, RuleSet, Unless } from "./rule.ts";

/** The three sides of a merge: the pack as it was, the user's rules that came from it, and the pack as it is now. */
export interface Sides<Part> {
  readonly base: Part;
  readonly yours: Part;
  readonly pack: Part;
}

/** A change of the pack that was not taken. The user's side always stands. */
export interface Conflict {
  readonly rule: string;
  readonly sentence: string;
}

export interface Merged {
  readonly ruleSet: RuleSet;
  readonly conflicts: readonly Conflict[];
}

/** A three-way merge: rules by id, their clauses one by one, and literals, `unless` lines and examples as sets. */
export function mergeRules(sides: Sides<RuleSet>): Merged {
  const conflicts: Conflict[] = [];
  const byId = each(sides, ({ rules }) => new Map(rules.map((rule) => [rule.id, rule])));
  const rules = inOrder([...byId.yours.keys()], [...byId.pack.keys()]).flatMap((id) => {
    const onConflict = (words: string): void => void conflicts.push({ rule: id, sentence: `@${id}: ${words}` });
    return (
      mergeRule(
        each(byId, (side) => side.get(id)),
        onConflict,
      ) ?? []
    );
  });
  const { footer } = changedSide(sides, (side) => side.footer?.join("\n"));
  return { ruleSet: footer ? { rules, footer } : { rules }, conflicts };
}

type OnConflict = (words: string) => void;

function mergeRule({ base, yours, pack }: Sides<Rule | undefined>, onConflict: OnConflict): Rule | undefined {
  if (base && yours && pack) return mergeClauses({ base, yours, pack }, onConflict);
  if (!base) {
    if (yours && pack && gistOf(yours) !== gistOf(pack)) {
      onConflict(`the pack has a new rule of this id, which checks \`${printCheck(pack.check)}\`. Yours stays.`);
    }
    return yours ?? pack;
  }
  if (pack && gistOf(pack) !== gistOf(base)) onConflict("you removed it, and the pack has changed it. It stays out.");
  if (!yours || gistOf(yours) === gistOf(base)) return undefined;
  onConflict("you changed it, and the pack has removed it. Yours stays.");
  return yours;
}

/** A rule printed without comments and `unless` lines. Changes to those alone do not keep a removed rule. */
function gistOf(rule: Rule): string {
  return printRule({ ...rule, comments: {}, unless: [] });
}

function mergeClauses(sides: Sides<Rule>, onConflict: OnConflict): Rule {
  const choose = (keyword: string, print: (rule: Rule) => string | undefined): Rule => {
    const texts = each(sides, print);
    if (new Set(Object.values(texts)).size === 3) {
      const [yours, pack] = [texts.yours, texts.pack].map((text) => `\`${keyword} ${text ?? '""'}\``);
      onConflict(`you have ${yours}, and the pack now has ${pack}. Yours stays.`);
    }
    return changedSide(sides, print);
  };
  const { because } = choose("because", (rule) => rule.because && JSON.stringify(rule.because));
  const { trigger, tool } = choose("trigger", printTrigger);
  const check =
    mergeCheck(each(sides, (rule) => rule.check)) ?? choose("check", (rule) => printCheck(rule.check)).check;
  const unless = mergeSets<Unless>(
    each(sides, (rule) => rule.unless ?? []),
    ({ conditions }) => printCheck(conditions),
  );
  const examples = mergeSets(
    each(sides, (rule) => rule.examples),
    printExample,
  );
  const merged: Rule = {
    id: sides.yours.id,
    because,
    pinned: changedSide(sides, (rule) => String(rule.pinned)).pinned,
    trigger,
    tool,
    check,
    unless: unless.length > 0 ? unless : undefined,
    enforce: choose("enforce", (rule) => rule.enforce).enforce,
    examples,
  };
  return withComments(merged, sides);
}

/** Gives `undefined` where the two changes do not add up to a check that either side could have meant. */
function mergeCheck(sides: Sides<readonly Literal[]>): readonly Literal[] | undefined {
  const { base, yours, pack } = each(sides, (check) => check.map(printLiteral));
  const merged = mergeSets(sides, printLiteral);
  const printed = new Set(merged.map(printLiteral));
  const adds = (side: readonly string[], other: readonly string[]): boolean =>
    side.some((literal) => !base.includes(literal) && !other.includes(literal));
  const bothDropOne = base.some((literal) => !yours.includes(literal) && !pack.includes(literal));
  const isReplacedTwice = bothDropOne && (adds(yours, pack) || adds(pack, yours));
  const contradicts = merged.some((literal) => printed.has(printLiteral({ ...literal, negated: !literal.negated })));
  return isReplacedTwice || contradicts || merged.every(({ negated }) => negated) ? undefined : merged;
}

/** Drops what either side removed, and adds what either added. Of an item that both have, the user's copy is kept. */
function mergeSets<Item>(sides: Sides<readonly Item[]>, keyOf: (item: Item) => string): Item[] {
  const { base, yours, pack } = each(sides, (items) => new Map(items.map((item) => [keyOf(item), item])));
  return inOrder([...yours.keys()], [...pack.keys()])
    .filter((key) => !base.has(key) || (yours.has(key) && pack.has(key)))
    .map((key) => (yours.get(key) ?? pack.get(key)) as Item);
}

/** The rule with the merged comments of `sides`. A comment on an example follows the example to its new position. */
export function withComments(rule: Rule, sides: Sides<Rule>): Rule {
  const linesOf = ({ examples }: Rule): string[] => examples.map(printExample);
  const byLine = each(sides, (side) => {
    const examples = new Map(linesOf(side).map((line, index) => [`example ${index + 1}`, line]));
    return new Map(Object.entries(side.comments ?? {}).map(([line, found]) => [examples.get(line) ?? line, found]));
  });
  const positions = new Map(linesOf(rule).map((line, index) => [line, `example ${index + 1}`]));
  const comments: Record<string, Comments> = {};
  for (const line of new Set([...byLine.yours.keys(), ...byLine.pack.keys()])) {
    const found = changedSide(byLine, (side) => JSON.stringify(side.get(line))).get(line);
    if (found) comments[positions.get(line) ?? line] = found;
  }
  return { ...rule, comments };
}

/** The pack's side if the user left this part alone, and otherwise theirs. */
function changedSide<Part>({ base, yours, pack }: Sides<Part>, print: (part: Part) => string | undefined): Part {
  return print(yours) === print(base) ? pack : yours;
}

/** Keeps the user's order, and inserts each new key of the pack after the key that precedes it in the pack. */
function inOrder(yours: readonly string[], pack: readonly string[]): string[] {
  const keys = [...yours];
  let next = 0;
  for (const key of pack) {
    const position = keys.indexOf(key);
    if (position < 0) keys.splice(next++, 0, key);
    else next = position + 1;
  }
  return keys;
}

function each<Part, Result>({ base, yours, pack }: Sides<Part>, map: (part: Part) => Result): Sides<Result> {
  return { base: map(base), yours: map(yours), pack: map(pack) };
}
