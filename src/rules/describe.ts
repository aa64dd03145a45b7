import { GIVEN } from "../effects/facets/facet.ts";
import { isComparison, NOTHING_ELSE, NOTHING_WIDER } from "./facet-tests.ts";
import { printLiteral } from "./print.ts";
import type { Literal } from "./rule.ts";

const FILE_ACTS: Readonly<Record<string, string>> = { read: "reading", write: "writing", delete: "deleting" };

/** The words that a sentence puts before a facet's value. */
const LEADS: Readonly<Record<string, string>> = {
  source: "sending",
  recipient: "to",
  host: "at",
  url_path: "at",
  port: "on port",
  remote: "on",
  table: "on table",
  column: "column",
  branch: "to branch",
  code: "doing",
  via: "through",
  selected: "after",
  server: "on server",
  folder: "in folder",
  project: "in",
  caller: "for token",
};

/** The traits that say how much is done. The others repeat what the rule is about. */
const EXTENTS: Readonly<Record<string, string>> = {
  recursive: "whole folders",
  glob: "globs",
  privileged: "as administrator",
  production: "production names",
  everything: "names that mean everything",
};

const ORDERS: Readonly<Record<string, string>> = { "<=": "up to", ">=": "from", "<": "below", ">": "above" };

/** A line of conditions in plain words, such as "kubectl delete pod *, with --context dev, in ~/shop". Untrusted text. */
export function describeConditions(conditions: readonly Literal[]): string {
  const tests = conditions.filter(isComparison);
  const left = new Set(tests);
  const take = (isWanted: (name: string) => boolean): Literal[] =>
    tests.filter((test) => !test.negated && isWanted(nameOf(test)) && left.delete(test));
  const named = (name: string): string | undefined => take((one) => one === name).map(valuesOf)[0];
  const valuesNamed = (name: string): readonly string[] => take((one) => one === name)[0]?.arguments.slice(1) ?? [];

  const kinds = valuesNamed("kind");
  const [actor, operation] = [named("program") ?? named("tool"), named("operation")];
  const isOnFile = tests.some((test) => nameOf(test) === "path") && kinds.every((kind) => kind in FILE_ACTS);
  const path = named("path");
  const acts = Object.entries(FILE_ACTS).flatMap(([kind, act]) => (kinds.includes(kind) ? act : []));
  const verb = named("mode") === "append" ? "appending to" : acts.join(" or ");
  const operands = take((name) => name.startsWith("operand.")).map((test) =>
    test.predicate.startsWith("?") ? `[${valuesOf(test)}]` : valuesOf(test),
  );
  const head = isOnFile
    ? [verb || "touching", path, actor && `with ${actor}`]
    : [
        operation
          ? `SQL ${operation.toUpperCase().replaceAll(" OR ", " or ")}`
          : (actor ?? (kinds[0] === "contact" ? "any request" : "any call")),
        path,
        ...operands,
        operation && actor && `with ${actor}`,
      ];
  const address = [named("host"), named("url_path")].join("");
  const extents = valuesNamed("trait").flatMap((trait) => EXTENTS[trait] ?? []);
  const options = take((name) => /^(?:option|argument|query|variable)\./.test(name));
  const [needed, optional] = [false, true].map((isOptional) =>
    options.filter(({ predicate }) => predicate.startsWith("?") === isOptional).map(optionOf),
  ) as [string[], string[]];
  const isClosing = ({ predicate }: Literal): boolean => predicate === NOTHING_ELSE || predicate === NOTHING_WIDER;
  return [
    head.filter(Boolean).join(" "),
    address && `at ${address}`,
    needed.length > 0 && `with ${needed.join(" and ")}`,
    ...[...left].map(phraseOf),
    optional.length + extents.length > 0 &&
      `also ${[...extents, ...optional.map((one) => `with ${one}`)].join(" or ")}`,
    conditions.some(({ predicate }) => predicate === NOTHING_WIDER) && "with other plain options too",
    ...conditions.filter((one) => !isComparison(one) && !isClosing(one)).map((one) => `where ${printLiteral(one)}`),
  ]
    .filter(Boolean)
    .join(", ");
}

const nameOf = (test: Literal): string => test.arguments[0] ?? "";

function valuesOf({ predicate, arguments: [, ...values] }: Literal): string {
  const order = ORDERS[predicate.replace("?", "")];
  return order ? `${order} ${values[0]}` : values.map((value) => (value === "**" ? "*" : value)).join(" or ");
}

function optionOf(test: Literal): string {
  const [family, ...rest] = nameOf(test).split(".");
  const key = rest.join(".");
  const name = family === "option" ? `${key.length === 1 ? "-" : "--"}${key}` : key;
  return test.arguments[1] === GIVEN ? name : `${name} ${valuesOf(test)}`;
}

function phraseOf(test: Literal): string {
  const name = nameOf(test);
  if (name.startsWith("after.")) return `${test.negated ? "except " : ""}after the ${name.slice(6)} passed`;
  if (/^(?:project|folder)$/.test(name) && test.arguments[1] === "**" && !test.negated) return `in any ${name}`;
  if (name === "session") return "in one session";
  const phrase =
    name in LEADS || name === "path" || name.startsWith("operand.")
      ? [LEADS[name], valuesOf(test)].filter(Boolean).join(" ")
      : name.includes(".")
        ? `with ${optionOf(test)}`
        : `${name} ${valuesOf(test)}`;
  return test.negated ? `but not ${phrase}` : phrase;
}
