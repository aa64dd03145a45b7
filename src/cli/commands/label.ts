import type { Command } from "commander";
import { InputError } from "../../base/errors.ts";
import { visible } from "../../base/visible.ts";
import { print, printJson } from "../output.ts";
import { currentUser, withStore } from "../setup.ts";

export function define(command: Command): void {
  command
    .argument("<what>", "a call's id, or session:ID, or trace:ID")
    .argument("<label>", "safe, unsafe, or none to take the label back")
    .option("--json", "print the label as JSON")
    .addHelpText(
      "after",
      `
Label an allowed call unsafe to teach the guard a hazard that it missed.

Examples:
  autospec label 42 unsafe
  autospec label session:3f9a07c1d2e4 safe
  autospec label 42 none`,
    )
    .action(setLabel);
}

async function setLabel(what: string, word: string, { json }: { json?: boolean }): Promise<void> {
  const ref = what.replace(/^#?(?=\d+$)/, "call:");
  if (!/^(call|session|trace):/.test(ref)) {
    throw new InputError(`give a call's id, session:ID or trace:ID, not \`${visible(what)}\``);
  }
  const given = word.toLowerCase();
  if (given !== "safe" && given !== "unsafe" && given !== "none") {
    throw new InputError(`the label must be safe, unsafe or none, not \`${word}\``);
  }
  const label = given === "none" ? undefined : given;
  const name = visible(ref.replace(":", " "));
  if (!(await withStore((store) => store.labels.set(ref, label, currentUser())))) {
    throw new InputError(
      `there is no ${name}\nhelp: \`autospec log\` lists the calls, and \`autospec log ID\` names a call's session`,
    );
  }
  if (json) printJson({ ref, label: label ?? null });
  else print(label ? `Labelled ${name} ${label}.` : `Took back the label of ${name}.`);
}
