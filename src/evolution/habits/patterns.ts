import { groupBy } from "../../base/group-by.ts";
import type { Facet } from "../../effects/facets/facet.ts";
import { DIGIT, fixedStart, kindOfValue, literally } from "../../effects/facets/pattern.ts";
import { isLoopback } from "../../effects/hosts.ts";
import { isUnder } from "../../effects/paths.ts";
import { wordsOf } from "../../effects/tools/words.ts";
import type { Sample } from "./evidence.ts";
import {
  isDomain,
  isOneOfAKind,
  isPublicMail,
  isRoomyFolder,
  isSharedFolder,
  isSharedRoute,
  ownDomainOf,
} from "./shared-places.ts";
import { isBare, stemOf, type Widened, widen } from "./widen.ts";

/** How many different approvals it takes to widen, and to free anything at all. */
export const APPROVALS_NEEDED = 3;

/** What a pattern adds to the cost of a habit, so that the solver prefers two narrow habits to one wide one. */
const WIDTH = { stem: 1, bare: 5, deep: 7 };

export interface Pattern {
  readonly text: string;
  readonly width: number;
}

/** What the rest of a habit says, which decides how far one facet may widen. */
export interface Surroundings {
  readonly samples: readonly Sample[];
  readonly isPlace: boolean;
  /** The other facets narrow the act enough for this one to be any name. */
  readonly isAnchored: boolean;
  hasTrait(trait: string): boolean;
}

/** The narrowest pattern over a facet's approved values, unless that would reach too far. */
export function safePattern(name: string, values: readonly string[], around: Surroundings): Pattern | undefined {
  if (/^(?:project|folder|port|caller|selected)$/.test(name)) return undefined;
  if (name === "recipient" || values.every(isAddress)) return recipientPattern(values, around);
  const widened = widen(values, kindOfValue(name));
  if (!widened || hasOutlier(values, widened) || !isSafe(name, values, widened, around)) return undefined;
  const { pattern, rest } = widened;
  const width = pattern.includes("**") ? WIDTH.deep : rest.some(isBare) ? WIDTH.bare : WIDTH.stem;
  const keepsNumber = width === WIDTH.stem && kindOfValue(name) === "name" && isDestructive(around);
  return { text: keepsNumber ? numbered(pattern, values) : pattern, width };
}

const isDestructive = (around: Surroundings): boolean => around.hasTrait("destroys");

/** `events_2023` and `events_2024` say nothing about `events_archive`, unless their stem says that all are throw-away. */
function numbered(pattern: string, values: readonly string[]): string {
  const start = fixedStart(pattern);
  const isNumbered = values.every((value) => /^\d+(?![\da-z])/i.test(value.slice(start.length)));
  if (!isNumbered || SCRATCH_WORD.test(pattern)) return pattern;
  return literally(start) + DIGIT + pattern.slice(literally(start).length);
}

export function isSafe(name: string, values: readonly string[], widened: Widened, around: Surroundings): boolean {
  if (name === "path" || name === "source") return isSafePath(name, values, widened, around);
  if (name === "host" || name === "remote") return isSafeHost(values, widened, around);
  if (name === "url_path") {
    const hosts = around.samples.flatMap(({ facets }) => facets.get("host")?.values ?? []);
    return !hosts.some((host) => isSharedRoute(host, widened.root));
  }
  return isSafeName(name, values, widened, around);
}

/** A folder that has a habit of its own is not widened to its parent for the sake of one neighbour. */
function hasOutlier(values: readonly string[], { root, rest }: Widened): boolean {
  if (rest.length === 1 && !rest[0]?.includes("**")) return false;
  const children = [...groupBy(values, (value) => value.slice(root.length + 1).split("/")[0] ?? "").values()];
  return children.length < APPROVALS_NEEDED && children.some((inside) => inside.length >= APPROVALS_NEEDED);
}

function isSafePath(name: string, values: readonly string[], { root, rest }: Widened, around: Surroundings): boolean {
  if (isSharedFolder(root) || values.some(isOneOfAKind)) return false;
  const last = rest.at(-1) ?? "";
  const picksByName = last.includes("\\*") ? !rest.some(isBare) : !isBare(last) || !isBare(rest[0] ?? "");
  if (picksByName) return true;
  const goesDeep = rest.length > 1 || last.includes("**") || around.hasTrait("recursive") || around.hasTrait("glob");
  const projects = around.samples.flatMap(({ facets }) => facets.get("project")?.values ?? []);
  if (name === "source" && projects.every((project) => project === root)) return true;
  if (projects.some((project) => isUnder(project, root))) return !goesDeep && last !== "*";
  return !(goesDeep && isRoomyFolder(root));
}

function isSafeHost(hosts: readonly string[], { pattern }: Widened, around: Surroundings): boolean {
  const [first = "", ...parents] = pattern.split(".");
  if (hosts.some((host) => /^[\d.]+$|^\[/.test(host)) || parents.some((label) => label.includes("*"))) return false;
  const domains = new Set(hosts.map(ownDomainOf));
  if (parents.length > 0 && (domains.size > 1 || domains.has(undefined))) return false;
  // Names like `acme` and `acme-ops` are one customer's at a service that others use too.
  if (!isBare(first)) return isSeries(hosts, pattern);
  return parents.length > 0 && !around.isPlace;
}

const SCRATCH_WORD =
  /(?:^|[^a-z])(?:dev|test|tmp|temp|scratch|staging|stage|preview|pr|feat|feature|sandbox|demo|ci|review|qa|e2e)(?:[^a-z]|$)/i;

/** Whether the names are numbered, or say that they are throw-away. */
function isSeries(values: readonly string[], pattern: string): boolean {
  const start = pattern.indexOf("*");
  return SCRATCH_WORD.test(pattern) || values.every((value) => /^[^a-z]*\d/i.test(value.slice(start)));
}

const SETTING_TRAITS = ["changes_system", "changes_access"];

function isSafeName(name: string, values: readonly string[], widened: Widened, around: Surroundings): boolean {
  const { pattern, root, rest } = widened;
  // What follows `://` is a bucket or a server, and so a place.
  const [, authority = ""] = /:\/\/([^/]*)/.exec(pattern) ?? [];
  if (authority.includes("*") || (root === "" && values.some((value) => value.includes("://")))) return false;
  if (/^[~/]/.test(pattern) && isSharedFolder(root)) return false;
  if (pattern.includes("://") && isSharedRoute(authority, root.split("/").slice(3).join("/"))) return false;
  if (root === "" && (dropsScratchWord(values, pattern, around) || areQuantities(values))) return false;
  const hasBarePart = rest.some((part) => part.split(/[\s:,;@=&|(){}"']/).some(isBare));
  if (around.isPlace) return !hasBarePart && (isSeries(values, pattern) || namesTheObject(name, around.samples));
  if (root !== "" || !hasBarePart || around.hasTrait("discards_work")) return true;
  if (name === "table" || name === "code") return values.length > 1 && values.every(differsInNumbers(values));
  // In `pod/web` the first name says what kind of thing it is.
  if (pattern.includes("**") || rest.slice(0, -1).some(isBare)) return false;
  // A port or a user is no throw-away thing just because it is a number.
  if (values.every((value) => /^\d{1,5}$/.test(value)) && SETTING_TRAITS.some(around.hasTrait)) return false;
  return around.isAnchored || /\.\w+$/.test(pattern) || values.every(isMadeUpByMachine);
}

/** Quantities such as `$1,200` or `5Gi` that were not read as numbers. A star in their place would be any amount. */
function areQuantities(values: readonly string[]): boolean {
  const [form = "", other] = new Set(values.map((value) => value.replace(/\d+(?:,\d{3})*(?:\.\d\d?)?/, "0")));
  return other === undefined && /^(?:(?:[$\u20ac\u00a3\u00a5]|[A-Z]{3} )0|0 ?[a-zA-Z%]{1,7})$/.test(form);
}

/** Whether each name says that it is throw-away, while neither the pattern nor the place of the act does. */
function dropsScratchWord(values: readonly string[], pattern: string, { samples }: Surroundings): boolean {
  if (values.length < 2 || SCRATCH_WORD.test(pattern) || !values.every((one) => SCRATCH_WORD.test(one))) return false;
  const isPlace = (name: string, { role }: Facet): boolean =>
    name === "host" || (role === "place" && name !== "project" && name !== "folder");
  const isForTrials = (place: string): boolean =>
    !values.includes(place) && (SCRATCH_WORD.test(place) || isLoopback(place));
  return !samples.every(({ facets }) =>
    [...facets].some(([name, facet]) => isPlace(name, facet) && facet.values.every(isForTrials)),
  );
}

/** In `delete-stack --stack-name NAME` the stack is what is deleted, and not where that happens. */
function namesTheObject(name: string, [sample]: readonly Sample[]): boolean {
  const act = [...(sample?.facets ?? [])]
    .filter(([other]) => /^(?:program|tool|operand\.[12])$/.test(other))
    .flatMap(([, { values }]) => values.flatMap(wordsOf));
  return /^(?:option|argument)\./.test(name) && wordsOf(name).some((word) => word.length > 1 && act.includes(word));
}

function differsInNumbers([first = ""]: readonly string[]): (value: string) => boolean {
  return (value) => value.replace(/\d+/g, "0") === first.replace(/\d+/g, "0");
}

function isMadeUpByMachine(value: string): boolean {
  return /^\d+$|^(?=.*\d)[\da-f-]{6,}$|^(?=(?:.*\d){3})[\w-]{8,}$/i.test(value);
}

function isAddress(value: string): boolean {
  const domain = /^[^@\s/:]+@([^@\s/:]+\.[a-z]+)$/i.exec(value)?.[1];
  return domain !== undefined && isDomain(domain);
}

/** Colleagues share a domain. Accounts that only look alike belong to different people. */
function recipientPattern(values: readonly string[], around: Surroundings): Pattern | undefined {
  if (around.hasTrait("moves_money") && !values.every(isAddress)) return undefined;
  if (values.every(isAddress)) {
    const [domain = "", other] = new Set(values.map((value) => value.slice(value.indexOf("@") + 1)));
    if (other !== undefined || isPublicMail(domain.toLowerCase())) return undefined;
    if (!isDestructive(around)) return { text: `*@${literally(domain)}`, width: WIDTH.bare };
    // Here the address is what is removed, and a domain is all of a company's people.
    const text = widen(values, "name")?.pattern ?? "*";
    return /^\p{L}{2}/u.test(text) ? { text, width: WIDTH.stem } : undefined;
  }
  const pattern = widen(values, "name")?.pattern ?? "";
  return /^#\p{L}.*[-_]\*$/u.test(pattern) ? { text: pattern, width: WIDTH.stem } : undefined;
}

/** Ways to sort a facet's values into families that may each have a pattern, coarsest first. */
export function familiesOf(name: string, values: readonly string[]): ((value: string) => string)[] {
  if (kindOfValue(name) === "host") return [(host) => ownDomainOf(host) ?? host, stemOf, String];
  if (values.some(isAddress)) return [(value) => value.slice(value.indexOf("@") + 1), stemOf, String];
  const split = values.map((value) => value.split("/"));
  const [first = []] = split;
  const depth = first.findIndex((part, index) => split.some((names) => names[index] !== part));
  const lastOf = (value: string): string => value.slice(value.lastIndexOf("/") + 1);
  return [
    (value) => value.split("/").slice(0, -1)[depth < 0 ? first.length : depth] ?? "",
    (value) => stemOf(lastOf(value)),
    (value) => /\.\w+$/.exec(value)?.[0] ?? "",
    (value) => value.replace(/\d+/g, "0"),
    String,
  ];
}
