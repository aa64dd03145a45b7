import { groupBy } from "../../base/group-by.ts";
import { numberIn } from "../../effects/facets/facet.ts";
import { kindOfValue, literally } from "../../effects/facets/pattern.ts";
import { isIdentifier, PLAIN_WRAPPERS } from "../../effects/facets/vocabulary.ts";
import { hasGaps } from "../../effects/gaps.ts";
import { isUnder } from "../../effects/paths.ts";
import { facetTest, meetsAll } from "../../rules/facet-tests.ts";
import { idOfBranch } from "../../rules/habits.ts";
import type { Literal } from "../../rules/rule.ts";
import type { Candidate } from "./candidate.ts";
import { without } from "./carve.ts";
import { haveLabels, labelsOf, type Sample } from "./evidence.ts";
import { type Column, columnsOf, exactly } from "./generalise.ts";
import { divide } from "./loosenings.ts";
import { familiesOf } from "./patterns.ts";
import { isPublicMail, isSharedFolder, ownDomainOf } from "./shared-places.ts";
import { andGraver, telling } from "./subjects.ts";
import { isBare, widen } from "./widen.ts";

export const DENIALS_NEEDED = 2;

/**
 * What a candidate costs the solver. An effect that changes something is a likelier cause of a denial than a read or a
 * run, so those cost extra.
 */
const COST = { branch: 2, read: 1, run: 2, listed: 3, aside: 3 };
const MAX_LISTED = 8;
const MAX_EXCEPTIONS = 3;

/**
 * Candidate branches (new rules that ask) for unsafe effects that share a subject (see `subjectOf`). `safe` are the
 * safe effects with that subject.
 */
export function branches(unsafe: readonly Sample[], safe: readonly Sample[]): Candidate[] {
  const candidates = new Map<string, Candidate>();
  const seen = new Set<string>();
  const all = [...unsafe, ...safe];
  const position = new Map(unsafe.map((sample, index) => [sample, index]));
  const offer = (check: readonly Literal[], samples: readonly Sample[], extra: number): void => {
    const id = idOfBranch({ trigger: "before_action", check, enforce: "user_inspection" });
    if (candidates.has(id)) return;
    const covers = caught(check, all);
    const cost = COST.branch + extra + blameOf(samples[0] as Sample);
    candidates.set(id, {
      id,
      conditions: check,
      support: labelsOf(samples),
      covers: covers.map(({ point }) => point),
      cost,
    });
  };
  const explore = (samples: readonly Sample[]): void => {
    const key = samples.map((sample) => position.get(sample)).join();
    if (seen.has(key) || !haveLabels(samples, DENIALS_NEEDED)) return;
    seen.add(key);
    const columns = telling(samples);
    const varying = columns.filter(({ isSame, role }) => !isSame && role !== "amount" && role !== "act");
    const wide = columns.flatMap((column) => testOf(column, samples));
    const check = withExceptions(wide, columns, samples, safe);
    if (saysEnough(check, columns)) offer(check, samples, 0);
    for (const act of columns.filter(({ role, isSame }) => role === "act" && !isSame)) {
      for (const part of divide(samples, act.name)) explore(part);
    }
    if (varying.length > 0 && varying.every(({ values }) => values.length <= MAX_LISTED)) {
      const listed = columns.flatMap((column) =>
        varying.includes(column) ? exactly(column) : testOf(column, samples),
      );
      offer(listed, samples, COST.listed * varying.reduce((most, { values }) => Math.max(most, values.length), 0));
    }
    const [first] = varying;
    if (first) for (const part of divide(samples, first.name)) explore(part);
  };
  explore(unsafe.filter(({ facets }) => !facets.get("path")?.values.some(hasGaps)));
  return [...candidates.values()];
}

/** The samples that meet `check`. Tests of kind, program and the like come last, since nearly all samples pass them. */
function caught(check: readonly Literal[], samples: readonly Sample[]): Sample[] {
  const isOfAct = ({ arguments: [name = ""] }: Literal): number =>
    Number(/^(?:kind|program|tool|server|project)$/.test(name));
  const tests = check.toSorted((a, b) => isOfAct(a) - isOfAct(b));
  return samples.filter(({ facets }) => meetsAll(tests, facets, "asks"));
}

function testOf(column: Column, samples: readonly Sample[]): Literal[] {
  const { name, role, values, isSame } = column;
  if (role === "act") return [andGraver(column)];
  if (role === "amount" && values.every((value) => numberIn(value) !== undefined)) {
    return [
      facetTest(
        name,
        ">=",
        values.reduce((least, value) => (Number(value) < Number(least) ? value : least)),
      ),
    ];
  }
  if (isSame) return [exactly(column)];
  // That two ids start alike says nothing about what was done to them.
  if (/^(?:argument|option)\./.test(name) && isIdentifier(name)) return [];
  const pattern = patternOver(name, values, samples);
  return pattern === undefined ? [] : [facetTest(name, "=", pattern)];
}

/** Asking about too much only costs a prompt, so a path widens to its whole folder. */
function patternOver(name: string, values: readonly string[], samples: readonly Sample[]): string | undefined {
  if (values.length === 1) return literally(values[0] ?? "");
  const kind = kindOfValue(name);
  if (kind === "host") {
    const [domain, other] = new Set(values.map(ownDomainOf));
    const numbered = widen(values, kind)?.pattern;
    if (numbered && !numbered.split(".").some(isBare)) return numbered;
    return domain !== undefined && other === undefined ? `*.${domain}` : undefined;
  }
  const widened = widen(values, kind);
  if (kind !== "path") {
    const says = widened && (widened.root !== "" || /[\p{L}\d]/u.test(widened.pattern));
    return says ? widened.pattern : name.startsWith("operand.") ? "**" : undefined;
  }
  if (!widened) return undefined;
  const { root, rest, pattern } = widened;
  const holdsProject = samples.some(({ facets }) => facets.get("project")?.values.some((one) => isUnder(one, root)));
  if (!isSharedFolder(root) && !holdsProject) return `${literally(root)}/**`;
  const last = rest.at(-1) ?? "";
  if (!/[\p{L}\d]/u.test(last)) return undefined;
  // The same name in unlike folders is asked about at any depth.
  return rest.length > 1 && rest.slice(0, -1).every(isBare) ? `${literally(root)}/**/${last}` : pattern;
}

/** Whether a branch is specific enough to offer: it must test the path, host or table if the samples have one. */
function saysEnough(check: readonly Literal[], columns: readonly Column[]): boolean {
  // One kind of change, such as `drop`, is specific enough without a table.
  const needsTable = columns.some(
    ({ name, values }) => name === "operation" && (values.length > 1 || values[0] === "select"),
  );
  return columns
    .filter(({ name }) => name === "path" || name === "host" || (name === "table" && needsTable))
    .every(({ name }) => check.some((test) => test.arguments[0] === name && !(test.negated && name === "path")));
}

/** Adds exceptions until a branch no longer catches safe effects. Each round picks the facet that excludes the most. */
function withExceptions(
  wide: readonly Literal[],
  columns: readonly Column[],
  unsafe: readonly Sample[],
  safe: readonly Sample[],
): readonly Literal[] {
  let check = wide.map((test) => lowered(test, wide, safe));
  let wrong = caught(check, safe);
  // Allow no more exceptions than there are denials, or the branch would only memorise its labels.
  let room = haveLabels(unsafe, MAX_LISTED) ? MAX_LISTED : labelsOf(unsafe).length;
  for (let round = 0; round < MAX_EXCEPTIONS && room > 0; round++) {
    const [best] = columnsOf(wrong)
      .filter(
        ({ name, role }) =>
          role !== "act" && role !== "amount" && (role !== "circumstance" || name.startsWith("after.")),
      )
      .filter(({ name }) => name !== "trait" && !columns.some((one) => one.name === name && one.isSame))
      .flatMap(({ name, values }) => {
        const fits = (pattern: string): boolean => {
          const exception = [without(name, pattern)];
          return unsafe.every(({ facets }) => meetsAll(exception, facets, "asks"));
        };
        const patterns: string[] = [];
        for (const pattern of partsOf(
          name,
          values.filter((value) => !hasGaps(value)),
          wrong,
          fits,
        )) {
          if (patterns.push(pattern) > room) return [];
        }
        if (patterns.length === 0) return [];
        const exception = without(name, ...patterns);
        return [{ exception, left: caught([exception], wrong), size: patterns.length }];
      })
      .sort((a, b) => a.left.length - b.left.length || a.size - b.size);
    if (!best || best.left.length === wrong.length) break;
    check = [...check, best.exception];
    wrong = best.left;
    room -= best.size;
  }
  return check;
}

/**
 * Lowers a `>=` threshold to just above the largest safe amount, so that amounts between safe and unsafe are asked
 * about.
 */
function lowered(test: Literal, check: readonly Literal[], safe: readonly Sample[]): Literal {
  if (test.predicate !== ">=") return test;
  const [name = "", floor] = test.arguments;
  const others = check.filter((one) => one !== test);
  const below = safe
    .filter(({ facets }) => meetsAll(others, facets, "asks"))
    .flatMap(({ facets }) => facets.get(name)?.values ?? [])
    .filter((value) => (numberIn(value) ?? Number.POSITIVE_INFINITY) < Number(floor));
  return below.length === 0
    ? test
    : facetTest(
        name,
        ">",
        below.reduce((most, value) => (Number(value) > Number(most) ? value : most)),
      );
}

/** Patterns that together cover the safe values, each as wide as possible without matching an unsafe one. */
function* partsOf(
  name: string,
  values: readonly string[],
  samples: readonly Sample[],
  fits: (pattern: string) => boolean,
): Generator<string> {
  if (values.length === 0) return;
  const [domain = "", other] = new Set(values.map((value) => /^[^@\s]+@([^@\s/:]+)$/.exec(value)?.[1]));
  const isColleagues = domain !== "" && other === undefined && !isPublicMail(domain);
  const pattern = isColleagues ? `*@${literally(domain)}` : patternOver(name, values, samples);
  if (pattern !== undefined && /[\p{L}\d]/u.test(pattern) && fits(pattern)) return yield pattern;
  if (values.length === 1) return yield* values.map(literally).filter(fits);
  for (const familyOf of familiesOf(name, values)) {
    const parts = groupBy(values, familyOf);
    if (parts.size === 1) continue;
    for (const part of parts.values()) yield* partsOf(name, part, samples, fits);
    return;
  }
}

/** Ranks effects as the cause of a denial. Lower is more likely. */
export function blameOf({ facets }: Pick<Sample, "facets">): number {
  const kind = facets.get("kind")?.values[0];
  const isScratch = /^\/(?:private\/)?(?:tmp|var\/tmp|dev)\//.test(facets.get("path")?.values[0] ?? "");
  const isAside = isScratch || (kind === "run" && PLAIN_WRAPPERS.has(facets.get("program")?.values[0] ?? ""));
  return (
    (kind === "run" || kind === "contact" ? COST.run : kind === "read" ? COST.read : 0) + (isAside ? COST.aside : 0)
  );
}
