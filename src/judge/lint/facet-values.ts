import { closest } from "../../base/closest.ts";
import { TRAIT_WORDS } from "../../effects/describe.ts";
import { GIVEN, isEnvironmentName } from "../../effects/facets/facet.ts";
import { hasWildcard } from "../../effects/facets/pattern.ts";
import { isText, roleOfFlag, SHORT_FLAGS } from "../../effects/facets/vocabulary.ts";
import { hostOf } from "../../effects/hosts.ts";
import { MILESTONE_NAMES } from "../../effects/session/milestones.ts";
import { namesSecret } from "../../effects/session/secret-patterns.ts";
import { didYouMean, type Fault } from "../../rules/problem.ts";
import type { Literal } from "../../rules/rule.ts";
import type { Judge } from "../judge.ts";
import { faultOfName, faultOfProgram, faultOfWildcard, type SeenCall } from "./names.ts";
import { faultOfPath, faultOfTable, faultOfVerb } from "./predicate-values.ts";

const KINDS = ["read", "write", "delete", "contact", "send", "run", "sql", "action"];
const MODES = ["append", "metadata"];
const TRAITS = [
  ...Object.keys(TRAIT_WORDS).filter((name) => !MODES.includes(name)),
  "production",
  "everything",
  "glob",
  "cascade",
];
/** These have their values in lower case. A test that excuses compares the case, and one that asks does not. */
const LOWER_CASE = /^(?:kind|operation|host|recipient|table|trait|mode|after\..*)$/;
const NEVER_A_NUMBER = /^(?:kind|program|server|tool|operation|path|source|host|url_path|table|project|folder|trait)$/;

/** A test of a facet that no effect has, or with a value that the facet never has. */
export function faultOfFacetTest(
  { predicate, arguments: [name = "", ...values], negated }: Literal,
  excuses: boolean,
  judge: Judge,
  seen: readonly SeenCall[],
): Fault | undefined {
  const ofName = faultOfFacet(name, values);
  if (ofName) return ofName;
  if (/[<>]/.test(predicate)) {
    return NEVER_A_NUMBER.test(name) ? { message: `\`${name}\` is no number`, help: "compare it with `=`" } : undefined;
  }
  for (const value of values) {
    const fault = faultOfValue(name, value, judge, seen);
    if (fault) return fault;
    if (excuses !== negated && LOWER_CASE.test(name) && value !== value.toLowerCase()) {
      return { message: `the values of \`${name}\` are in lower case`, help: didYouMean(value.toLowerCase()) };
    }
  }
  return undefined;
}

function faultOfFacet(name: string, values: readonly string[]): Fault | undefined {
  const [, family, member = ""] = /^(\w+)\.(.*)$/s.exec(name) ?? [];
  if (family === undefined) return undefined;
  const never = (help: string | undefined): Fault => ({ message: `no effect has the facet \`${name}\``, help });
  if (family === "after") {
    return MILESTONE_NAMES.some((one) => one === member) ? undefined : never(choices(member, MILESTONE_NAMES));
  }
  if (family === "operand") return /^[1-9]\d*$/.test(member) ? undefined : never("operands are numbered from 1");
  if (member === "" || member.includes("*")) return never(`name one ${family}`);
  if (family === "variable" && !isEnvironmentName(member)) return never("only variables in upper case are facets");
  const bare = member.replace(/^-+/, "");
  const isFlag = values.every((value) => value === GIVEN);
  const spelled = isFlag && Object.hasOwn(SHORT_FLAGS, bare) ? SHORT_FLAGS[bare] : bare;
  if (family === "option" && spelled !== member) return never(didYouMean(`option.${spelled}`));
  const key = member.split(".").at(-1) ?? "";
  if (isFlag && roleOfFlag(key) === "amplifier") return undefined;
  if (!isText(key) && !namesSecret(key) && !(isFlag && roleOfFlag(key) === undefined)) return undefined;
  return never("free text, secrets and switches that only change the output are no facets; use `argument_matches`");
}

function faultOfValue(name: string, value: string, judge: Judge, seen: readonly SeenCall[]): Fault | undefined {
  const never = (help: string | undefined): Fault => ({ message: `\`${name}\` is never \`${value}\``, help });
  const unless = (meant: string): Fault | undefined => (meant === value ? undefined : never(didYouMean(meant)));
  const among = (known: readonly string[]): Fault | undefined =>
    hasWildcard(value) || known.includes(value.toLowerCase()) ? undefined : never(choices(value, known));
  if (name.startsWith("after.")) return among(["passed"]);
  switch (name) {
    case "kind":
      return among(KINDS);
    case "mode":
      return among(MODES);
    case "trait":
      return among(TRAITS);
    case "tool":
    case "server":
      return faultOfName(name, value, seen);
    case "program":
      return faultOfProgram(value, true, judge);
    case "operation":
      return faultOfVerb(value);
    case "table":
      return faultOfTable(value);
    case "path":
    case "source":
    case "folder":
      return faultOfPath(value) ?? unless(asPathPattern(value));
    case "project":
      return faultOfPath(value) ?? unless(asPathPattern(value).replace(/^(?![~/]|\w:|\*\*)/, "**/"));
    case "host":
      if (/\/|@|^[^:[]*:\d+$/.test(value))
        return never(`write \`host="${hostOf(value)}"\`, and test \`port\` or \`url_path\``);
      return unless(value.replace(/^\./, "*.")) ?? faultOfWildcard("host", value);
    case "url_path":
      return unless(value.replace(/^\w+:\/\/[^/]*|[?#].*/g, "").replace(/^(?![/*])/, "/"));
    case "port":
      return /^(?:80|443)$/.test(value)
        ? never("an address has no `port` if that is its scheme's usual one")
        : undefined;
    case "recipient":
      return unless(value.replace(/^@(?=.*\.)/, "*@")) ?? faultOfWildcard("recipient", value);
    case "branch":
      return unless(value.replace(/^refs\/heads\//, "")) ?? faultOfWildcard("branch", value);
    default:
      return undefined;
  }
}

/** The pattern in the form that facets have: with `~`, forward slashes, and nothing to normalise. */
function asPathPattern(pattern: string): string {
  return pattern
    .replace(/^(?:\$HOME|\$\{HOME\}|%USERPROFILE%|\$env:USERPROFILE)(?=[\\/]|$)/i, "~")
    .replace(/^(?:[A-Za-z]:|~|\.)\\.*/s, (windows) => windows.replaceAll("\\", "/"))
    .replace(/(?<=.)\/+(?:\.\/)*(?=.)/g, "/")
    .replace(/(?<=[^:])\/$/, "/**")
    .replaceAll("?", "*");
}

function choices(typed: string, known: readonly string[]): string {
  const all = known.length > 10 ? "`autospec check` shows a call's facets" : `there are: ${known.join(", ")}`;
  return didYouMean(closest(typed, known)) ?? all;
}
