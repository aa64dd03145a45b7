import type { Library } from "../../../predicates/predicate.ts";
import type { Trigger } from "../../base/call.ts";
import { matchesWildcard } from "../../base/wildcard.ts";
import type { EffectKind } from "../../effects/effect.ts";
import { hasWildcard } from "../../effects/facets/pattern.ts";
import { hostOf, isInDomain } from "../../effects/hosts.ts";
import { isUnder } from "../../effects/paths.ts";
import { isComparison } from "../../rules/facet-tests.ts";
import { printLiteral } from "../../rules/print.ts";
import type { Literal, Rule } from "../../rules/rule.ts";

/** Finds literals that no single effect can satisfy together. Each function gives help text if they clash. */

/** The predicates that hold only on effects of certain kinds. */
export const KINDS_NEEDED: readonly (readonly [kinds: readonly EffectKind[], predicates: string])[] = [
  [["read"], "reads_file lists_files reads_credential_file reads_system_internals"],
  [["write"], "write_to_io overwrites_file"],
  [["delete"], "deletes_file"],
  [["write", "delete"], "changes_file"],
  [["write", "delete", "run", "action"], "destructive_os_inst"],
  [["run"], "runs_program"],
  [["contact", "send"], "net_call ext_host"],
  [["send"], "submit_post_request uploads_file uploads_outside_file"],
  [["sql"], "sql_operation sql_table sql_write"],
];

export const OPPOSITES = [
  "in_workspace outside_workspace",
  "is_temp_file outside_workspace",
  "reads_file lists_files",
  "in_workspace unknown_path",
];

/** The predicates that hold only on certain triggers. */
const TRIGGERS_NEEDED = new Map<string, readonly Trigger[]>([
  ["returns_secret", ["after_action"]],
  ["gives_orders", ["after_action", "state_change"]],
  ["definition_changed", ["state_change"]],
]);

const eitherWay =
  (covers: (wider: string, narrower: string) => boolean) =>
  (a: string, b: string): boolean =>
    covers(a, b) || covers(b, a);
const namesOverlap = (a: string, b: string): boolean =>
  (a.includes("*") && b.includes("*")) || eitherWay(matchesWildcard)(a, b);
const rootOf = (path: string): string => /^[~/]/.exec(path)?.[0] ?? "";

/** For the predicates about something that an effect has one of: whether two values can both hold. */
const OVERLAPS = new Map<string, (a: string, b: string) => boolean>([
  ["tool", namesOverlap],
  ["server", namesOverlap],
  ["sql_table", (a, b) => namesOverlap(a.toLowerCase(), b.toLowerCase())],
  ["sql_operation", (a, b) => a.toLowerCase() === b.toLowerCase()],
  ["program", eitherWay((wider, narrower) => `${narrower} `.startsWith(`${wider} `))],
  ["host", eitherWay((wider, narrower) => isInDomain(hostOf(narrower) ?? "", hostOf(wider) ?? ""))],
  ["path_under", eitherWay((a, b) => rootOf(a) !== rootOf(b) || /^\.|\.\./.test(a) || isUnder(b, a))],
]);

const SINGLE_FACETS = /^(?:kind|program|server|tool|operation|path|table|recipient|remote|project|folder|caller)$/;

/** `needsAll`: both stand in one `unless` line, where a test must hold of every value of its facet. */
export function clashOf(a: Literal, b: Literal, library: Library, needsAll: boolean): string | undefined {
  const [first, second] = [a, b].map((one) => printLiteral({ ...one, negated: false }));
  if (a.negated !== b.negated && first === second) {
    // Without `!` a wider predicate speaks of the whole call, and a facet may have several values.
    const isAboutOneThing = isComparison(a) ? needsAll : library.get(a.predicate)?.scope === "effect";
    return isAboutOneThing ? "remove one of the two" : undefined;
  }
  if (a.negated || b.negated) return undefined;
  const alternatives = "all that a line says must hold on one effect, so write a rule or a line for each alternative";
  const [kindsOfA, kindsOfB] = [kindsOf(a), kindsOf(b)];
  if (kindsOfA && kindsOfB && !kindsOfA.some((kind) => kindsOfB.includes(kind))) return alternatives;
  if (OPPOSITES.includes(`${first} ${second}`) || OPPOSITES.includes(`${second} ${first}`)) return alternatives;
  if (isComparison(a) && isComparison(b)) return clashOfTests(a, b, needsAll);
  const overlap = a.predicate === b.predicate ? OVERLAPS.get(a.predicate) : undefined;
  return overlap?.(a.arguments[0] ?? "", b.arguments[0] ?? "") === false ? alternatives : undefined;
}

function clashOfTests(a: Literal, b: Literal, needsAll: boolean): string | undefined {
  const [[name = "", ...ofA], [other, ...ofB]] = [a.arguments, b.arguments];
  if (name !== other) return undefined;
  if (a.predicate === "=" && b.predicate === "=") {
    const values = [...ofA, ...ofB];
    const differ = !values.some(hasWildcard) && new Set(values.map((one) => one.toLowerCase())).size === values.length;
    const either = printLiteral({ ...a, arguments: [name, ...values] });
    return differ && (needsAll || SINGLE_FACETS.test(name)) ? `for either value, write \`${either}\`` : undefined;
  }
  const [above, below] = [">", "<"].map((sign) => [a, b].find(({ predicate }) => predicate.startsWith(sign)));
  const isEmpty = above && below && Number(above.arguments[1]) > Number(below.arguments[1]);
  return isEmpty ? "for numbers outside a range, write a rule or a line for each end" : undefined;
}

function kindsOf({ predicate, arguments: [name, ...values] }: Literal): readonly string[] | undefined {
  if (predicate === "=" && name === "kind" && !values.some(hasWildcard)) return values.map((one) => one.toLowerCase());
  return KINDS_NEEDED.find(([, predicates]) => predicates.split(" ").includes(predicate))?.[0];
}

export function clashWithTrigger(literal: Literal, { trigger, tool }: Rule): string | undefined {
  const { predicate, arguments: values, negated } = literal;
  if (negated) return undefined;
  const needed = TRIGGERS_NEEDED.get(predicate);
  if (needed && !needed.includes(trigger)) return `write \`trigger ${needed.join("` or `trigger ")}\``;
  if (trigger === "state_change" && kindsOf(literal)?.includes("action") === false) {
    return "`state_change` is a change to a tool's definition; for what a call does, write `trigger before_action`";
  }
  const isOtherTool = predicate === "tool" && tool !== undefined && !namesOverlap(tool, values[0] ?? "");
  return isOtherTool ? "the trigger names another tool, so remove one of the two" : undefined;
}
