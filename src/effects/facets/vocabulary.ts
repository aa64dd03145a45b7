import { wordsOf } from "../tools/words.ts";
import { wordSet } from "../word-list.ts";
import type { FacetRole } from "./facet.ts";

/** What the names of options, arguments and variables say. A name that is in no list still makes a facet. */

const SELECTORS = wordSet(`context kubeconfig namespace n cluster profile account tenant org organization organisation
  owner team project workspace stack stage env environment region zone location subscription group app application site
  host hostname server endpoint url uri dsn addr address port database db dbname d schema keyspace catalog dataset
  registry repo repository remote bucket vault realm domain scope config store shop currency network chain user username
  u role as method request x type kind action operation op mode tag channel state status visibility access permission`);

/** Options without a value that say where an act happens. */
const PLACE_FLAGS = wordSet("prod production live staging stage dev development sandbox global preview canary public");

/** These name a place only by themselves: `--remote` does, and `--remote-only` or `--test-level` may not. */
const LONE_PLACE_FLAGS = wordSet("test local remote system user private draft");

const AMPLIFIERS = wordSet(`force forced forcefully all every everything recursive recurse recursively prune purge hard
  cascade permanent permanently delete remove destroy drop wipe clean clear reset overwrite replace mirror tags volumes
  orphans admin root privileged unsafe insecure dangerously skip bypass ignore override verify backup snapshot include
  now immediately allow accept disable preserve protection versions dependents deps rmi`);

/** Options that only change what is printed or asked. */
const QUIET_FLAGS =
  wordSet(`quiet q silent verbose debug yes y confirm auto approve assume interactive input prompt color
  colour progress json pretty pager no non wait log logs`);

/** Remarks for people, and settings that change nothing about what is done. */
const REMARKS = wordSet(`message msg description desc comment note notes summary reason justification explanation
  rationale caption html markdown memo thought prompt timeout format idempotency ci debug color pager term lang`);

/** Free text in a mail or a post, but in other calls the name of what is deleted, or the thing that is applied. */
const CONTENTS = wordSet("title subject body text content contents");

/** Values that stand for every thing or every person. */
const EVERYTHING =
  /^(?:_?all|any|anyone|every\w+|(?:all|everyone|everybody)(?:[-_.]\w+)?@.+|all(?:authenticated)?users|\.\/?|:\/|0\.0\.0\.0(?:\/0)?|::\/0)$/i;

/** Headers that say how a request travels or who sends it, and not what it asks for. */
const PLAIN_HEADER =
  /^(?:accept|content|cache|user-agent|referer|connection|date)\b|(?:request|trace|correlation)-?id$|auth|sig|session|nonce|timestamp|key$/;

const AMOUNTS = wordSet(`amount total price cost value sum cents quantity qty count limit max size percent percentage
  budget fee shares units credits usd eur`);

const IDENTIFIERS = wordSet("id ids number num no pid port version revision year index line");

/** Things that go by a number. Only the word alone names one: `per_order` may be a quantity. */
const NUMBERED_THINGS = wordSet("order invoice ticket issue pr customer job run build pipeline booking record");

/** A number with a sign of currency before it or a unit after it, such as `$5`, `12.50 EUR` or `30d`. */
const MEASURE = /^([$\u20ac\u00a3\u00a5]?)(\d+(?:\.\d+)?) ?([a-z%]{0,7})$/i;
const MEASURED = wordSet("age duration ttl memory storage capacity disk");

/** Whether an option or argument is free text, and so no facet. */
export function isText(name: string): boolean {
  const words = wordsOf(name);
  const last = words.at(-1) ?? "";
  return REMARKS.has(last) || CONTENTS.has(last) || words.includes("timeout") || words.includes("idempotency");
}

export function isContent(name: string): boolean {
  return CONTENTS.has(wordsOf(name).at(-1) ?? "");
}

export function isPlainHeader(name: string): boolean {
  return PLAIN_HEADER.test(name);
}

export function meansEverything(value: string): boolean {
  return EVERYTHING.test(value);
}

/** The role of an option without a value, or `undefined` for one that is no facet. */
export function roleOfFlag(name: string): FacetRole | undefined {
  const words = wordsOf(name);
  if (words.length > 0 && words.every((word) => QUIET_FLAGS.has(word))) return undefined;
  if (words.some((word) => AMPLIFIERS.has(word))) return "amplifier";
  // Nothing is known of a single letter, so it is taken to matter as much as a place.
  const isPlace = /^[a-z]$/i.test(name) || LONE_PLACE_FLAGS.has(name) || words.some((word) => PLACE_FLAGS.has(word));
  return isPlace ? "place" : "flag";
}

/** Whether an option of a program that no table knows is sure to stand alone. */
export function takesNoValue(name: string): boolean {
  const words = wordsOf(name);
  if (/^(?:no|if|dry|use|show|enable)-/.test(name) || words[0] === "no" || words.at(-1) === "only") return true;
  if (SELECTORS.has(words.at(-1) ?? "") || isText(name)) return words.length === 1 && QUIET_FLAGS.has(name);
  return roleOfFlag(name) !== "flag" && (name.length > 1 || /[fqrRaAvy]/.test(name));
}

export function isSelector(name: string): boolean {
  const words = wordsOf(name);
  const last = /^(?:id|name|slug|key)$/.test(words.at(-1) ?? "") ? words.at(-2) : words.at(-1);
  return SELECTORS.has(last ?? "");
}

/** Whether a number under this name is a quantity, of which less is always milder. */
export function isAmount(name: string): boolean {
  const words = wordsOf(name);
  return !isIdentifier(name) && words.some((word) => AMOUNTS.has(word));
}

/** Whether a number under this name says how much is spared, so that more of it is milder. */
export function isMargin(name: string): boolean {
  return /\b(?:older|keep|retain|retention|min age|[acm](?:time|min))\b/.test(wordsOf(name).join(" "));
}

/** The number and the unit of a quantity that is written with one. */
export function measureIn(name: string, value: string): { number: string; unit: string } | undefined {
  const [, sign = "", number, suffix = ""] = MEASURE.exec(value) ?? [];
  if (number === undefined || sign + suffix === "") return undefined;
  const isQuantity = isAmount(name) || isMargin(name) || MEASURED.has(wordsOf(name).at(-1) ?? "");
  return isQuantity ? { number, unit: sign + suffix } : undefined;
}

export function isIdentifier(name: string): boolean {
  return NUMBERED_THINGS.has(name) || IDENTIFIERS.has(wordsOf(name).at(-1) ?? "");
}

const PRODUCTION = /(?:^|[^a-z])(?:prod|production|prd|live)(?:[^a-z]|$)|^(?:main|master|trunk)$/i;

export function namesProduction(value: string): boolean {
  return PRODUCTION.test(value.replace(/(?<=[a-z])(?=[A-Z])/g, "-"));
}

export function isSharedBranch(branch: string): boolean {
  return (
    namesProduction(branch) || /^(?:develop(?:ment)?|dev|staging|stable|next|gh-pages|releases?\b.*)$/i.test(branch)
  );
}

/** Programs that run another and leave what it does as it is. */
export const PLAIN_WRAPPERS =
  wordSet(`sh bash zsh dash pwsh powershell cmd env time timeout gtimeout nohup nice command exec
  npx bunx sudo doas`);

export const SHORT_FLAGS: Readonly<Record<string, string>> = {
  f: "force",
  r: "recursive",
  R: "recursive",
  a: "all",
  A: "all",
};

const KUBERNETES_OPTIONS = { n: "namespace", l: "selector" };
const DATABASE_OPTIONS = { h: "host", d: "dbname", U: "username" };

/** The long names of short options that take a value, so that a habit holds for both spellings. */
const LONG_NAMES: ReadonlyMap<string, Readonly<Record<string, string>>> = new Map([
  ...["kubectl", "oc", "helm", "flux"].map((program) => [program, KUBERNETES_OPTIONS] as const),
  ...["psql", "dropdb", "pg_restore"].map((program) => [program, DATABASE_OPTIONS] as const),
  ...["heroku", "fly", "flyctl"].map((program) => [program, { a: "app" }] as const),
  ["az", { g: "resource-group", n: "name" }],
  ["gh", { R: "repo" }],
  ["pulumi", { s: "stack" }],
] as [string, Record<string, string>][]);

export function longNameOf(program: string | undefined, option: string): string {
  return (option.length === 1 && LONG_NAMES.get(program ?? "")?.[option]) || option;
}

/** Other spellings of a program's subcommand. */
export const PROGRAM_ALIASES: ReadonlyMap<string, string> = new Map([
  ["npm i", "npm install"],
  ["npm add", "npm install"],
  ["npm rm", "npm uninstall"],
  ["npm remove", "npm uninstall"],
  ["pnpm i", "pnpm install"],
  ["bun i", "bun install"],
  ["pip3 install", "pip install"],
]);

/** Servers that are this machine's own shell and files, under whichever client. */
export const OWN_SERVERS = wordSet("shell bash terminal claude-code codex gemini cursor copilot");
