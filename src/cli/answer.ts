import type { Command } from "commander";
import { InputError } from "../base/errors.ts";
import { visible } from "../base/visible.ts";
import type { Answer, CallRecord } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { wholeNumber } from "./arguments.ts";
import { print, printJson } from "./output.ts";
import { currentUser } from "./setup.ts";

export interface AnswerOptions {
  readonly label: boolean;
  readonly note?: string;
  readonly halt?: boolean;
  readonly json?: boolean;
}

/** The arguments and options that `approve` and `deny` share. */
export function defineAnswer(command: Command, withoutLabel: string): Command {
  const addId = (text: string, earlier: readonly number[] = []): number[] => [
    ...new Set([...earlier, wholeNumber("the id")(text)]),
  ];
  return command
    .argument("<id...>", "the held calls, from `autospec pending`", addId)
    .option("--no-label", `${withoutLabel}: evolution learns nothing from it`)
    .option("--json", "print the answer as JSON; for several ids, an array");
}

/** Answers each call that still waits, and then throws an `InputError` that names the others. */
export async function answerCalls(
  store: Store,
  ids: readonly number[],
  approved: boolean,
  { label, note, halt, json }: AnswerOptions,
): Promise<void> {
  const by = currentUser();
  await namedCalls(store, ids);
  const results = await store.holds.answerAll(
    ids,
    { approved, by, note },
    { label, halt: halt ? `${by} halted it` : undefined },
  );
  const answered = ids.filter((_, index) => results[index]?.accepted);
  const given = label ? (approved ? "safe" : "unsafe") : null;
  printAnswers(
    answered.map((id) => ({ id, approved, label: given })),
    ids,
    json,
  );
  const problems = results.flatMap((result, index) =>
    result.accepted ? [] : whyNot(ids[index] as number, result.answer),
  );
  if (problems.length > 0) throw new InputError(problems.join("\n"));
}

/** Throws an `InputError` for a mistyped id. */
export async function namedCalls(store: Store, ids: readonly number[]): Promise<CallRecord[]> {
  const calls = await Promise.all(ids.map((id) => store.calls.get(id)));
  const unknown = ids.find((_, index) => !calls[index]);
  if (unknown) throw new InputError(`there is no call ${unknown}\nhelp: \`autospec pending\` lists the held calls`);
  return calls as CallRecord[];
}

/** The shape of the JSON depends on how many `ids` were asked for, and not on how many were answered. */
export function printAnswers(
  answers: readonly { id: number; approved: boolean; label: string | null }[],
  ids: readonly number[],
  json: boolean | undefined,
): void {
  if (!json) {
    for (const { id, approved, label } of answers)
      print(`${approved ? "Approved" : "Denied"} call ${id}${label ? `, and labelled it ${label}` : ""}.`);
  } else if (answers.length > 0) printJson(ids.length > 1 ? answers : answers[0]);
}

export function whyNot(id: number, first: Answer | undefined): string {
  if (first) return `call ${id} was already ${first.approved ? "approved" : "denied"} by ${visible(first.by)}`;
  return `call ${id} is not waiting for an answer\nhelp: \`autospec label ${id} safe|unsafe\` still labels it`;
}
