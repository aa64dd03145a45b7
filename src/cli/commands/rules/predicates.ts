import type { Command } from "commander";
import { THEMES } from "../../../../predicates/index.ts";
import { type Predicate, signatureOf } from "../../../../predicates/predicate.ts";
import { closest } from "../../../base/closest.ts";
import { InputError } from "../../../base/errors.ts";
import { visible } from "../../../base/visible.ts";
import { print, printJson } from "../../output.ts";
import { printTable } from "../../print/table.ts";
import { loadSetup } from "../../setup.ts";

/** The theme of the predicates that the config's modules add. */
const USER_THEME = "user";

export function define(command: Command): void {
  command
    .argument("[search]", "show only those with this in their name, theme or meaning")
    .option("--json", "print them as JSON, with their examples")
    .addHelpText("after", "\nExamples:\n  autospec predicates\n  autospec predicates host --json")
    .action(list);
}

async function list(search: string | undefined, { json }: { json?: boolean }): Promise<void> {
  const { library } = (await loadSetup()).judge;
  const wanted = search?.toLowerCase() ?? "";
  const found = [...library.values()].filter((predicate) =>
    [predicate.name, predicate.meaning, themeOf(predicate)].some((text) => text.toLowerCase().includes(wanted)),
  );
  if (found.length === 0) {
    const near = closest(wanted, [...library.keys()]);
    throw new InputError(
      `no predicate matches \`${visible(wanted)}\`${near ? `\nhelp: did you mean \`${near}\`?` : ""}`,
    );
  }
  if (json) return printJson(found.map(toJson));
  for (const [index, theme] of [...new Set(found.map(themeOf))].entries()) {
    print(index === 0 ? theme : `\n${theme}`);
    const members = found.filter((predicate) => themeOf(predicate) === theme);
    printTable(members.map((predicate) => ["", signatureOf(predicate), `the ${predicate.scope} ${predicate.meaning}`]));
  }
}

function themeOf(predicate: Predicate): string {
  const isIn = (members: readonly Predicate[]): boolean => members.some(({ test }) => test === predicate.test);
  return Object.entries(THEMES).find(([, members]) => isIn(members))?.[0] ?? USER_THEME;
}

function toJson(predicate: Predicate): object {
  const { name, scope, meaning, parameters = [], examples } = predicate;
  return { name, theme: themeOf(predicate), scope, meaning, parameters: parameters.map((one) => one.name), examples };
}
