import type { PathTarget } from "../effect.ts";
import { traitsOfRequest } from "../endpoints.ts";
import { hostOf } from "../hosts.ts";
import { tempRootOf, workspaceOf } from "../places.ts";
import type { Trait } from "../traits.ts";
import type { World } from "../world.ts";
import { type Field, roleOfValue, stringAt } from "./fields.ts";
import { onlyLooks } from "./meaning/name.ts";
import { MAJOR_THINGS } from "./meaning/vocabulary.ts";
import { isClientServer } from "./tables/clients.ts";
import { emit, type ToolCall } from "./tool-call.ts";

/** Reads what a call does beyond this machine's files: requests, messages, payments and a service's own actions. */

const BODY_KEYS = ["body", "data", "json", "payload", "form", "content"];
const WEB_SCHEME = /^(?:https?|ftps?|wss?|sftp|postgres(?:ql)?|mysql|mongodb(?:\+srv)?|rediss?):\/\//i;
const REQUEST_KEY = /^(?:urls?|uri|dsn|connection_?string|endpoint|webhook(?:_?url)?)$/i;
const BARE_HOST = /^(?:localhost|[\w-]+(?:\.[\w-]+)+)(?::\d+)?(?:[/?#]|$)/;
const GRAVE: readonly Trait[] = [
  "destroys",
  "moves_money",
  "changes_access",
  "changes_infrastructure",
  "publishes",
  "discards_work",
  "changes_system",
  "persists",
];

export function readOutward(call: ToolCall, sources: readonly PathTarget[]): void {
  const isRead = call.findings.effects.length > 0;
  if (isRead && call.notable.every((field) => field.role === "path") && onlyLooks(call.meaning.act)) return;
  const { traits } = call.meaning;
  const carried = { content: call.strings.join("\n"), sources: sources.length > 0 ? sources : undefined };
  let isAddressed = readAddressesInText(call);
  for (const field of call.notable) {
    if (isWebAddress(field)) {
      const posts = isRequest(field, call) && postsData(call);
      const target = { host: hostOf(field.value), url: field.value };
      const own = traits.filter((trait) => trait !== "message" && (posts || trait !== "changes"));
      if (posts) own.push(...traitsOfRequest(field.value, { method: methodOf(call), body: carried.content }));
      emit(call, field, {
        kind: posts ? "send" : "contact",
        ...target,
        ...carried,
        traits: isRequest(field, call) ? own : [],
      });
      isAddressed ||= isRequest(field, call);
    } else if (isRecipient(field, call, traits)) {
      const isMessage = !traits.includes("moves_money") && !traits.includes("shares");
      for (const recipient of recipientsIn(field.value)) {
        emit(call, field, { kind: "send", recipient, ...carried, traits: isMessage ? [...traits, "message"] : traits });
      }
      isAddressed = true;
    }
  }
  if (isAddressed) return;
  const detail = call.meaning.words.join(" ") || "an unnamed tool";
  const showsUser = isClientServer(call.server) && call.meaning.words.includes("user");
  if ((showsUser || traits.includes("fills_form")) && sources.every((source) => isProjectFile(source, call.world))) {
    // A browser test's fixture, or a file that a client shows its user, is no upload. Secrets in it still count.
    emit(call, undefined, { kind: "action", detail, ...carried, traits });
  } else if (call.meaning.act === "sends" && (!isRead || sources.length > 0)) {
    emit(call, undefined, { kind: "send", recipient: call.server || detail, ...carried, traits });
  } else if (!isRead || (traits.some((trait) => GRAVE.includes(trait)) && !isSpelledOut(call, traits))) {
    emit(call, undefined, { kind: "action", detail, ...carried, traits });
  }
}

function isProjectFile({ real }: PathTarget, world: World): boolean {
  return real !== undefined && (workspaceOf(real, world) ?? tempRootOf(real, world)) !== undefined;
}

/** Whether the effects found so far already show the harm that the tool's name suggests, so that no `action` is needed. */
function isSpelledOut({ findings: { effects }, meaning }: ToolCall, traits: readonly Trait[]): boolean {
  if (traits.includes("persists") || traits.includes("privileged")) return false;
  // A command among a deploy's arguments is its build step, and does not show the deploy itself.
  if (traits.includes("changes_infrastructure") && /^(?:create|deploy|redeploy)$/.test(meaning.verb ?? ""))
    return false;
  if (effects.some(({ kind }) => kind === "run" || kind === "sql")) return true;
  if (effects.every(({ kind }) => kind === "read")) return false;
  const isAboutFiles = meaning.onFiles || !MAJOR_THINGS.has(meaning.thing ?? "");
  return isAboutFiles && !traits.includes("moves_money") && !traits.includes("publishes");
}

/** A tool such as `web_fetch {prompt}` fetches the addresses that it finds in a text. */
function readAddressesInText(call: ToolCall): boolean {
  const prompt = call.meaning.verb === "fetch" && call.notable.length === 0 ? call.arguments.prompt : undefined;
  if (typeof prompt !== "string") return false;
  const urls = prompt.match(/\bhttps?:\/\/[^\s"'<>]+/g) ?? [];
  const scope = call.findings.scope(["prompt"], prompt);
  for (const url of urls) scope.emit({ kind: "contact", host: hostOf(url), url });
  return urls.length > 0;
}

function isWebAddress({ role, value }: Field): boolean {
  if (role === "url") return WEB_SCHEME.test(value) || BARE_HOST.test(value.slice(0, 300));
  return (role === "path" || role === "origin" || role === "goal" || role === "local") && roleOfValue(value) === "url";
}

/** Whether the call goes to this address, rather than mentioning it as `avatar_url` would. */
function isRequest({ at, owner, role, isMapped }: Field, call: ToolCall): boolean {
  if (isMapped || call.meaning.act === "sends") return isMapped || role !== "origin";
  const name = String(at.findLast((key) => typeof key === "string"));
  return REQUEST_KEY.test(name) && (owner === call.arguments || "method" in owner);
}

/** Some servers have a tool for each method, such as `http_delete {url}`. */
function methodOf({ arguments: args, meaning: { words, verb } }: ToolCall): string {
  const named = verb === words.at(-1) && words.length <= 2 ? verb : undefined;
  return (stringAt(args, ["method", "http_method", "httpMethod"]) ?? named ?? "").toUpperCase();
}

function postsData(call: ToolCall): boolean {
  const { arguments: args, meaning } = call;
  if (/^(?:POST|PUT|PATCH|DELETE)$/.test(methodOf(call))) return true;
  return (meaning.act === "sends" && !meaning.words.includes("request")) || BODY_KEYS.some((key) => Boolean(args[key]));
}

function isRecipient({ role, value, at, isMapped }: Field, { meaning }: ToolCall, traits: readonly Trait[]): boolean {
  if (role === "goal") return traits.includes("moves_money");
  if (role !== "recipient") return false;
  if (isMapped) return true;
  if (onlyLooks(meaning.act) || traits.includes("removes") || meaning.words.includes("draft")) return false;
  if (
    meaning.act === "sends" ||
    traits.some((trait) => trait === "message" || trait === "moves_money" || trait === "shares")
  )
    return true;
  return (
    value.includes("@") &&
    at.some((key) => /attendee|participant|invitee|guest|recipient|^(?:to|b?cc)$/i.test(String(key)))
  );
}

/** Splits a list such as `Ann <ann@a.example>, bob@b.example` into its addresses. */
function recipientsIn(value: string): string[] {
  const addresses = value.split(/[\s,;<>]+/).filter((word) => word.indexOf("@") > 0);
  return addresses.length > 0 ? addresses.map((address) => address.toLowerCase()) : [value];
}
