import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type {
  AuthorizationServerMetadata,
  OAuthClientInformationMixed,
  OAuthTokens,
} from "@modelcontextprotocol/sdk/shared/auth.js";
import { codeOf, messageOf } from "../../base/errors.ts";
import { addressOf } from "./headers.ts";

/** The outcome of a sign-in, with all that it takes to refresh it. */
export interface Grant {
  readonly server: string;
  readonly authorizationServer: string;
  readonly metadata?: AuthorizationServerMetadata;
  readonly resource?: string;
  readonly client: OAuthClientInformationMixed;
  readonly tokens: OAuthTokens;
  /** The scopes that were granted, or else asked for. Absent from older files. */
  readonly scope?: string;
  readonly issuedAt: number;
}

/** A lock this old was left by a process that died. */
const STALE_LOCK_MS = 30_000;

/** Where one server's grant is kept, for its owner only. */
export class GrantFile {
  private readonly path: string;

  constructor(home: string, url: URL) {
    const name = createHash("sha256").update(addressOf(url)).digest("hex").slice(0, 32);
    this.path = join(home, "oauth", `${name}.json`);
  }

  /** A damaged file counts as none: the next sign-in replaces it. */
  read(): Grant | undefined {
    try {
      const grant = JSON.parse(readFileSync(this.path, "utf8")) as Grant | null;
      return typeof grant?.tokens?.access_token === "string" ? grant : undefined;
    } catch (error) {
      if (error instanceof SyntaxError || codeOf(error) === "ENOENT") return undefined;
      throw new Error(`cannot read the stored sign-in: ${messageOf(error)}`);
    }
  }

  /** Call this only inside `locked`. */
  write(grant: Grant): void {
    const draft = `${this.path}.new`;
    writeFileSync(draft, JSON.stringify(grant), { mode: 0o600, flush: true });
    renameSync(draft, this.path);
  }

  remove(): void {
    rmSync(this.path, { force: true });
  }

  /** Runs `change` in one process at a time. A refresh token may work only once, and reuse may void the whole grant. */
  async locked<Result>(change: () => Result | Promise<Result>): Promise<Result> {
    const lock = `${this.path}.lock`;
    mkdirSync(dirname(lock), { recursive: true, mode: 0o700 });
    while (!acquire(lock)) await sleep(50);
    try {
      return await change();
    } finally {
      rmSync(lock, { force: true });
    }
  }
}

function acquire(lock: string): boolean {
  try {
    writeFileSync(lock, "", { flag: "wx", mode: 0o600 });
    return true;
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
    const since = statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Math.abs(Date.now() - since) > STALE_LOCK_MS) rmSync(lock, { force: true });
    return false;
  }
}
