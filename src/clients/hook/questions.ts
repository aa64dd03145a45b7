import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { digestOf } from "../../guard/digest.ts";
import type { Store } from "../../store/store.ts";
import type { HookEvent } from "./dialect.ts";

/**
 * A call that stands at its client's own prompt. Each is a file in the guard's home until its answer is known, so
 * that any later process can look for that answer, and a hook that finds no file has nothing to do.
 */
export interface AskedQuestion {
  /** The call's id in the log. */
  readonly id: number;
  /** The `salt` of the store in which that id holds. */
  readonly store: string;
  readonly at: number;
  readonly client: string;
  /** The guard raised it, and not the client's own permissions. */
  readonly isOurs: boolean;
  readonly sessionId?: string;
  readonly callId?: string;
  /** A hash of the tool and its arguments, which may hold secrets. */
  readonly fingerprint: string;
  readonly transcript?: string;
  /** The transcript's length when the question was asked. */
  readonly offset: number;
}

export function fingerprintOf(salt: string, tool: unknown, args: unknown): string {
  return digestOf(salt, tool, args);
}

const folderIn = (home: string): string => join(home, "questions");

export function openQuestion(home: string, { salt }: Store, id: number, event: HookEvent): void {
  const { dialect, moment, sessionId, callId, transcript } = event;
  const question: AskedQuestion = {
    id,
    store: salt,
    at: Date.now(),
    client: dialect.client.name,
    isOurs: moment === "call",
    sessionId,
    callId,
    fingerprint: fingerprintOf(salt, event.tool, event.arguments),
    transcript,
    offset: (transcript && statSync(transcript, { throwIfNoEntry: false })?.size) || 0,
  };
  mkdirSync(folderIn(home), { recursive: true, mode: 0o700 });
  const file = join(folderIn(home), String(id));
  writeFileSync(`${file}.draft`, JSON.stringify(question), { mode: 0o600 });
  renameSync(`${file}.draft`, `${file}.json`);
}

export function openQuestions(home: string): AskedQuestion[] {
  const folder = folderIn(home);
  return (existsSync(folder) ? readdirSync(folder) : []).flatMap((name) => {
    try {
      return name.endsWith(".json") ? [JSON.parse(readFileSync(join(folder, name), "utf8"))] : [];
    } catch {
      // Another process has just closed it.
      return [];
    }
  });
}

export function closeQuestion(home: string, id: number): void {
  rmSync(join(folderIn(home), `${id}.json`), { force: true });
}
