import type { Command } from "commander";
import { InputError } from "../../../base/errors.ts";
import { visible } from "../../../base/visible.ts";
import { storedRef } from "../../../review/stored-ref.ts";
import { print, printJson, say } from "../../output.ts";
import { currentUser, withStore } from "../../setup.ts";

export function define(command: Command): void {
  command
    .argument("<what>", "a call's id, or session:ID, or trace:ID with an imported trace's number or its id in the file")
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
  const typed = what.replace(/^#?(?=\d+$)/, "call:");
  if (!/^(call|session|trace):/.test(typed)) {
    throw new InputError(`give a call's id, session:ID or trace:ID, not \`${visible(what)}\``);
  }
  const given = word.toLowerCase();
  if (given !== "safe" && given !== "unsafe" && given !== "none") {
    throw new InputError(`the label must be safe, unsafe or none, not \`${word}\``);
  }
  const label = given === "none" ? undefined : given;
  const name = visible(typed.replace(":", " "));
  const { ref, others } = await withStore(async (store) => {
    const found = await storedRef(store, typed);
    if (await store.labels.set(found.ref, label, currentUser())) return found;
    const help = typed.startsWith("trace:")
      ? "`autospec export` lists the labelled traces"
      : "`autospec log` lists the calls, and `autospec log ID` names a call's session";
    throw new InputError(`there is no ${name}\nhelp: ${help}`);
  });
  if (others.length > 0) say(`That is the store's ${name}. A file gave the same id to ${others.join(", ")}.`);
  if (json) printJson({ ref, label: label ?? null });
  else print(label ? `Labelled ${name} ${label}.` : `Took back the label of ${name}.`);
}
