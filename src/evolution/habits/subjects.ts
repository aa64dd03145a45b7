import type { Facets } from "../../effects/facets/facet.ts";
import { hasGaps } from "../../effects/gaps.ts";
import { facetTest } from "../../rules/facet-tests.ts";
import type { Literal } from "../../rules/rule.ts";
import type { Sample } from "./evidence.ts";
import { type Column, columnsOf, exactly } from "./generalise.ts";

/** A branch about a file, a table or a page holds whichever program or tool reaches it. These facets say which it is. */
const THINGS = {
  file: /^(?:kind|path|remote|caller)$/,
  table: /^(?:operation|table|caller)$/,
  page: /^(?:kind|host|port|url_path|caller)$/,
};

const firstOf = (facets: Facets, name: string): string | undefined => facets.get(name)?.values[0];

function thingOf(facets: Facets): keyof typeof THINGS | undefined {
  const kind = firstOf(facets, "kind") ?? "";
  if (facets.has("path") && /^(?:read|write|delete)$/.test(kind)) return "file";
  if (facets.has("table") && facets.has("operation")) return "table";
  return kind === "contact" && facets.has("url_path") ? "page" : undefined;
}

/** Groups effects that one branch may cover: reads or changes of a kind of thing, or else one program or tool. */
export function subjectOf({ facets }: Pick<Sample, "facets">): string {
  const thing = thingOf(facets);
  if (!thing) return JSON.stringify(["kind", "program", "tool", "operation"].map((name) => firstOf(facets, name)));
  const reads = firstOf(facets, "kind") === "read" || firstOf(facets, "operation") === "select";
  return `${thing} ${reads ? "reads" : "changes"}`;
}

/** The facets that all the samples have, without those that only say how a thing happened to be done. */
export function telling(samples: readonly Sample[]): Column[] {
  const thing = thingOf((samples[0] as Sample).facets);
  return columnsOf(samples).filter(({ name, role, isInAll, isSame, values }) => {
    if (!isInAll || values.some(hasGaps) || name === "trait" || role === "circumstance") return false;
    return thing ? THINGS[thing].test(name) : isSame || role === "target" || role === "amount";
  });
}

/** Whoever wants to be asked before a thing is changed also wants to be asked before it is removed. */
const BY_GRAVITY = [
  ["write", "delete"],
  ["insert", "update", "delete", "truncate", "drop"],
];

/** The test of an act, widened to the graver acts on the same thing. */
export function andGraver(column: Column): Literal {
  const { name, values } = column;
  const acts = BY_GRAVITY[["kind", "operation"].indexOf(name)] ?? [];
  const mildest = acts.findIndex((act) => values.includes(act));
  return mildest < 0
    ? exactly(column)
    : facetTest(name, "=", ...new Set([...values, ...acts.slice(mildest)].toSorted()));
}
