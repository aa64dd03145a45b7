import { type Facets, numberIn } from "../../effects/facets/facet.ts";
import { kindOfValue, literally } from "../../effects/facets/pattern.ts";
import { isAmount, isSharedBranch } from "../../effects/facets/vocabulary.ts";
import { hasGaps } from "../../effects/gaps.ts";
import { isUnder } from "../../effects/paths.ts";
import { closing, facetTest, NOTHING_ELSE, NOTHING_WIDER } from "../../rules/facet-tests.ts";
import type { Literal } from "../../rules/rule.ts";
import { pointOf, type Sample } from "./evidence.ts";
import { type Column, columnsOf, exactly, isAnchored } from "./generalise.ts";
import { isSafe, type Surroundings } from "./patterns.ts";
import { isPublicMail, isSharedFolder } from "./shared-places.ts";
import { andGraver, telling } from "./subjects.ts";
import { stemOf } from "./widen.ts";

/** The habits that a person may choose from for one effect. Steps may repeat where there is nothing to widen. */

/** The very call; names like it; its siblings; all that lies deeper, with other options; and in any project. */
export const REACHES = ["exact", "alike", "siblings", "deeper", "anywhere"] as const;
export type Reach = (typeof REACHES)[number];

const sampleOf = (facets: Facets): Sample => ({ point: pointOf(facets), facets, labels: [] });

/** Gives `undefined` for an effect with a part that cannot be worked out: nobody knows what its like would do. */
export function excusing(facets: Facets, reach: Reach): Literal[] | undefined {
  const samples = [sampleOf(facets)];
  let columns = columnsOf(samples).filter(({ role, name }) => role !== "circumstance" || name === "mode");
  if (columns.some(({ values }) => values.some(hasGaps))) return undefined;
  const mayWiden = widensAt(reach, columns);
  const tests = columns.map((column): Literal => {
    const { name, role, values } = column;
    if (role === "amplifier") return facetTest(name, "?=", ...values);
    if (reach === "exact") return exactly(column);
    if (reach === "anywhere" && (name === "project" || name === "folder")) return facetTest(name, "?=", "**");
    if (role === "amount") return ceilingOf(column);
    if (!mayWiden(column)) return exactly(column);
    const around: Surroundings = {
      samples,
      isPlace: false,
      isAnchored: isAnchored(name, columns),
      hasTrait: (trait) => facets.get("trait")?.values.includes(trait) ?? false,
    };
    const patterns = values.map((value) => patternAt(reach, name, value, around));
    if (patterns.some((one, index) => one !== literally(values[index] ?? ""))) {
      columns = columns.map((one) => (one === column ? { ...one, isSame: false } : one));
    }
    return facetTest(name, "=", ...new Set(patterns));
  });
  return [...tests, closing(reach === "deeper" || reach === "anywhere" ? NOTHING_WIDER : NOTHING_ELSE)];
}

/** Which facets become patterns at a reach. Near reaches widen what the call acts on, and keep its destination. */
function widensAt(reach: Reach, columns: readonly Column[]): (column: Column) => boolean {
  const valuesOf = (name: string): readonly string[] => columns.find((one) => one.name === name)?.values ?? [];
  const isNear = reach === "alike" || reach === "siblings";
  const lastOperand = columns.findLast(({ name }) => name.startsWith("operand."));
  const hasOwnTarget = ["branch", "table", "source"].some((name) => valuesOf(name).length > 0);
  const nameOf = (value = ""): string => value.slice(value.lastIndexOf("/") + 1);
  return (column) => {
    const { name, role, values } = column;
    if (name.startsWith("operand.")) return column === lastOperand && !hasOwnTarget;
    if (name === "branch") return !values.some(isSharedBranch);
    if (name === "url_path" && isNear) {
      const isNamedAfterFile = valuesOf("source").some((source) => nameOf(source) === nameOf(values[0]));
      return isNamedAfterFile || !(hasOwnTarget || valuesOf("trait").includes("downloaded"));
    }
    return role === "target" || (role === "setting" && (!isNear || !(lastOperand || hasOwnTarget)));
  };
}

function ceilingOf(column: Column): Literal {
  const { name, values } = column;
  const isQuantity = name.startsWith("operand.") || isAmount(name);
  const numbers = values.map((value) => numberIn(value) ?? -1);
  return isQuantity && Math.min(...numbers) >= 0
    ? facetTest(name, "<=", String(Math.max(...numbers)))
    : exactly(column);
}

/** The widest safe pattern that is within the reach. */
function patternAt(reach: Reach, name: string, value: string, around: Surroundings): string {
  const domain = /^[^@\s/:]+@([^@\s/:]+)$/.exec(value)?.[1];
  if (domain !== undefined && reach !== "alike" && !isPublicMail(domain)) return `*@${literally(domain)}`;
  if (domain !== undefined || name === "recipient" || name === "code" || kindOfValue(name) === "host")
    return literally(value);
  const root = value.slice(0, Math.max(value.lastIndexOf("/"), 0));
  const own = value.slice(value.lastIndexOf("/") + 1);
  if (own === "" || own.includes("*") || (kindOfValue(name) === "name" && /[\s:,]/.test(own))) return literally(value);
  const stem = stemOf(own);
  const extension = /.(\.[a-z]\w{0,7})$/i.exec(own)?.[1] ?? "";
  const [joint] = /^[-_]|^(?=\d)/.exec(own.slice(stem.length)) ?? [];
  const alike = stem !== "" && joint !== undefined ? `${stem}${joint}*${extension}` : extension && `*${extension}`;
  const choices = {
    exact: [],
    alike: [alike],
    siblings: name === "branch" && root === "" ? [alike] : ["*", alike],
    deeper: ["**", "*", alike],
    anywhere: ["**", "*", alike],
  }[reach];
  const folder = value.includes("/") ? `${literally(root)}/` : "";
  const rest = choices.find(
    (one) => one !== "" && isSafe(name, [value], { pattern: folder + one, root, rest: [one] }, around),
  );
  return rest === undefined ? literally(value) : folder + rest;
}

/** Branches that would ask about an effect, narrowest first: its very target, its siblings, its program or tool. */
export function asking(facets: Facets): Literal[][] {
  const columns = telling([sampleOf(facets)]);
  const path = facets.get("path")?.values[0];
  const tests = (kept: readonly Column[]): Literal[] =>
    kept.map((column) => {
      const { name, role, values } = column;
      if (role === "act") return andGraver(column);
      return role === "amount" ? facetTest(name, ">=", values[0] ?? "") : exactly(column);
    });
  if (path !== undefined && /^(?:read|write|delete)$/.test(facets.get("kind")?.values[0] ?? "")) {
    if (hasGaps(path)) return [];
    const project = facets.get("project")?.values[0] ?? "";
    const names = path.split("/");
    const folders = names
      .map((_, index) => names.slice(0, index).join("/"))
      .filter((folder) => !isSharedFolder(folder) && !isUnder(project, folder) && !folder.includes("*"))
      .reverse();
    const others = tests(columns.filter(({ name }) => name !== "path"));
    const [, start, extension] = /^(.*\/)[^/]+(\.\w+)$/.exec(path) ?? [];
    const patterns = folders.map((folder) => `${literally(folder)}/**`);
    if (start && patterns.length === 0) patterns.push(`${literally(start)}*${extension}`);
    return [tests(columns), ...patterns.map((pattern) => [...others, facetTest("path", "=", pattern)])];
  }
  const keeping = (isKept: (column: Column) => boolean): Literal[] =>
    tests(columns.filter((column) => column.role === "act" || isKept(column)));
  const isPeer = ({ name }: Column): boolean => /^(?:host|table|recipient|branch|project)$/.test(name);
  return [
    tests(columns),
    keeping((column) => column.role === "place" || isPeer(column)),
    keeping(({ name }) => name === "project"),
    keeping(() => false),
  ];
}

/** Lines that each say less than `conditions`. `samples` are the labelled effects that the habit holds on. */
export function narrower(conditions: readonly Literal[], samples: readonly Sample[]): Literal[][] {
  const columns = columnsOf(samples);
  const replacing = (replace: (test: Literal) => Literal | Literal[]): Literal[] => conditions.flatMap(replace);
  const listed = replacing((test) => {
    const column = columns.find(({ name }) => name === test.arguments[0]);
    return column && test.predicate === "=" && !test.negated && column.role !== "act" ? exactly(column) : test;
  });
  const isClosed = conditions.some(({ predicate }) => predicate === NOTHING_ELSE || predicate === NOTHING_WIDER);
  const plain = replacing((test) => {
    if (!isClosed) return test;
    if (test.predicate === NOTHING_WIDER) return closing(NOTHING_ELSE);
    if (test.arguments[0] !== "trait") return test.predicate.startsWith("?") ? [] : test;
    const traits = test.arguments
      .slice(1)
      .filter((trait) => !/^(?:recursive|glob|everything|production|privileged)$/.test(trait));
    return traits.length > 0 ? facetTest("trait", "?=", ...traits) : [];
  });
  const shallow = replacing((test) =>
    test.negated ? test : { ...test, arguments: test.arguments.map((value) => value.replace(/\/\*\*$/, "/*")) },
  );
  const project = columns.find(({ name, isSame }) => name === "project" && isSame);
  const inProject =
    project && !conditions.some((test) => test.arguments[0] === "project") ? [[exactly(project), ...conditions]] : [];
  return [listed, ...inProject, shallow, plain];
}
