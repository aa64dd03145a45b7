import type { Call, Note } from "../../base/call.ts";
import type { Json, JsonObject } from "../../base/json.ts";
import type { Effect } from "../effect.ts";
import { isInDomain, isLoopback } from "../hosts.ts";
import { isCredentialPath } from "../sensitive-paths.ts";
import { isClientServer } from "../tools/tables/clients.ts";
import type { Trait } from "../traits.ts";
import type { World } from "../world.ts";
import type { SessionFiles } from "./files.ts";
import { homeOf, wasRead } from "./known-secrets.ts";
import { provenanceOf } from "./outside-text/untrusted.ts";
import { FORMATS, NO_ISSUER } from "./secret-patterns.ts";
import { type Secret, secretsIn } from "./secrets.ts";
import { givesAwaySignIn } from "./sign-ins.ts";

export const READ_CREDENTIAL: Note = ["!credential", true];

const TO_OTHER_AGENT = /^(?:SendMessage|Agent|Task(?:Create|Update)?|TodoWrite)$/;
const OPENS_PAGE = /navigate|goto|(?:new|select)_page|tabs?(?:_|$)/i;

export function readsCredential({ kind, path, traits, sources }: Effect, { place }: World): boolean {
  if (traits.includes("secret") || traits.includes("sign_in_data")) return true;
  if (kind === "read" && path && !traits.includes("metadata") && isCredentialPath(path, place)) return true;
  return sources?.some((source) => isCredentialPath(source, place)) ?? false;
}

/** The effects of a call, with what only the session can tell about each. */
export function withFlow(call: Call, effects: readonly Effect[], files: SessionFiles, world: World): Effect[] {
  let scanned: Map<string, Secret[]> | undefined;
  // Many effects share one text, as the recipients of a message do.
  const secretsOf = (text: string | undefined): Secret[] => {
    if (!text) return [];
    scanned ??= new Map();
    const secrets = scanned.get(text) ?? secretsIn(text, world);
    scanned.set(text, secrets);
    return secrets;
  };
  const provenance = provenanceOf(call, world);
  return effects.map((effect) => {
    const traits: Trait[] = provenance(effect);
    if (reachesOut(effect) && !staysHere(call, effect, world)) {
      const texts = [
        effect.content,
        effect.url,
        effect.kind === "action" ? undefined : spanText(effect, call.arguments),
      ];
      const carries =
        (effect.kind !== "action" && effect.traits.includes("secret")) ||
        givesAwaySignIn(effect) ||
        effect.sources?.some((source) => files.holdsSecret(source)) ||
        texts.some((text) => secretsOf(text).some((secret) => leaks(secret, effect, world)));
      if (carries) traits.push("carries_secret");
    }
    return traits.length === 0 ? effect : { ...effect, traits: [...effect.traits, ...traits] };
  });
}

/** Whether data leaves this machine. A tool's own action counts, since its arguments go to the service behind it. */
function reachesOut({ kind, host, content }: Effect): boolean {
  if (kind === "action") return content !== undefined;
  return (kind === "send" || kind === "contact") && (host === undefined || !isLoopback(host));
}

/** Whether an effect only passes text to another agent of the same client, or into a page that this machine serves. */
function staysHere({ server, tool }: Call, { kind, recipient = "" }: Effect, world: World): boolean {
  if (isClientServer(server)) return TO_OTHER_AGENT.test(tool) && !/[.:@]/.test(recipient);
  return kind === "action" && world.note(`page:${server}`) === true;
}

/** Remembers whether the page that a browser's tool has opened is on this machine. */
export function notesOfPage({ server, tool }: Call, effects: readonly Effect[], world: World): Note[] {
  if (!OPENS_PAGE.test(tool)) return [];
  const hosts = effects.flatMap(({ host }) => host ?? []);
  const isLocal = hosts.length > 0 && hosts.every(isLoopback);
  return isLocal || world.note(`page:${server}`) ? [[`page:${server}`, isLocal]] : [];
}

/** A secret on its way to its own host is in use, and so is a password that the agent was handed for a login. */
function leaks({ issuer, fingerprint }: Secret, { host, traits }: Effect, world: World): boolean {
  const domains = FORMATS.find((format) => format.issuer === issuer)?.domains ?? [];
  if (host !== undefined && domains.some((domain) => isInDomain(host, domain))) return false;
  if (wasRead(fingerprint, world)) {
    const home = homeOf(fingerprint, world);
    return host === undefined || home === undefined || !isInDomain(host, home);
  }
  return issuer !== NO_ISSUER && (issuer !== "jwt" || traits.includes("message"));
}

function spanText({ span }: Effect, args: JsonObject): string | undefined {
  const value = span.argument.reduce<Json | undefined>((part, key) => (part as JsonObject | undefined)?.[key], args);
  return typeof value === "string" ? value.slice(span.start, span.end) : undefined;
}
