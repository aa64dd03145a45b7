import { existsSync } from "node:fs";
import { isAbsolute } from "node:path";
import type { JsonObject } from "../base/json.ts";
import { listOf } from "./fields.ts";

/** How to start this guard from a client that has neither our PATH nor our variables. */
export interface GuardLaunch {
  readonly node: string;
  readonly program: string;
  /** The guard's home, unless it is the default. */
  readonly home?: string;
  readonly isWindows: boolean;
}

/** An entry's `autospec wrap` command, taken apart. */
export interface WrapCommand {
  /** The words before `wrap`. */
  readonly launcher: readonly string[];
  readonly server: readonly string[];
  readonly url?: string;
  readonly headers: readonly string[];
}

const PROGRAM = /(^|[/\\])autospec(-guard(@[^/\\]+)?|\.cjs|\.cmd|\.exe)?$/i;
const RUNNER = /(^|[/\\])(node(js)?[\d.-]*|npx|npm|pnpm|yarn|bunx?|cmd|env)(\.exe|\.cmd)?$|^(-.*|\/c|exec|dlx)$/i;
/** The options of `wrap` that take no value. */
const SWITCHES = ["--shadow"];

export function wordsOf({ command, args }: JsonObject): string[] {
  return typeof command === "string" ? [command, ...listOf(args).map(String)] : [];
}

/** The words that start the guard, if `words` run its `command`, whether `init` or a person wrote them. */
export function launcherOf(words: readonly string[], command: string): readonly string[] | undefined {
  const at = words.findIndex((word) => PROGRAM.test(word));
  if (at < 0 || words[at + 1] !== command) return undefined;
  const isRun = words.slice(0, at).every((word) => RUNNER.test(word)) || (at === 1 && words[1]?.endsWith(".js"));
  return isRun ? words.slice(0, at + 1) : undefined;
}

export function readWrapCommand(fields: JsonObject): WrapCommand | undefined {
  const words = wordsOf(fields);
  const launcher = launcherOf(words, "wrap");
  if (!launcher) return undefined;
  const rest = words.slice(launcher.length + 1);
  const options: [name: string, value: string][] = [];
  while (rest[0]?.startsWith("-")) {
    const [name = "", ...value] = rest.shift()?.split("=") ?? [];
    if (name === "--") break;
    if (SWITCHES.includes(name)) continue;
    options.push([name, value.length > 0 ? value.join("=") : (rest.shift() ?? "")]);
  }
  const given = (option: string): string[] => options.filter(([name]) => name === option).map(([, value]) => value);
  return { launcher, server: rest, url: given("--url")[0], headers: given("--header") };
}

/** A file of the launcher that no longer exists, as after an upgrade of Node. */
export function missingFile(launcher: readonly string[]): string | undefined {
  return launcher.find((word) => isAbsolute(word) && word !== "/c" && !word.includes("$") && !existsSync(word));
}

/** As a POSIX shell reads it. */
export function shellLine(words: readonly string[]): string {
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(" ");
}

/** The words of a simple shell command, without their quotes. */
export function shellWords(line: string): string[] {
  const words = line.match(/(?:'[^']*'|"[^"]*"|\\.|[^\s'"])+/g) ?? [];
  return words.map((word) => word.replace(/'([^']*)'|"([^"]*)"|\\(.)/g, "$1$2$3"));
}
