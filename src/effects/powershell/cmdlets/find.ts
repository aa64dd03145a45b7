import { isCredentialPath, isGuardPath } from "../../sensitive-paths.ts";
import type { Trait } from "../../traits.ts";
import { leavesOf } from "../items.ts";
import { asPath } from "../paths.ts";
import type { Cmdlet, CmdletCall, CmdletTable } from "./cmdlet.ts";
import { fileCmdlets } from "./files.ts";
import { objectCmdlets } from "./objects.ts";
import { runningCmdlets } from "./running.ts";
import { systemCmdlets } from "./system.ts";

/** PowerShell prescribes its verbs, so they tell what a cmdlet of any module does. */
const VERBS: readonly (readonly [RegExp, Trait])[] = [
  [/^(?:remove|clear|unregister|unpublish)-(?!.*cache)/, "destroys"],
  [/^uninstall-/, "changes_system"],
  [/^publish-/, "publishes"],
  [/^(?:grant|revoke)-/, "changes_access"],
];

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
      if (trait) call.mark(trait);
      readSensitiveArguments(call);
      return call.carried();
    },
  };
}

/** As with an unknown program, it is taken to read the credentials, or the guard's files, that it is given. */
function readSensitiveArguments(call: CmdletCall): void {
  const given = [...call.bound.rest.flatMap(leavesOf), ...call.all("path", "literalpath", "filepath")];
  call.act((launch) => {
    const { place } = launch.world;
    for (const file of given.filter(({ text }) => /[\\/]/.test(text)).map((item) => asPath(item))) {
      const path = launch.path(file);
      if (isGuardPath(path, place, false) || isCredentialPath(path, place)) launch.read(file);
    }
    return [];
  });
}
