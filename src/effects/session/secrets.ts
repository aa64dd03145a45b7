import type { World } from "../world.ts";
import { encodedIn } from "./encodings.ts";
import { findKnownSecrets, fingerprintOf, knowsSecrets } from "./known-secrets.ts";
import {
  ANY_FORMAT,
  FORMATS,
  isInert,
  looksLikeCode,
  MAY_HOLD_SECRET,
  NO_ISSUER,
  PRIVATE_KEY,
  SURROUNDINGS,
} from "./secret-patterns.ts";

/** A secret and its mask give the same issuer and fingerprint, which is why a masked call can be replayed. */
export interface Secret {
  readonly issuer: string;
  readonly fingerprint: string;
  /** Absent when it is masked already. */
  readonly value?: string;
}

/** A stretch of text that holds secrets, and what stands for it once masked. */
export interface Sighting {
  readonly start: number;
  readonly end: number;
  readonly secrets: readonly Secret[];
  readonly mask: string;
}

interface Match {
  readonly start: number;
  readonly end: number;
  readonly issuer: string;
  readonly fingerprint?: string;
}

const MASK = /masked_([a-z]{1,20})_([0-9a-f]{16})/g;
/** Base64 inside URL encoding is two layers. */
const MAX_LAYERS = 2;
const MAX_EVIDENT = 1000;

export function maskOf({ issuer, fingerprint }: Secret): string {
  return `masked_${issuer}_${fingerprint}`;
}

/** The text with each secret masked, except those that `spared` picks. */
export function maskText(text: string, world: World, spared?: (secret: Secret) => boolean): string {
  const sightings = sightingsIn(text, world, MAX_LAYERS);
  return applyMasks(text, spared ? sightings.filter(({ secrets }) => !secrets.some(spared)) : sightings);
}

/** The text with those secrets masked that have an issuer's format, whatever the session knows. */
export function maskTokens(text: string, world: World): string {
  const tokens = evidentSecrets(text, world).filter(({ secrets }) => secrets[0]?.issuer !== NO_ISSUER);
  return applyMasks(text, tokens);
}

/** The secrets in a text: by their format, by their surroundings, or because the session has read them. */
export function secretsIn(text: string, world: World): Secret[] {
  return sightingsIn(text, world, MAX_LAYERS).flatMap(({ secrets }) => secrets);
}

/** The first secrets that show by their format or surroundings alone. */
export function evidentSecrets(text: string, world: World): Sighting[] {
  return withoutOverlaps(evidentMatches(text))
    .slice(0, MAX_EVIDENT)
    .map((match) => sightingOf(match, text, world));
}

function sightingsIn(text: string, world: World, layers: number): Sighting[] {
  const matches = evidentMatches(text);
  const isWary = knowsSecrets(world);
  if (!isWary && matches.length === 0) return [];
  if (isWary) findKnownSecrets(text, world, (start, end) => matches.push({ start, end, issuer: NO_ISSUER }));
  const plain = withoutOverlaps(matches).map((match) => sightingOf(match, text, world));
  if (!isWary || layers === 0) return plain;
  const encoded: Sighting[] = [];
  for (const { start, end, decoded, encode } of encodedIn(text)) {
    const inner = sightingsIn(decoded, world, layers - 1);
    const secrets = inner.flatMap((sighting) => sighting.secrets);
    // The masked text is encoded again, so that a command for `base64 -d | sh` keeps its effects.
    if (inner.length > 0) encoded.push({ start, end, secrets, mask: encode(applyMasks(decoded, inner)) });
  }
  return encoded.length === 0 ? plain : withoutOverlaps([...encoded, ...plain]);
}

function evidentMatches(text: string): Match[] {
  const matches: Match[] = [];
  if (!MAY_HOLD_SECRET.test(text)) return matches;
  for (const { 0: all, 1: issuer = NO_ISSUER, 2: fingerprint, index } of text.matchAll(MASK)) {
    matches.push({ start: index, end: index + all.length, issuer, fingerprint });
  }
  for (const match of text.matchAll(ANY_FORMAT)) {
    const issuer = FORMATS.find((_, index) => match[index + 1] !== undefined)?.issuer ?? NO_ISSUER;
    if (!/EXAMPLE|x{8}|X{8}|masked_/.test(match[0]))
      matches.push({ start: match.index, end: match.index + match[0].length, issuer });
  }
  for (const match of text.includes("PRIVATE KEY") ? text.matchAll(PRIVATE_KEY) : []) {
    const end = match.index + match[0].length;
    matches.push({ start: end - (match[1]?.length ?? 0), end, issuer: "key" });
  }
  for (const pattern of SURROUNDINGS) {
    for (const { groups: { secret = "", sign } = {}, indices } of text.matchAll(pattern)) {
      const [start, end] = indices?.groups?.secret ?? [0, 0];
      const isBare = sign !== undefined && !/["']/.test(text[start - 1] ?? "");
      const isVariable = sign === "=" && /[A-Z]/.test(text[start - 2] ?? "");
      if (!isInert(secret) || (isBare && !isVariable && looksLikeCode(secret, text[end] ?? ""))) continue;
      matches.push({ start, end, issuer: NO_ISSUER });
    }
  }
  return matches;
}

/** Where stretches overlap, keeps the earliest, then the longest, then the first in the list. */
function withoutOverlaps<Stretch extends { start: number; end: number }>(stretches: Stretch[]): Stretch[] {
  let reached = 0;
  return stretches
    .sort((a, b) => a.start - b.start || b.end - a.end)
    .filter(({ start, end }) => {
      if (start < reached) return false;
      reached = end;
      return true;
    });
}

function sightingOf({ start, end, issuer, fingerprint }: Match, text: string, world: World): Sighting {
  const value = text.slice(start, end);
  const secret = fingerprint ? { issuer, fingerprint } : { issuer, fingerprint: fingerprintOf(value, world), value };
  return { start, end, secrets: [secret], mask: maskOf(secret) };
}

function applyMasks(text: string, sightings: readonly Sighting[]): string {
  let masked = "";
  let reached = 0;
  for (const { start, end, mask, secrets } of sightings) {
    if (secrets.every(({ value }) => value === undefined)) continue;
    masked += text.slice(reached, start) + mask;
    reached = end;
  }
  return reached === 0 ? text : masked + text.slice(reached);
}
