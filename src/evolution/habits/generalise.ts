import { type FacetRole, GIVEN, numberIn } from "../../effects/facets/facet.ts";
import { literally } from "../../effects/facets/pattern.ts";
import { isAmount, isMargin } from "../../effects/facets/vocabulary.ts";
import { hasGaps } from "../../effects/gaps.ts";
import { closing, facetTest, NOTHING_ELSE, NOTHING_WIDER } from "../../rules/facet-tests.ts";
import type { Literal } from "../../rules/rule.ts";
import { compareTexts, labelsOf, type Sample } from "./evidence.ts";
import { APPROVALS_NEEDED, safePattern } from "./patterns.ts";

/** The least general description of some approved effects, or the facet in which they differ too much to have one. */
export type Generalised =
  | { readonly conditions: readonly Literal[]; readonly width: number; readonly widened: readonly string[] }
  | { readonly obstacle: string };

/** One facet across the samples. */
export interface Column {
  readonly name: string;
  readonly role: FacetRole;
  readonly values: readonly string[];
  /** The samples that have it. */
  readonly having: readonly Sample[];
  readonly isInAll: boolean;
  readonly isSame: boolean;
}

/** The order in which a line names its facets. Families such as `option` go by their first word. */
const ORDER =
  `kind program tool operation mode path table column operand branch source recipient host port url_path query
  code option argument variable remote via selected server folder project caller after trait`.split(/\s+/);

const ESSENTIAL = /^(?:path|source|host|url_path|recipient|table|branch|code)$/;

export function columnsOf(samples: readonly Sample[]): Column[] {
  const names = new Set<string>();
  for (const { facets } of samples) for (const name of facets.keys()) names.add(name);
  const rank = (name: string): number => ORDER.indexOf(name.split(".")[0] ?? "");
  return [...names]
    .sort((a, b) => rank(a) - rank(b) || compareTexts(a, b))
    .map((name) => {
      const having = samples.filter(({ facets }) => facets.has(name));
      const found = having.flatMap(({ facets }) => facets.get(name) ?? []);
      const values = [...new Set(found.flatMap((facet) => facet.values))].sort(compareTexts);
      const roles = new Set(found.map((facet) => facet.role));
      const isInAll = having.length === samples.length;
      const isSame = isInAll && found.every((facet) => facet.values.length === values.length);
      return { name, role: roles.size > 1 ? "place" : (found[0]?.role ?? "place"), values, having, isInAll, isSame };
    });
}

/**
 * - `tight`: even what seldom matters stays if the samples share it, since a denial may differ in nothing else.
 * - `foresee`: two different samples are enough to widen, which shows what a third would teach.
 */
export function generalise(samples: readonly Sample[], mode?: "tight" | "foresee"): Generalised {
  const keepsAll = mode === "tight";
  const needed = mode === "foresee" ? APPROVALS_NEEDED - 1 : APPROVALS_NEEDED;
  const columns = columnsOf(samples);
  const labels = labelsOf(samples);
  const mayWiden = new Set(labels.map(({ call }) => call)).size >= needed;
  const conditions: Literal[] = [];
  const widened: string[] = [];
  let width = 0;
  let flagsVary = false;
  for (const column of columns) {
    const { name, role, values, isSame } = column;
    if (role === "circumstance") {
      const matters = keepsAll || (name !== "project" && name !== "folder");
      if (isSame && matters && !values.some(hasGaps)) conditions.push(exactly(column));
      continue;
    }
    const isFlag = role === "flag" || isLetterFlag(column);
    const mayDiffer = role === "amplifier" || isFlag || (mayWiden && role !== "act");
    if (values.some(hasGaps) || !(isSame || mayDiffer)) return { obstacle: name };
    flagsVary ||= mayWiden && !column.isInAll && name.startsWith("option.");
    if (role === "amplifier") conditions.push(...supported(column, labels.length));
    else if (role === "amount" && mayWiden) {
      const limits = limitsOf(column, traitsIn(columns).includes("moves_money"));
      if (!limits) return { obstacle: name };
      conditions.push(...limits);
    } else if (isSame || isFlag) conditions.push(exactly(column));
    else {
      const found = differing(column, columns, samples, needed);
      if (!found) return { obstacle: name };
      conditions.push(found.test);
      widened.push(name);
      width += found.width;
    }
  }
  return {
    conditions: [...conditions, closing(flagsVary && !keepsAll ? NOTHING_WIDER : NOTHING_ELSE)],
    width,
    widened,
  };
}

/** A one-letter flag such as `-z`. A habit allows it if any approval had it, and never otherwise. */
function isLetterFlag({ name, values }: Column): boolean {
  return /^option\.[a-z]$/i.test(name) && values.every((value) => value === GIVEN);
}

export function exactly({ name, values, isInAll }: Column): Literal {
  return facetTest(name, isInAll ? "=" : "?=", ...values.map(literally));
}

/** Allows an amplifier, such as `--force`, if half of the approvals or three of them had it. It is always optional. */
function supported({ name, values, having }: Column, labels: number): Literal[] {
  const needed = Math.min(APPROVALS_NEEDED, Math.ceil(labels / 2));
  const kept = values.filter(
    (value) => labelsOf(having.filter(({ facets }) => facets.get(name)?.values.includes(value))).length >= needed,
  );
  return kept.length > 0 ? [facetTest(name, "?=", ...kept)] : [];
}

function traitsIn(columns: readonly Column[]): readonly string[] {
  return columns.find(({ name }) => name === "trait")?.values ?? [];
}

/**
 * A quantity gets a ceiling, since less of it is milder. Zero is not, unless it is money: it may mean "stop" or "no
 * limit". A margin such as `--older-than` gets a floor. Any other number stays within the approved range.
 */
function limitsOf({ name, values, isInAll }: Column, isMoney: boolean): Literal[] | undefined {
  if (values.some((value) => (numberIn(value) ?? -1) < 0))
    return values.length === 1 && isInAll ? [facetTest(name, "=", ...values)] : undefined;
  const sorted = values.toSorted((a, b) => Number(a) - Number(b));
  const [least = "", most = least] = [sorted[0], sorted.at(-1)];
  const optional = isInAll ? "" : "?";
  const ceiling = facetTest(name, `${optional}<=`, most);
  const key = name.slice(name.lastIndexOf(".") + 1);
  if (isMargin(key)) return [facetTest(name, `${optional}>=`, least)];
  if (name.startsWith("operand.") || isAmount(key))
    return isMoney || Number(least) === 0 ? [ceiling] : [facetTest(name, `${optional}>`, "0"), ceiling];
  return least === most ? [facetTest(name, `${optional}=`, most)] : [facetTest(name, `${optional}>=`, least), ceiling];
}

/** The test for a facet whose values differ: a pattern, a short list, or `undefined` if neither is safe. */
function differing(
  column: Column,
  columns: readonly Column[],
  samples: readonly Sample[],
  needed: number,
): { test: Literal; width: number } | undefined {
  const { name, role, values, isInAll, having } = column;
  const traits = traitsIn(columns);
  // Work is lost whichever revision takes its place, so the default revision counts as one more value.
  const variety = values.length + Number(!isInAll && name.startsWith("operand.") && traits.includes("discards_work"));
  if (!isInAll) {
    if (role === "place" || ESSENTIAL.test(name)) return undefined;
    // Several approvals lacked this option, so a value such as `module.web` only picks a part of what they allowed.
    const isAside = role === "setting" && labelsOf(samples.filter((one) => !having.includes(one))).length > 1;
    const [sort, other] = new Set(values.map((value) => /^[a-z]+[.:](?=[\w-]+$)/i.exec(value)?.[0]));
    if (isAside && sort && !other) return { test: facetTest(name, "?=", `${sort}*`), width: 1 };
    if (variety < needed) return { test: exactly(column), width: 1 };
  }
  const pattern = safePattern(name, values, {
    samples,
    isPlace: role === "place",
    isAnchored: isAnchored(name, columns),
    hasTrait: (trait) => traits.includes(trait),
  });
  if (!pattern) return undefined;
  // Two values show no pattern. They are listed, but only where a pattern could later take their place.
  if (variety < needed) return role === "place" ? undefined : { test: exactly(column), width: 1 };
  return { test: facetTest(name, isInAll ? "=" : "?=", pattern.text), width: pattern.width };
}

/**
 * Whether the other facets narrow the act enough for this one to be any name. An operand never is if a varying one
 * follows it, since it then names a kind or a verb, as `pod` does in `delete pod NAME`.
 */
export function isAnchored(name: string, columns: readonly Column[]): boolean {
  const fixed = columns.filter((one) => one.name !== name && one.isInAll);
  if (
    name.startsWith("operand.") &&
    fixed.some((one) => one.name.startsWith("operand.") && one.name > name && !one.isSame)
  )
    return false;
  return fixed.some(
    ({ name: other, role, isSame }) =>
      role === "amount" ||
      (isSame && /^(?:place|target|setting)$/.test(role) && other !== "project" && other !== "folder"),
  );
}
