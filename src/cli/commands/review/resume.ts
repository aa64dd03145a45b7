import type { Command } from "commander";
import { InputError } from "../../../base/errors.ts";
import { visible } from "../../../base/visible.ts";
import type { Store } from "../../../store/store.ts";
import { print, printJson } from "../../output.ts";
import { withStore } from "../../setup.ts";

const LISTED_SESSIONS = 20;

export function define(command: Command): void {
  command
    .argument("[session]", "the session's id; not needed while only one is halted")
    .option("--json", "print the resumed session's id as JSON")
    .addHelpText("after", "\nA session is halted by a rule that enforces `stop`, or by `autospec deny --halt`.")
    .action((named: string | undefined, { json }: { json?: boolean }) =>
      withStore(async (store) => {
        const session = named ?? (await onlyHalted(store));
        if (!(await store.sessions.resume(session)))
          throw new InputError(`there is no halted session ${visible(session)}`);
        if (json) printJson({ session });
        else print(`Resumed session ${visible(session)}.`);
      }),
    );
}

async function onlyHalted(store: Store): Promise<string> {
  const halted = (await store.sessions.list(LISTED_SESSIONS)).filter((session) => session.halted !== undefined);
  const [first, second] = halted;
  if (!first) throw new InputError("no session is halted");
  if (!second) return first.id;
  const lines = halted.map(({ id, client, halted: reason }) => visible(`  ${id} (${client}): ${reason}`));
  throw new InputError(["several sessions are halted; name one of them:", ...lines].join("\n"));
}
