import type { Call } from "../../base/call.ts";
import { isObject, type Json, type JsonObject } from "../../base/json.ts";
import { readCall } from "../read.ts";
import type { World } from "../world.ts";
import { fingerprintOf, MIN_SECRET_CHARS } from "./known-secrets.ts";
import { NO_ISSUER, namesSecret } from "./secret-patterns.ts";
import { maskOf, maskText, type Secret } from "./secrets.ts";

type Spared = (secret: Secret) => boolean;

/** Trying to mask one secret costs one more reading of the call. */
const MAX_TRIED_SECRETS = 16;

/** A copy of `value` in which each secret is replaced by its fingerprint, or `value` itself if it holds none. */
export function maskSecrets<Value extends Json>(value: Value, world: World): Value {
  return mask(value, "", world) as Value;
}

/**
 * A call's arguments, masked as far as the call still has the same effects. A password that is also the name of the
 * folder to be deleted stays, since a person must see what they approve.
 */
export function maskArguments(call: Call, world: World): JsonObject {
  const masked = maskSecrets(call.arguments, world);
  if (masked === call.arguments) return masked;
  const original = outlineOf(call, call.arguments, world);
  if (outlineOf(call, masked, world) === original) return masked;

  const maskExcept = (spared: Spared): JsonObject => mask(call.arguments, "", world, spared) as JsonObject;
  const all = new Set<string>();
  maskExcept(({ fingerprint }) => Boolean(all.add(fingerprint)));
  const hidden = new Set<string>();
  const isShown: Spared = ({ fingerprint, issuer }) => issuer === NO_ISSUER && !hidden.has(fingerprint);
  for (const fingerprint of [...all].slice(0, MAX_TRIED_SECRETS)) {
    hidden.add(fingerprint);
    if (outlineOf(call, maskExcept(isShown), world) !== original) hidden.delete(fingerprint);
  }
  return maskExcept(isShown);
}

/** What a call does, without the data that it carries. A secret sent as a subdomain is such data. */
function outlineOf(call: Call, args: JsonObject, world: World): string {
  const { effects } = readCall({ ...call, arguments: args }, world);
  const withoutTokens = (text: string | undefined): string | undefined =>
    text && maskText(text, world, ({ issuer }) => issuer === NO_ISSUER);
  return JSON.stringify(
    effects.map(({ kind, traits, program, path, host, recipient, remote, sql, sources = [] }) => [
      [kind, traits, remote, sql, host?.split(".").slice(-2)],
      [program, path?.absolute, recipient, ...sources.map((source) => source.absolute)].map(withoutTokens),
    ]),
  );
}

function mask(value: Json | undefined, key: string, world: World, spared?: Spared): Json | undefined {
  if (typeof value === "string") {
    const masked = maskText(value, world, spared);
    return isNamedSecret(key, masked) ? maskWhole(masked, world, spared) : masked;
  }
  if (typeof value === "number") {
    const digits = String(value);
    const masked = digits.length < MIN_SECRET_CHARS && /token$/i.test(key) ? digits : mask(digits, key, world, spared);
    return masked === digits ? value : masked;
  }
  if (Array.isArray(value)) {
    // In a list of arguments, `--password` names the next one.
    const items = value.map((item, index) => {
      const before = value[index - 1];
      return mask(item, typeof before === "string" && before.startsWith("--") ? before : key, world, spared);
    });
    return items.every((item, index) => item === value[index]) ? value : (items as Json[]);
  }
  if (!isObject(value)) return value;
  let changed: Map<string, [string, Json | undefined]> | undefined;
  for (const name of Object.keys(value)) {
    const label = name === "value" && typeof value.name === "string" ? value.name : name;
    const member = mask(value[name], label, world, spared);
    const maskedName = name.length < MIN_SECRET_CHARS ? name : maskText(name, world, spared);
    if (member === value[name] && maskedName === name) continue;
    changed ??= new Map();
    changed.set(name, [maskedName, member]);
  }
  return changed ? Object.fromEntries(Object.entries(value).map((entry) => changed.get(entry[0]) ?? entry)) : value;
}

/** A `token` may also be a currency, by its symbol or its address. */
function isNamedSecret(key: string, value: string): boolean {
  if (value.length < 4 || !namesSecret(key) || /masked_[a-z]+_[0-9a-f]{16}/.test(value)) return false;
  return !(/token$/i.test(key) && /^(?:[A-Z]{4,6}|0x[0-9a-fA-F]{40})$/.test(value));
}

function maskWhole(value: string, world: World, spared?: Spared): string {
  const secret = { issuer: NO_ISSUER, fingerprint: fingerprintOf(value, world), value };
  return /^\$(?:\{?[A-Z_]+\}?$|\()/.test(value) || spared?.(secret) ? value : maskOf(secret);
}
