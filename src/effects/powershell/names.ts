import { ANY_TEXT } from "../gaps.ts";
import { UNKNOWN } from "../programs/value.ts";
import { environmentVariable, isWindowsPlace } from "../programs/windows-environment.ts";
import type { World } from "../world.ts";
import { either, FALSE, type Item, mapped, NOTHING, SCALAR, TRUE } from "./items.ts";
import { LOCATION, type PipeContext, type Runspace } from "./runspace.ts";

/** How a script's variables are named, scoped and preset. */

const SCOPE = /^(?:global|script|local|private|using|variable):/;
const OUTER_SCOPE = /^(?:global|script):/;

/** The value that a variable has in any PowerShell of this user. */
export function presetVariable(name: string, world: World): Item | undefined {
  if (name.startsWith("env:")) return environmentVariable(name.slice("env:".length), world);
  const { home } = world.place;
  switch (name) {
    case "null":
      return NOTHING;
    case "true":
      return TRUE;
    case "false":
      return FALSE;
    case "home":
      return { text: home };
    case "profile": {
      const folder = isWindowsPlace(world) ? "Documents/PowerShell" : ".config/powershell";
      return { text: `${home}/${folder}/Microsoft.PowerShell_profile.ps1`, type: "profile" };
    }
    case "?":
    case "pid":
    case "lastexitcode":
      return SCALAR;
    default:
      return undefined;
  }
}

export function readVariable({ variables }: Runspace, typed: string): Item {
  const full = typed.toLowerCase();
  const name = full.replace(SCOPE, "").replace(/^psitem$/, "_");
  if (name === "pwd") return mapped(variables.get(LOCATION) ?? UNKNOWN, ({ text }) => ({ text, type: "file" }));
  const value = variables.get(name) ?? { text: ANY_TEXT, typed: `$${typed}` };
  // A function's own variable of the same name may hide the one that is meant.
  return OUTER_SCOPE.test(full) ? (variables.get(`script:${name}`) ?? value) : value;
}

export function writeVariable(
  { variables, environment }: Runspace,
  typed: string,
  value: Item,
  { own }: PipeContext,
): void {
  const full = typed.toLowerCase();
  const name = full.replace(SCOPE, "");
  if (name === "null") return;
  if (name.startsWith("env:")) {
    environment.add(name.slice("env:".length));
    variables.set(name, value);
  } else if (own && !OUTER_SCOPE.test(full)) {
    own(name);
    variables.set(name, value);
  } else {
    const local = own && variables.get(name);
    const isHidden = local && local !== variables.get(`script:${name}`);
    variables.set(name, isHidden ? either([local, value]) : value);
    variables.set(`script:${name}`, value);
  }
}
