import { fixedStart, hasWildcard, kindOfValue, liesWithin, literally } from "../../effects/facets/pattern.ts";
import { hasGaps } from "../../effects/gaps.ts";
import { facetTest, meetsAll } from "../../rules/facet-tests.ts";
import type { Literal } from "../../rules/rule.ts";
import { labelsOf, type Sample } from "./evidence.ts";
import { APPROVALS_NEEDED } from "./patterns.ts";
import { stemOf } from "./widen.ts";

export function without(name: string, ...patterns: string[]): Literal {
  return { ...facetTest(name, "=", ...patterns), negated: true };
}

/**
 * The conditions with the part of each denial taken out, or `undefined` if nothing tells one of them from the approvals.
 * `denials` are those of the same act.
 */
export function carve(
  conditions: readonly Literal[],
  approved: readonly Sample[],
  denials: readonly Sample[],
): readonly Literal[] | undefined {
  const nearby = neighbourhoodOf(conditions);
  const denied = denials.filter(({ facets }) => meetsAll(nearby, facets, "asks"));
  const parts = new Map<string, Set<string>>();
  const patterns = conditions.filter(
    ({ predicate, arguments: [, value = ""] }) => predicate.endsWith("=") && hasWildcard(value),
  );
  const carved = (): Literal[] => [
    ...conditions.slice(0, -1),
    ...[...parts].map(([name, values]) => without(name, ...[...values].sort())),
    ...conditions.slice(-1),
  ];
  const cut = (name: string, part: string): void => void parts.set(name, (parts.get(name) ?? new Set()).add(part));
  for (const denial of denied) {
    const folder = freedFolderAround(denial, conditions);
    if (folder !== undefined) cut("path", `${literally(folder)}/**`);
    if (!meetsAll(carved(), denial.facets, "excuses")) continue;
    const [found] = patterns.flatMap(({ arguments: [name = "", pattern = ""] }) => {
      const part = partOf(name, pattern, denial, approved, denied);
      return part === undefined ? [] : [{ name, part }];
    });
    if (!found) return undefined;
    cut(found.name, found.part);
  }
  return parts.size > 0 ? carved() : conditions;
}

/** The conditions without the patterns, and with a path's pattern widened to its folder. */
function neighbourhoodOf(conditions: readonly Literal[]): Literal[] {
  return conditions.flatMap((test) => {
    const [name, value = ""] = test.arguments;
    if (name === "path" && hasWildcard(value))
      return facetTest(name, "=", `${literally(fixedStart(value).replace(/[^/]*$/, ""))}**`);
    if (name === "path") return facetTest(name, "=", ...test.arguments.slice(1).flatMap((one) => [one, `${one}/**`]));
    return test.predicate === "=" && !hasWildcard(value) && name !== "program" && name !== "tool" ? test : [];
  });
}

/** The folder around a denied file that a recursive habit would free, and the file with it. */
function freedFolderAround({ facets }: Sample, conditions: readonly Literal[]): string | undefined {
  const valuesOf = (name: string): readonly string[] =>
    conditions.find((one) => one.arguments[0] === name)?.arguments.slice(1) ?? [];
  if (!valuesOf("trait").includes("recursive")) return undefined;
  const names = facets.get("path")?.values[0]?.split("/") ?? [];
  return names
    .map((_, index) => names.slice(0, index).join("/"))
    .find((folder) => folder !== "" && valuesOf("path").some((pattern) => liesWithin(folder, pattern, "path")));
}

/** The pattern of what a denial stands for inside `pattern`: its folder, the names like it, or itself alone. */
function partOf(
  name: string,
  pattern: string,
  denial: Sample,
  approved: readonly Sample[],
  denied: readonly Sample[],
): string | undefined {
  const valuesIn = (samples: readonly Sample[]): string[] =>
    samples.flatMap(({ facets }) => facets.get(name)?.values ?? []);
  const approvals = valuesIn(approved);
  const value = valuesIn([denial]).find((one) => !approvals.includes(one));
  if (value === undefined || hasGaps(value)) return undefined;
  if (name === "recipient" || kindOfValue(name) === "host") return literally(value);

  const names = value.split("/");
  const start = fixedStart(pattern).split("/").length - 1;
  for (let depth = start; depth < names.length; depth++) {
    const folder = names
      .slice(0, depth)
      .map((one) => `${one}/`)
      .join("");
    const namesIn = (values: readonly string[]): string[] =>
      values.filter((one) => one.startsWith(folder)).map((one) => one.slice(folder.length).split("/")[0] ?? "");
    const [own, siblings] = [names[depth] ?? "", namesIn(approvals)];
    if (siblings.includes(own)) continue;
    const isWellFounded = labelsOf(approved).length >= APPROVALS_NEEDED * (denied.length + 1);
    const stem = stemOf(own);
    const standsOut = stem.length > 2 && !siblings.some((one) => stemOf(one) === stem);
    if (depth < names.length - 1) return standsOut || isWellFounded ? `${literally(folder + own)}/**` : undefined;
    const hasLikes = namesIn(valuesIn(denied)).filter((one) => stemOf(one) === stem).length > 1;
    if (standsOut && (hasLikes || /^[-_\d]/.test(own.slice(stem.length)))) return `${literally(folder + stem)}*`;
    // In `tmp_*`, denials of `tmp_billing_1` and `tmp_billing_2` are told apart by their next word.
    const shared = depth === start ? fixedStart(pattern).slice(folder.length) : "";
    const nextWord = (one: string): string => stemOf(one.slice(shared.length));
    const isLike = (one: string): boolean => one.startsWith(shared) && nextWord(one) === nextWord(own);
    if (nextWord(own).length > 2 && !siblings.some(isLike) && namesIn(valuesIn(denied)).filter(isLike).length > 1)
      return `${literally(folder + shared + nextWord(own))}*`;
    const extension = /\.\w+$/.exec(own)?.[0];
    if (extension && !approvals.some((one) => one.endsWith(extension))) return `${literally(folder)}*${extension}`;
    // Several denials of unlike names are a change of mind. Different calls that share one name single it out.
    const isSingledOut = denied.length > 1 ? new Set(valuesIn(denied)).size === 1 : standsOut;
    return isWellFounded || isSingledOut ? literally(value) : undefined;
  }
  return undefined;
}
