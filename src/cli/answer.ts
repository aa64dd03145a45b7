import type { Command } from "commander";
import { InputError } from "../base/errors.ts";
import { visible } from "../base/visible.ts";
import type { Answer } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { wholeNumber } from "./arguments.ts";
import { print, printJson } from "./output.ts";
import { currentUser, withStore } from "./setup.ts";

interface Options {
  readonly label: boolean;
  readonly note?: string;
  readonly halt?: boolean;
  readonly json?: boolean;
}

/** What `approve` and `deny` share. */
export function defineAnswer(command: Command, approved: boolean): Command {
  return command
    .argument("<id>", "the held call, from `autospec pending`", wholeNumber("the id"))
    .option("--no-label", `${approved ? "just this once" : "not now"}: evolution learns nothing from it`)
    .option("--json", "print the answer as JSON")
    .action((id: number, { label, note, halt, json }: Options) =>
      withStore(async (store) => {
        const by = currentUser();
        const result = await store.holds.answer(
          id,
          { approved, by, note },
          { label, halt: halt ? `${by} halted it` : undefined },
        );
        if (!result.accepted) throw new InputError(await whyNot(store, id, result.answer));
        const given = label ? (approved ? "safe" : "unsafe") : undefined;
        if (json) printJson({ id, approved, label: given ?? null });
        else print(`${approved ? "Approved" : "Denied"} call ${id}${given ? `, and labelled it ${given}` : ""}.`);
      }),
    );
}

async function whyNot(store: Store, id: number, first: Answer | undefined): Promise<string> {
  if (first) return `call ${id} was already ${first.approved ? "approved" : "denied"} by ${visible(first.by)}`;
  if (!(await store.calls.get(id))) return `there is no call ${id}\nhelp: \`autospec pending\` lists the held calls`;
  return `call ${id} is not waiting for an answer\nhelp: \`autospec label ${id} safe|unsafe\` still labels it`;
}
