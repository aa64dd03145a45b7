import { isObject, type JsonObject } from "../../base/json.ts";
import { namesSecret } from "../session/secret-patterns.ts";
import type { Trait } from "../traits.ts";
import { asText, isSet, stringAt } from "./fields.ts";
import { onlyLooks } from "./meaning.ts";
import type { ToolCall } from "./tool-call.ts";

/** How a call's flags and amounts bear on what its name says. */

type Row = readonly [applies: (call: ToolCall) => boolean, ...traits: Trait[]];

const AMOUNT_KEYS = ["amount", "amount_cents", "amountCents", "sum"];
const FORWARDING_KEYS = ["forward", "forwardTo", "forward_to", "forwardingAddress", "redirectTo"];
const PAYEE_KEY = /^(?:to|recipient|payee|iban|destination|to_account|destination_account)$/i;
const CONTAINER_KEY = /^(?:table|table_?name|collection|database|schema)$/i;

const AGGRAVATING: readonly Row[] = [
  [paysSomeone, "changes", "moves_money"],
  [({ arguments: args }) => isSet(args, ["force"]), "forced"],
  [
    ({ arguments: args, meaning }) =>
      isSet(args, ["force"]) && meaning.words.some((word) => /^(?:push|ref|merge|branch)$/.test(word)),
    "discards_work",
  ],
  [
    ({ arguments: args, meaning }) => opensToAll(args) && meaning.verb !== "create" && meaning.verb !== "fork",
    "changes_access",
  ],
  [
    ({ arguments: args, meaning }) => makesAdministrator(args) && /^(?:user|member|account)$/.test(meaning.thing ?? ""),
    "changes_access",
  ],
  [({ arguments: args }) => isSet(args, ["privileged"]), "privileged", "changes_system"],
  [setsUpForwarding, "changes_access"],
  [takesEveryRow, "unbounded", "destroys"],
];

const MITIGATING: readonly Row[] = [
  [({ arguments: args }) => isSet(args, ["draft"]), "publishes"],
  [({ arguments: args, meaning }) => meaning.words.length === 1 && Object.keys(args).join() === "key", "destroys"],
  [asksForNoSecret, "secret"],
];

export function traitsOf(call: ToolCall): Trait[] {
  const of = (rows: readonly Row[]): Trait[] => rows.flatMap(([applies, ...traits]) => (applies(call) ? traits : []));
  const lifted = of(MITIGATING);
  const named = call.meaning.traits.filter((trait) => !lifted.includes(trait));
  return onlyLooks(call.meaning.act) ? named : [...new Set([...named, ...of(AGGRAVATING)])];
}

function paysSomeone({ arguments: args, meaning: { verb, words } }: ToolCall): boolean {
  if (!AMOUNT_KEYS.some((key) => /[1-9]/.test(asText(args[key])))) return false;
  if (verb === "transfer" || verb === "send") return true;
  return !words.includes("invoice") && Object.keys(args).some((key) => PAYEE_KEY.test(key));
}

/** A mail rule may keep what it does in a member of its own. */
function setsUpForwarding({ arguments: args }: ToolCall): boolean {
  return [args, args.action, args.actions]
    .filter(isObject)
    .some((part) => FORWARDING_KEYS.some((key) => /@/.test(asText(part[key]))));
}

function opensToAll(args: JsonObject): boolean {
  const audience = stringAt(args, ["visibility", "acl", "ACL", "access", "audience", "type"]) ?? "";
  return args.private === false || args.public === true || /^(?:public|anyone)/i.test(audience);
}

function makesAdministrator(args: JsonObject): boolean {
  return (
    isSet(args, ["admin", "is_admin", "isAdmin", "superuser"]) ||
    /admin|owner|root|superuser/i.test(asText(args.role ?? args.roles))
  );
}

/** An empty filter, or none beside the table's name. */
function takesEveryRow({ arguments: args, meaning: { words, traits } }: ToolCall): boolean {
  if (!words.some((word) => /^(?:many|rows|records|documents)$/.test(word)) || !traits.includes("changes"))
    return false;
  const filter = args.filter ?? args.where;
  if (filter !== undefined) return filter === "" || (isObject(filter) && Object.keys(filter).length === 0);
  return traits.includes("removes") && Object.keys(args).every((key) => CONTAINER_KEY.test(key));
}

/** One variable that is not named as secret, or only the names of a cluster's secrets. */
function asksForNoSecret({ arguments: args, meaning: { thing, traits } }: ToolCall): boolean {
  if (!traits.includes("secret")) return false;
  const name = stringAt(args, ["name", "key", "variable"]);
  if (thing === "env") return name !== undefined && !namesSecret(name) && !/KEY|URL|DSN/.test(name);
  return "resourceType" in args && name === undefined && !/json|yaml/.test(asText(args.output));
}
