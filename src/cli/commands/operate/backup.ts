import { resolve } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../../base/errors.ts";
import { guardHome } from "../../../config/home.ts";
import { backUp } from "../../../store/sqlite/snapshot.ts";
import { print, printJson } from "../../output.ts";

export function define(command: Command): void {
  command
    .argument("<file>", "the new file, in a folder that exists")
    .option("--json", "print the file and its size as JSON")
    .addHelpText(
      "after",
      `
The copy is a whole store. To restore it, make it the store.db of an empty AUTOSPEC_HOME.

Example:
  autospec backup ~/autospec-$(date +%F).db`,
    )
    .action(backup);
}

function backup(name: string, { json }: { json?: boolean }): void {
  if (process.env.AUTOSPEC_STORE) {
    throw new InputError("AUTOSPEC_STORE names a PostgreSQL store\nhelp: back it up with `pg_dump --schema=autospec`");
  }
  const file = resolve(name);
  const bytes = backUp(guardHome(), file);
  if (json) printJson({ file, bytes });
  else print(`Copied the store to ${file} (${(bytes / 1e6).toFixed(1)} MB).`);
}
