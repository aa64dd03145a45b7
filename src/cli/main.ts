import { readFileSync } from "node:fs";
import type { Command } from "commander";
import { closest } from "../base/closest.ts";
import { codeOf, InputError, messageOf } from "../base/errors.ts";
import { lazyModule } from "../base/lazy-module.ts";
import { packageFile } from "../base/package-files.ts";
import { visibleLines } from "../base/visible.ts";
import { COMMANDS } from "./command-list.ts";

/** What each file in `commands/` exports: it adds the command's arguments, options, help and action. */
interface CommandModule {
  define(command: Command): void;
}

const commander = lazyModule<typeof import("commander")>("commander");

async function main(args: readonly string[]): Promise<void> {
  const wanted = args[0] === "help" ? args[1] : args[0];
  const program = new (commander().Command)("autospec")
    .description("A guard for MCP tool calls that learns from your answers.")
    .enablePositionalOptions()
    .configureOutput({ outputError: (text, write) => write(visibleLines(usageError(text, wanted))) })
    .exitOverride((error) => process.exit(error.exitCode === 0 ? 0 : 2));
  const names: string[] = [];
  for (const [group, commands] of Object.entries(COMMANDS)) {
    const folder = group.toLowerCase().replace(" ", "-");
    for (const [name, summary] of Object.entries(commands)) {
      names.push(name);
      const command = program.command(name).description(summary).helpGroup(`${group}:`);
      if (name === wanted) ((await import(`./commands/${folder}/${name}.ts`)) as CommandModule).define(command);
    }
  }
  if (wanted === undefined || wanted.startsWith("-")) {
    program.version(JSON.parse(readFileSync(packageFile("package.json"), "utf8")).version);
    program
      .helpCommand(false)
      .addHelpText("after", "\nNew here? Try `autospec scan` or `autospec demo`. Each command has its own --help.");
    if (args[0] === "help") program.help();
  } else if (!names.includes(wanted)) {
    const meant = closest(wanted, names);
    throw new InputError(
      `unknown command \`${wanted}\`\nhelp: ${meant ? `did you mean \`${meant}\`?` : "see `autospec --help`"}`,
    );
  }
  await program.parseAsync(args, { from: "user" });
}

/** Commander's message in the form of the program's own: the cause, then a `help:` line. */
function usageError(text: string, command: string | undefined): string {
  const [cause, meant] = text
    .trim()
    .replace(/^error: /, "")
    .split(/\n\(Did you mean (.*)\?\)$/);
  const page = command === undefined || command.startsWith("-") ? "autospec" : `autospec ${command}`;
  return `${cause}\nhelp: ${meant ? `did you mean ${meant}?` : `see \`${page} --help\``}\n`;
}

function fail(error: unknown): never {
  // The reader of a pipe has seen enough, as with `autospec log | head`.
  if (codeOf(error) === "EPIPE") process.exit(0);
  const message = error instanceof InputError ? error.message : `autospec: ${messageOf(error)}`;
  process.stderr.write(`${visibleLines(message)}\n`);
  process.exit(error instanceof InputError ? 2 : 1);
}

process.on("uncaughtException", fail);
main(process.argv.slice(2)).catch(fail);
