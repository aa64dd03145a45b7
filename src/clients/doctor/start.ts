import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { parseEnv } from "node:util";
import spawn from "cross-spawn";
import type { JsonObject } from "../../base/json.ts";
import { readTextFile } from "../../base/text-file.ts";
import type { Client, Folders } from "../client.ts";
import { wordsOf } from "../command-line.ts";
import { tableOf } from "../fields.ts";

export const REINSTALL = "to point it at this installation, run `autospec init --undo`, then `autospec init`";

export interface Start {
  readonly words: readonly string[];
  /** What the entry adds to the environment. */
  readonly ownEnv: Folders["env"];
  readonly cwd: string;
}

/** How the client would start an entry, or the reference in it that only the client can fill in. */
export function startOf(fields: JsonObject, client: Client, folders: Folders): Start | { readonly needs: string } {
  let needs: string | undefined;
  const expand = (text: string): string =>
    client.references
      ? text.replace(client.references, (whole: string, braced?: string) => {
          const reference = braced ?? whole.slice(1);
          if (/^(input|command|config|file):(?!-)/.test(reference)) needs ??= whole;
          return valueOfReference(reference, folders) ?? whole;
        })
      : text;
  const own = Object.entries(tableOf(fields.env)).map(([name, value]) => [name, expand(String(value ?? ""))]);
  const envFile = typeof fields.envFile === "string" ? resolve(folders.project, expand(fields.envFile)) : undefined;
  const start = {
    words: wordsOf(fields).map(expand),
    ownEnv: { ...(envFile && existsSync(envFile) ? parseEnv(readTextFile(envFile)) : {}), ...Object.fromEntries(own) },
    cwd: resolve(folders.project, typeof fields.cwd === "string" ? expand(fields.cwd) : "."),
  };
  return needs === undefined ? start : { needs };
}

function valueOfReference(reference: string, { home, project, env }: Folders): string | undefined {
  if (reference === "workspaceFolder" || reference === "CLAUDE_PROJECT_DIR") return project;
  if (reference === "userHome") return home;
  if (reference.startsWith("env:")) return env[reference.slice(4)] ?? "";
  const [name = "", ...fallback] = reference.split(":-");
  return env[name] ?? (fallback.length > 0 ? fallback.join(":-") : undefined);
}

/** `problem` is what it said or why it could not start, for when `status` is not 0. */
export function runToEnd(
  { words: [command = "", ...args], ownEnv, cwd }: Start,
  seconds: number,
  input = "",
): { readonly status: number | null; readonly problem: string } {
  const env = { ...process.env, ...ownEnv };
  const run = spawn.sync(command, args, {
    env,
    cwd,
    input,
    encoding: "utf8",
    timeout: seconds * 1000,
    killSignal: "SIGKILL",
  });
  return { status: run.status, problem: run.error?.message ?? (run.stderr.trim() || `exit code ${run.status}`) };
}

/**
 * Why the guard cannot open its store when `launcher` starts it, if so. SQLite's addon fits one major version of Node,
 * and an entry that names another Node would fail only at its first call.
 */
export function storeFailureOf(
  launcher: readonly string[],
  start: Omit<Start, "words">,
  seconds: number,
): string | undefined {
  if (launcher[0] === process.execPath) return undefined;
  const { status, problem } = runToEnd({ ...start, words: [...launcher, "history", "--json"] }, seconds);
  return status === 0 ? undefined : `it starts, but cannot open the store: ${problem}`;
}
