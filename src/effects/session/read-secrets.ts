import { hostOf } from "../hosts.ts";
import type { World } from "../world.ts";
import { fingerprintOf, MIN_SECRET_CHARS, type ReadSecret } from "./known-secrets.ts";
import { isInert, NO_ISSUER } from "./secret-patterns.ts";
import type { Sighting } from "./secrets.ts";

/** Picks the secrets in a result that are worth knowing again: ones that would not turn up by chance. */

const MAX_SECRETS = 200;
const MAX_CREDENTIAL_CHARS = 256 * 1024;
const MAX_SECRET_CHARS = 8192;
const DEFAULT_VALUE =
  /^(?:postgres(?:ql)?|password\d{0,3}|changeme|change[_-]me|localhost|development|production|example\w*|test\w{0,4}|admin\d{0,3}|dummy\w*|placeholder|12345\d*)$/i;
/** In a credential file: the value of a setting that is named as secret, a `.netrc` password, a `.pgpass` line. */
const NAMED_VALUES = [
  /(?:KEY|PASSWORD|SECRET|TOKEN|SALT)=([^\s"']{6,4096})\r?$/gm,
  /\bpassword[ \t]{1,8}([^\s=:]\S{5,255})/g,
  /^(?:[^\s:]{1,255}:){4}(\S{6,255})\r?$/gm,
];
/** In a credential file: a line of one word, and any long value. */
const OTHER_VALUES = [
  /^(?:[ \t]{0,8}\d{1,6}[\t\u2192])?([^\s=:"'#]{6,4096}={0,2})\r?$/gm,
  /[=:][ \t]?["']?([\w+/-]{20,4096}={0,2})["']?,?\r?$/gm,
];

const STAND_IN_WORD = /(?:^|[_-])(?:dev|test|local|example|sample|dummy|fake|mock)(?:[_-]|$)/i;
/** The first word of the setting whose value starts where the text ends, as `PAY` in `PAY_API_KEY=`. */
const SETTING_FAMILY = /\b([A-Z0-9]+)_\w*=["']?$/;
const MAX_SETTINGS_CHARS = 16 * 1024;

export interface SecretOrigin {
  readonly isCredential: boolean;
  /** The host that gave the result. */
  readonly host: string | undefined;
}

export function secretsToKeep(
  text: string,
  evident: readonly Sighting[],
  { isCredential, host }: SecretOrigin,
  world: World,
): ReadSecret[] {
  if (evident.length === 0 && !isCredential) return [];
  const kept: ReadSecret[] = [];
  const values: string[] = [];
  for (const { start, end, secrets } of evident) {
    const isSetting = isCredential || /[A-Z]=["']?$/.test(text.slice(Math.max(0, start - 3), start));
    const urlHost = text[end] === "@" ? /^[\w.-]+/.exec(text.slice(end + 1, end + 256))?.[0].toLowerCase() : undefined;
    for (const { issuer, fingerprint, value } of secrets) {
      if (issuer === NO_ISSUER && value !== undefined && !isDistinctive(value, isSetting)) continue;
      if (issuer === NO_ISSUER && value !== undefined && !isCredential && isStandIn(value)) continue;
      kept.push({ fingerprint, value, home: urlHost ?? host ?? (isCredential ? serviceOf(text, start) : undefined) });
      // A private key may be sent line by line. Its first line is the same in every key of its type.
      if (issuer === "key") values.push(...(value?.match(/[\w+/]{40,}/g) ?? []).slice(1, 6));
    }
  }
  const more = [...new Set([...values, ...(isCredential ? credentialValues(text) : [])])].slice(0, MAX_SECRETS);
  return [...kept, ...more.map((value) => ({ fingerprint: fingerprintOf(value, world), value }))]
    .filter(({ value = "" }) => value.length <= MAX_SECRET_CHARS)
    .slice(0, MAX_SECRETS);
}

function credentialValues(whole: string): string[] {
  const text = whole.slice(0, MAX_CREDENTIAL_CHARS).trim();
  const found = (patterns: readonly RegExp[]): string[] =>
    patterns.flatMap((pattern) => [...text.matchAll(pattern)].map((match) => match[1] ?? "")).filter(isInert);
  return [
    ...found(NAMED_VALUES).filter((value) => isDistinctive(value, true)),
    ...found(OTHER_VALUES).filter(
      (value) => isDistinctive(value, value === text) && (value === text || !isSlug(value)),
    ),
  ];
}

/** A setting's value is a secret whatever it looks like. One in code or prose must look random. */
function isDistinctive(value: string, isSetting: boolean): boolean {
  if (value.length < MIN_SECRET_CHARS || DEFAULT_VALUE.test(value)) return false;
  const isMixed = /\d/.test(value) && /[A-Za-z]/.test(value);
  return isSetting ? isMixed || value.length >= 8 : isMixed && value.length >= 8;
}

/** Whether a value is words and numbers joined together, as the names of models, buckets and regions are. */
function isSlug(value: string): boolean {
  return value.split(/[_/-]/).every((part) => /^(?:[a-z]{1,15}\d{0,2}|\d{1,8}[a-z]?)$/.test(part));
}

/** Tests and development set-ups are full of values such as `test-token-123`. */
function isStandIn(value: string): boolean {
  return STAND_IN_WORD.test(value) && isSlug(value.toLowerCase());
}

/** The host that a settings file gives beside the secret at `start`: that of `PAY_URL` for `PAY_KEY`. */
function serviceOf(text: string, start: number): string | undefined {
  const family = SETTING_FAMILY.exec(text.slice(Math.max(0, start - 100), start))?.[1];
  if (family === undefined || text.length > MAX_SETTINGS_CHARS) return undefined;
  const address = new RegExp(String.raw`(?<![A-Z0-9])${family}_(?:API_|BASE_)*(?:URL|HOST|ENDPOINT)=["']?([^\s"']+)`);
  return hostOf(address.exec(text)?.[1] ?? "");
}
