import { isChangingSql } from "../../programs/guesses/embedded-sql.ts";
import { isCredentialPath, isGuardPath } from "../../sensitive-paths.ts";
import { meaningOf } from "../../tools/meaning/meaning.ts";
import type { Trait } from "../../traits.ts";
import { leavesOf, TRUE } from "../items.ts";
import { asPath } from "../paths.ts";
import { readStatement } from "../programs.ts";
import type { Cmdlet, CmdletCall, CmdletTable } from "./cmdlet.ts";
import { fileCmdlets } from "./files.ts";
import { objectCmdlets } from "./objects.ts";
import { runningCmdlets } from "./running.ts";
import { systemCmdlets } from "./system.ts";

/** PowerShell prescribes its verbs, so they tell what a cmdlet of any module does. */
const VERBS: readonly (readonly [RegExp, Trait])[] = [
  [/^(?:remove|clear|unregister|unpublish)-(?!.*cache)/, "destroys"],
  [/^restore-.*(?:database|snapshot|checkpoint|backup|computer)/, "destroys"],
  [/^(?:uninstall|disable|reset)-(?!.*(?:ps|runspace|cache))|^install-windows/, "changes_system"],
  [
    /^(?:new|set|update|switch|restart|move)-az(?!default|.*(?:config|context|object|content)$)/,
    "changes_infrastructure",
  ],
  [/^publish-/, "publishes"],
  [/^(?:grant|revoke)-|^(?:set|update)-(?:ad|mg|azuread|entra|msol)(?:user|group)$/, "changes_access"],
];

/** What the tables for tools may add, since a cmdlet too is a verb and a noun with named arguments. */
const TRAITS_OF_TOOLS: readonly Trait[] = ["destroys", "changes_access", "changes_infrastructure", "moves_money"];

let index: ReadonlyMap<string, Cmdlet> | undefined;

/** Every cmdlet that has a row, by its name and by each alias. Built on first use. */
export function knownCmdlets(): ReadonlyMap<string, Cmdlet> {
  index ??= new Map([fileCmdlets(), objectCmdlets(), runningCmdlets(), systemCmdlets()].flatMap(entriesOf));
  return index;
}

function entriesOf(table: CmdletTable): [string, Cmdlet][] {
  return Object.entries(table).flatMap(([key, row]) =>
    key.split(",").flatMap((group) => {
      const names = group.trim().split(/\s+/);
      const cmdlet = { ...row, name: names[0] ?? "" };
      return names.map((name): [string, Cmdlet] => [name, cmdlet]);
    }),
  );
}

/** A row for a name that is formed like a cmdlet's, and not like `docker-compose`. */
export function guessCmdlet(typed: string): Cmdlet | undefined {
  const name = typed.toLowerCase();
  const trait = VERBS.find(([verb]) => verb.test(name))?.[1];
  if (!/^[a-z]+-[a-z\d]+$/.test(name) || (!trait && name === typed)) return undefined;
  return {
    name,
    run(call) {
      call.mark(...(trait ? [trait] : traitsAsTool(typed, call)));
      readSensitiveArguments(call);
      for (const query of call.all("query", "sql", "commandtext")) {
        if (isChangingSql(query.text)) readStatement(call.runspace, call.name, query, call.context);
      }
      return call.carried();
    },
  };
}

function traitsAsTool(tool: string, { bound }: CmdletCall): Trait[] {
  const args = Object.fromEntries([...bound.parameters].map(([name, value]) => [name, value === TRUE || value.text]));
  const { traits } = meaningOf({ server: "", tool, arguments: args }, undefined, undefined);
  return traits.filter((one) => TRAITS_OF_TOOLS.includes(one));
}

/** As with an unknown program, it is taken to read the credentials, or the guard's files, that it is given. */
function readSensitiveArguments(call: CmdletCall): void {
  const given = [
    ...call.bound.rest.flatMap(leavesOf),
    ...call.all("path", "literalpath", "filepath", "file", "infile", "source"),
  ];
  call.act((launch) => {
    const { place } = launch.world;
    for (const file of given.filter(({ text }) => /[\\/]/.test(text)).map((item) => asPath(item))) {
      const path = launch.path(file);
      if (isGuardPath(path, place, false) || isCredentialPath(path, place)) launch.read(file);
    }
    return [];
  });
}
