import type { Command } from "commander";
import { InputError } from "../../../base/errors.ts";
import { guardHome } from "../../../config/home.ts";
import { moveToPostgres } from "../../../store/move.ts";
import { count, print, printJson } from "../../output.ts";

export function define(command: Command): void {
  command
    .argument("[url]", "an empty PostgreSQL database (default: AUTOSPEC_STORE)")
    .option("--json", "print what was moved as JSON")
    .addHelpText(
      "after",
      `
The SQLite store in AUTOSPEC_HOME stays as it is. Stop what uses it first: later writes are not moved.

Example:
  AUTOSPEC_STORE=postgres://autospec@db.example.com/autospec autospec migrate`,
    )
    .action(migrate);
}

async function migrate(given: string | undefined, { json }: { json?: boolean }): Promise<void> {
  const url = given ?? process.env.AUTOSPEC_STORE;
  if (!url) throw new InputError("there is no database to move to\nhelp: set AUTOSPEC_STORE to its postgres:// URL");
  const { to, rows } = await moveToPostgres(guardHome(), url);
  const { calls = 0, labels = 0, versions = 0, tokens = 0 } = rows;
  if (json) return printJson({ to, calls, labels, versions, tokens });
  const moved = [count(calls, "call"), count(labels, "label"), count(versions, "version"), count(tokens, "token")];
  print(`Moved the store to ${to}: ${moved.join(", ")}.\nSet AUTOSPEC_STORE wherever the guard runs.`);
}
