import { createHash, randomBytes } from "node:crypto";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Role } from "../store/records.ts";
import type { Store } from "../store/store.ts";

export const ROLES: readonly Role[] = ["agent", "reviewer", "admin"];

const FIRST_NAME = "default";

/** A token has 256 random bits, so a plain hash is as good as a slow one. */
export function hashToken(token: string): string {
  return createHash("sha256").update(token).digest("hex");
}

/** Gives the new token, which is stored only as its hash, or undefined if the name is taken. */
export async function addToken(store: Store, name: string, role: Role): Promise<string | undefined> {
  const token = `asg_${randomBytes(32).toString("base64url")}`;
  return (await store.tokens.add(name, role, hashToken(token))) ? token : undefined;
}

/** Makes an agent's token if the store has never had one, and gives the file that it was put in. */
export async function addFirstToken(store: Store, home: string): Promise<string | undefined> {
  if ((await store.tokens.list()).some(({ role }) => role === "agent")) return undefined;
  const token = await addToken(store, FIRST_NAME, "agent");
  if (token === undefined) return undefined;
  const file = join(home, "token");
  mkdirSync(home, { recursive: true, mode: 0o700 });
  // An older file would keep its own permissions.
  rmSync(file, { force: true });
  writeFileSync(file, `${token}\n`, { mode: 0o600, flush: true });
  return file;
}
