import type { Command } from "commander";
import { InputError } from "../base/errors.ts";
import { collect } from "./arguments.ts";
import { nameFromCommand } from "./server-name.ts";

/** The options that say which server to guard, and how. */
export interface ServerOptions {
  readonly name?: string;
  readonly url?: string;
  readonly header?: readonly string[];
  readonly workspace?: readonly string[];
  readonly shadow?: boolean;
}

export type GivenServer = { readonly name: string } & (
  | { readonly command: string; readonly args: readonly string[] }
  | { readonly url: string; readonly headers: Readonly<Record<string, string>> }
);

export function addServerOptions(command: Command): Command {
  return command
    .argument("[command...]", "the server's command line")
    .option("--name <name>", "the server's name in rules and in the log (default: from the command or URL)")
    .option("--url <url>", "guard a remote server instead")
    .option("--header <header>", "a header for --url, as 'Name: value'; ${VAR} is taken from the environment", collect)
    .option(
      "--workspace <dir>",
      "the project's folder; may be repeated (default: the client's roots, or the working directory)",
      collect,
    )
    .option("--shadow", "record everything, but hold and refuse only by pinned rules")
    .passThroughOptions();
}

/** The server on the command line, if there is one. */
export function serverGiven(
  words: readonly string[],
  { name, url, header = [] }: ServerOptions,
): GivenServer | undefined {
  const [command, ...args] = words;
  if (name?.trim() === "") throw new InputError("--name must not be empty");
  if (url === undefined) {
    if (header.length > 0) throw new InputError("--header goes with --url");
    return command === undefined ? undefined : { name: name ?? nameFromCommand(words), command, args };
  }
  if (command !== undefined) throw new InputError("give either a command or --url, not both");
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
    throw new InputError(`--url needs an http or https address, not \`${url}\``);
  }
  return { name: name ?? new URL(url).hostname, url, headers: Object.fromEntries(header.map(splitHeader)) };
}

function splitHeader(header: string): [string, string] {
  const [, name, value] = /^([\w-]+):\s*(.*)$/.exec(header) ?? [];
  if (name === undefined || value === undefined) {
    throw new InputError("--header needs the form 'Name: value', on one line");
  }
  return [name, value];
}
