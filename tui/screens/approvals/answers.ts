import type { AnswerResult, HeldCall, ReviewerReply } from "../../../src/review/review.ts";
import type { Binding, Host } from "../../screen.ts";
import { alwaysBinding } from "../habits/questions.ts";

const ANSWERS = [
  {
    key: "y",
    name: "approve",
    approved: true,
    label: true,
    help: "Approve, and label it safe: the rules learn from it",
  },
  { key: "n", name: "deny", approved: false, label: true, help: "Deny, and label it unsafe" },
  { key: "o", name: "once", approved: true, label: false, help: "Approve just this once, without a label" },
  { key: "x", name: "not now", approved: false, label: false, help: "Deny for now, without a label" },
] as const;

/** The answers that are given in this UI, with their notes and the labels that can be taken back. */
export class Answers {
  /** Notes for the agent that wait for their answer, by the call's id. */
  readonly notes = new Map<number, string>();
  /** The calls that were answered here. When another call leaves the queue, the UI says why. */
  readonly given = new Set<number>();
  /** The undo stack: for each answer that made labels, the ids of its calls. */
  private readonly labelled: number[][] = [];

  constructor(private readonly host: Host) {}

  get canTakeBack(): boolean {
    return this.labelled.length > 0;
  }

  /** The four keys that answer exactly these calls. They close any dialog. */
  bindings(calls: readonly HeldCall[]): Binding[] {
    return ANSWERS.map(({ key, name, help, approved, label }) => ({
      keys: [key],
      label: calls.length > 1 && label ? `${name} ${calls.length}` : name,
      help,
      kind: "answer",
      run: () => {
        this.host.open();
        this.host.act(() => this.send(calls, { approved, label }));
      },
    }));
  }

  /** The key that grants a habit for this call, and so answers it and those like it. */
  always(call: HeldCall): Binding {
    const expect = (ids: readonly number[]): void => {
      for (const id of ids) this.given.add(id);
    };
    return alwaysBinding(this.host, call, { note: this.notes.get(call.id), expect });
  }

  async send(calls: readonly HeldCall[], reply: Omit<ReviewerReply, "id" | "note">): Promise<string | undefined> {
    const { approved, label, halt } = reply;
    const ids = calls.map(({ id }) => id);
    const note = [...new Set(ids.flatMap((id) => this.notes.get(id) ?? []))].join(" ") || undefined;
    for (const id of ids) this.given.add(id);
    const results = await this.host.review.answerAll({ ...reply, ids, note });
    for (const id of ids) this.notes.delete(id);
    const taken = calls.filter((_, index) => results[index]?.accepted);
    const missed = ids.filter((_, index) => !results[index]?.accepted);
    if (label && taken.length > 0) this.labelled.push(taken.map(({ id }) => id));
    const late = approved && taken.every(({ waitUntil }) => waitUntil <= Date.now());
    const done = `${approved ? "Approved" : "Denied"} ${named(taken.map(({ id }) => id))}${late ? " for the agent's next try" : ""}`;
    const refusal = results.find((result) => !result.accepted);
    if (refusal) {
      const why = missed.length > 1 ? "they had left the queue" : whyRefused(refusal);
      this.host.say(
        `${taken.length > 0 ? `${done}. ` : ""}Your answer to ${named(missed)} came too late: ${why}`,
        "alarm",
      );
      return undefined;
    }
    if (halt) return `${done} and halted its session`;
    if (!label) return `${done}, without a label`;
    return `${done}, labelled ${approved ? "safe" : "unsafe"} (u takes the ${ids.length > 1 ? "labels" : "label"} back)`;
  }

  async takeBack(): Promise<string> {
    const ids = this.labelled.at(-1);
    if (!ids) return "No label to take back here. Older ones are on the Activity screen.";
    for (const id of ids) await this.host.review.label({ ref: `call:${id}`, label: null });
    this.labelled.pop();
    return `Took back the ${ids.length > 1 ? "labels" : "label"} of ${named(ids)}; the answer stands`;
  }
}

function named(ids: readonly number[]): string {
  return ids.length === 1 ? `#${ids[0]}` : `${ids.length} calls`;
}

function whyRefused({ answer }: AnswerResult & { accepted: false }): string {
  return answer ? `${answer.by} has ${answer.approved ? "approved" : "denied"} it` : "it was cancelled or has expired";
}
