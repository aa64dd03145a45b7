import { canonicalJson } from "../base/json.ts";
import { lazyModule } from "../base/lazy-module.ts";
import type { Effect } from "../effects/effect.ts";

const crypto = lazyModule<typeof import("node:crypto")>("node:crypto");

/** A salted hash of `parts`, which may hold secrets. */
export function digestOf(salt: string, ...parts: readonly unknown[]): string {
  return crypto().createHash("sha256").update(salt).update(canonicalJson(parts)).digest("base64url");
}

/**
 * What effects act on. The same arguments can come to mean something else, as when a script is rewritten or a link
 * is moved, and an approval must not carry over to that.
 */
export function targetsOf(effects: readonly Effect[]): unknown[] {
  return effects.map(({ kind, program, path, host, recipient, sql }) => [
    kind,
    program,
    path?.real,
    host,
    recipient,
    sql,
  ]);
}
