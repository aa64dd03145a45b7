import type { Note } from "../../base/call.ts";
import type { Json } from "../../base/json.ts";
import { lazyModule } from "../../base/lazy-module.ts";
import type { World } from "../world.ts";

/**
 * Finds the secrets that a session has read without keeping them. One pass of a salted rolling hash finds where a
 * secret may end, and a fingerprint confirms it. Each secret has notes of its own, so processes do not overwrite
 * each other's.
 */

export const MIN_SECRET_CHARS = 6;
const BUCKETS = 1024;
const HAS_SECRETS = "!secrets";
const MAX_LENGTHS_PER_TAIL = 8;

const crypto = lazyModule<typeof import("node:crypto")>("node:crypto");

export function fingerprintOf(secret: string, { salt }: World): string {
  return crypto().createHash("sha256").update(`${salt}\0${secret}`).digest("hex").slice(0, 16);
}

export function knowsSecrets(world: World): boolean {
  return world.note(HAS_SECRETS) !== undefined;
}

export function wasRead(fingerprint: string, world: World): boolean {
  return world.note(`secret:${fingerprint}`) !== undefined;
}

/** The host that a secret of the session belongs to, if that is known. */
export function homeOf(fingerprint: string, world: World): string | undefined {
  const note = world.note(`secret:${fingerprint}`);
  return typeof note === "string" ? note : undefined;
}

export interface ReadSecret {
  readonly fingerprint: string;
  /** Absent when it was masked already. */
  readonly value?: string;
  readonly home?: string;
}

/** The notes that let the session recognise these secrets. A secret keeps the host that it first belonged to. */
export function secretNotes(secrets: readonly ReadSecret[], world: World): Note[] {
  const notes = new Map<string, Json>(secrets.length > 0 ? [[HAS_SECRETS, true]] : []);
  for (const { fingerprint, value, home } of secrets) {
    const name = `secret:${fingerprint}`;
    notes.set(name, world.note(name) ?? notes.get(name) ?? home ?? true);
    if (value === undefined) continue;
    rollOver(value.slice(-MIN_SECRET_CHARS), world, (tail) => {
      const key = `tail:${tail}`;
      const earlier = notes.get(key) ?? world.note(key);
      const lengths = new Set<number>([...(Array.isArray(earlier) ? earlier : []), value.length]);
      notes.set(`bucket:${tail % BUCKETS}`, true).set(key, [...lengths].slice(-MAX_LENGTHS_PER_TAIL));
    });
  }
  return [...notes];
}

export function findKnownSecrets(text: string, world: World, found: (start: number, end: number) => void): void {
  const inUse: (boolean | undefined)[] = new Array(text.length > BUCKETS ? BUCKETS : 0);
  rollOver(text, world, (tail, end) => {
    const bucket = tail % BUCKETS;
    const isUsed = inUse[bucket] ?? world.note(`bucket:${bucket}`) !== undefined;
    if (inUse.length > 0) inUse[bucket] = isUsed;
    const lengths = isUsed ? world.note(`tail:${tail}`) : undefined;
    if (!Array.isArray(lengths)) return;
    for (const start of lengths.map((length) => end - Number(length))) {
      if (start >= 0 && wasRead(fingerprintOf(text.slice(start, end), world), world)) found(start, end);
    }
  });
}

/** Gives a 20-bit hash of each run of `MIN_SECRET_CHARS`: too few bits to tell which run it was. */
function rollOver(text: string, { salt }: World, visit: (hash: number, end: number) => void): void {
  let base = 0x9e3779b1;
  for (let index = 0; index < salt.length; index++) base = Math.imul(base ^ salt.charCodeAt(index), 0x01000193);
  base |= 1;
  let leaving = 1;
  for (let count = 0; count < MIN_SECRET_CHARS; count++) leaving = Math.imul(leaving, base);
  let hash = 0;
  for (let index = 0; index < text.length; index++) {
    hash = (Math.imul(hash, base) + text.charCodeAt(index)) | 0;
    if (index >= MIN_SECRET_CHARS) hash = (hash - Math.imul(leaving, text.charCodeAt(index - MIN_SECRET_CHARS))) | 0;
    if (index >= MIN_SECRET_CHARS - 1) visit(Math.imul(hash, base) >>> 12, index + 1);
  }
}
