import type { World } from "../world.ts";
import { fingerprintOf, MIN_SECRET_CHARS } from "./known-secrets.ts";
import { isInert, NO_ISSUER } from "./secret-patterns.ts";
import type { Secret, Sighting } from "./secrets.ts";

/** Picks the secrets in a result that are worth knowing again: ones that would not turn up by chance. */

const MAX_SECRETS = 200;
const MAX_CREDENTIAL_CHARS = 256 * 1024;
const MAX_SECRET_CHARS = 8192;
const DEFAULT_VALUE =
  /^(?:postgres(?:ql)?|password\d{0,3}|changeme|change[_-]me|localhost|development|production|example\w*|test\w{0,4}|admin\d{0,3}|dummy\w*|placeholder|12345\d*)$/i;
/** In a credential file: a line of one word, a `.netrc` password, a `.pgpass` line, or any long random value. */
const CREDENTIAL_VALUES = [
  /^(?:[ \t]{0,8}\d{1,6}[\t→])?([^\s=:"'#]{6,4096}={0,2})\r?$/gm,
  /\bpassword[ \t]{1,8}([^\s=:]\S{5,255})/g,
  /^(?:[^\s:]{1,255}:){4}(\S{6,255})\r?$/gm,
  /[=:][ \t]?["']?([\w+/-]{20,4096}={0,2})["']?,?\r?$/gm,
  /(?:KEY|PASSWORD|SECRET|TOKEN|SALT)=([^\s"']{6,4096})\r?$/gm,
];

export function secretsToKeep(
  text: string,
  evident: readonly Sighting[],
  isCredential: boolean,
  world: World,
): Secret[] {
  if (evident.length === 0 && !isCredential) return [];
  const secrets = evident.flatMap(({ start, secrets }) => {
    const isSetting = isCredential || /[A-Z]=["']?$/.test(text.slice(Math.max(0, start - 3), start));
    return secrets.filter(
      ({ issuer, value }) => issuer !== NO_ISSUER || value === undefined || isDistinctive(value, isSetting),
    );
  });
  const more = new Set(
    secrets.flatMap(({ issuer, value = "" }) =>
      issuer === "key" ? (value.match(/[\w+/]{40,}/g) ?? []).slice(1, 6) : [],
    ),
  );
  for (const [index, pattern] of (isCredential ? CREDENTIAL_VALUES : []).entries()) {
    for (const { 1: value = "" } of text.slice(0, MAX_CREDENTIAL_CHARS).matchAll(pattern)) {
      const isNamed = index !== 0 && index !== 3;
      if (more.size < MAX_SECRETS && isInert(value) && isDistinctive(value, isNamed || value === text.trim()))
        more.add(value);
    }
  }
  const rest = [...more].map((value) => ({ issuer: NO_ISSUER, fingerprint: fingerprintOf(value, world), value }));
  return [...secrets, ...rest].filter(({ value = "" }) => value.length <= MAX_SECRET_CHARS).slice(0, MAX_SECRETS);
}

/** A setting's value is a secret whatever it looks like. One in code or prose must look random. */
function isDistinctive(value: string, isSetting: boolean): boolean {
  if (value.length < MIN_SECRET_CHARS || DEFAULT_VALUE.test(value)) return false;
  const isMixed = /\d/.test(value) && /[A-Za-z]/.test(value);
  return isSetting ? isMixed || value.length >= 8 : isMixed && value.length >= 8;
}
