import { type Facets, numberIn } from "../effects/facets/facet.ts";
import { kindOfValue, liesWithin, literally, touches } from "../effects/facets/pattern.ts";
import { hasGaps } from "../effects/gaps.ts";
import { withTilde } from "../effects/paths.ts";
import type { Literal } from "./rule.ts";

/**
 * A test of a facet is a literal whose predicate is one of these, and whose first argument is the facet's name.
 * With `?` before it, the test also holds where the effect has no such facet.
 */
export const COMPARISONS = ["=", "<=", ">=", "<", ">"] as const;
export type Comparison = (typeof COMPARISONS)[number];

const OPERATORS: ReadonlySet<string> = new Set(COMPARISONS.flatMap((one) => [one, `?${one}`]));

/** Holds if the line tests every facet that the effect has, circumstances aside. */
export const NOTHING_ELSE = "nothing_else";
/** Like `nothing_else`, but it ignores flags that neither select a place nor amplify the act. */
export const NOTHING_WIDER = "nothing_wider";

/**
 * Whether a test stands in a `check` or in an `unless` line. A facet may have several values, and in doubt the guard
 * asks. So a test that `excuses` must hold of every value, while for one that `asks` a single value is enough.
 */
export type Purpose = "asks" | "excuses";

export function facetTest(name: string, comparison: Comparison | `?${Comparison}`, ...values: string[]): Literal {
  return { predicate: comparison, arguments: [name, ...values], negated: false };
}

export function closing(predicate: typeof NOTHING_ELSE | typeof NOTHING_WIDER): Literal {
  return { predicate, arguments: [], negated: false };
}

export function isComparison({ predicate }: Literal): boolean {
  return OPERATORS.has(predicate);
}

export function isAboutFacets(literal: Literal): boolean {
  return isComparison(literal) || literal.predicate === NOTHING_ELSE || literal.predicate === NOTHING_WIDER;
}

/** Whether a line that has only tests of facets holds. */
export function meetsAll(line: readonly Literal[], facets: Facets, purpose: Purpose): boolean {
  return line.every((literal) => meets(literal, line, facets, purpose));
}

/** Whether one test of `line` holds. With `home`, a pattern may spell the home folder out. */
export function meets(
  literal: Literal,
  line: readonly Literal[],
  facets: Facets,
  purpose: Purpose,
  home = "",
): boolean {
  const { predicate, arguments: args, negated } = literal;
  if (!isComparison(literal)) return namesAll(line, facets, predicate === NOTHING_WIDER) !== negated;
  const name = args[0] ?? "";
  const values = facets.get(name)?.values;
  if (!values) return predicate.startsWith("?") !== negated;
  const needsAll = (purpose === "excuses") !== negated;
  const holds =
    predicate === "=" || predicate === "?="
      ? fitting(name, args.slice(1), facets, needsAll, negated, home)
      : comparing(predicate.replace("?", "") as Comparison, Number(args[1]), needsAll);
  return (needsAll ? values.every(holds) : values.some(holds)) !== negated;
}

function namesAll(line: readonly Literal[], facets: Facets, allowsFlags: boolean): boolean {
  for (const [name, { role }] of facets) {
    if (role === "circumstance" || (allowsFlags && role === "flag")) continue;
    if (!line.some((one) => one.arguments[0] === name && isComparison(one) && !one.negated)) return false;
  }
  return true;
}

function fitting(
  name: string,
  written: readonly string[],
  facets: Facets,
  needsAll: boolean,
  isCarvedOut: boolean,
  home: string,
): (value: string) => boolean {
  const kind = kindOfValue(name);
  const patterns = kind === "path" && !facets.has("remote") ? written.map((one) => placed(one, facets, home)) : written;
  if (needsAll) return (value) => patterns.some((pattern) => liesWithin(value, pattern, kind));
  const reachesInside = facets.has("option.recursive") || facets.get("trait")?.values.includes("recursive") === true;
  return (value) =>
    (isCarvedOut && hasGaps(value)) || patterns.some((pattern) => touches(value, pattern, kind, reachesInside));
}

/** A relative pattern starts at the project. */
function placed(pattern: string, facets: Facets, home: string): string {
  if (/^(?:[~/]|[A-Za-z]:|\*\*)/.test(pattern)) return home === "" ? pattern : withTilde(pattern, home);
  return `${literally(facets.get("project")?.values[0] ?? "")}/${pattern.replace(/^\.\//, "")}`;
}

/** A value that is no number always asks and never excuses. A negative amount never excuses: it may reverse the act. */
function comparing(comparison: Comparison, limit: number, needsAll: boolean): (value: string) => boolean {
  return (value) => {
    const number = numberIn(value);
    if (number === undefined || (number < 0 && limit >= 0 && needsAll)) return !needsAll;
    if (comparison.endsWith("=") && number === limit) return true;
    return comparison.startsWith("<") ? number < limit : number > limit;
  };
}
