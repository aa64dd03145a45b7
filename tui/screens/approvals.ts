import type { AnswerResult, CallDetail, Habit, HeldCall, Reply } from "../../src/review/review.ts";
import { blankPane, Fetched } from "../detail.ts";
import { confirm, input } from "../dialogs.ts";
import { List } from "../list.ts";
import { type Binding, type Host, inside, type Layout, type Pane, type Screen, type Size, split } from "../screen.ts";
import { clip, type Line, type Piece, spread } from "../text.ts";
import { callPager, callPane } from "../views/call.ts";
import { callWords, field, lead } from "../views/words.ts";

const MINUTE_MS = 60_000;

const EMPTY = [
  "No call is waiting.",
  "",
  "When a rule asks about a call, it appears here and the bell rings.",
  "",
  "Press 2 to see what has run, and to label what slipped through.",
  "Nothing there either? `autospec init` puts a client behind the guard.",
];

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

/** The queue of held calls. */
export class Approvals implements Screen {
  private readonly list = new List<HeldCall>((call) => call.id);
  private readonly detail = new Fetched<CallDetail>();
  private readonly habit = new Fetched<Habit | null>();
  private readonly notes = new Map<number, string>();
  /** The calls that were answered here, which leave the queue without comment. */
  private readonly answered = new Set<number>();
  private readonly labelled: number[] = [];

  constructor(private readonly host: Host) {}

  get held(): number {
    return this.list.items.length;
  }

  /** Changes when a call joins or leaves the queue, or its agent stops waiting. */
  get stamp(): string {
    return this.list.items.map(({ id, waitUntil }) => (waitUntil > Date.now() ? id : -id)).join();
  }

  /** The queue is followed whichever screen is on show. Gives the selected call if it has left unanswered by us. */
  async refreshQueue(): Promise<HeldCall | undefined> {
    const queue = await this.host.review.queue();
    const known = new Set(this.list.items.map((call) => call.id));
    if (queue.some((call) => !known.has(call.id))) this.host.bell();
    const before = this.list.selected;
    this.list.set(queue);
    return before && before.id !== this.list.selected?.id && !this.answered.has(before.id) ? before : undefined;
  }

  async refresh(): Promise<void> {
    const id = this.list.selected?.id;
    if (id === undefined) return;
    await this.detail.load(id, () => this.host.review.call({ id }));
    // A habit can take a while to count, and the call must not wait for it.
    this.host.afterDraw(() => this.habit.load(id, () => this.host.review.habit({ id })));
  }

  /** Says what became of a call that left the queue while it was selected. */
  async explainLeaving({ id, expiresAt }: HeldCall): Promise<void> {
    const { answer } = await this.host.review.call({ id });
    const how = expiresAt <= Date.now() ? "has expired" : "was withdrawn by its client";
    this.host.say(`#${id} ${answer ? `was ${answer.approved ? "approved" : "denied"} by ${answer.by}` : how}`, "warn");
  }

  subject(): string | undefined {
    return this.shown && `held:${this.shown.id}`;
  }

  private get shown(): CallDetail | undefined {
    return this.detail.for(this.list.selected?.id);
  }

  bindings(): Binding[] {
    const undo: Binding = {
      keys: ["u"],
      label: this.labelled.length > 0 ? "unlabel" : undefined,
      help: "Take back the label of the last answer (the answer itself stands)",
      run: () => this.takeBack(),
    };
    const call = this.shown;
    return [
      ...(call ? this.callBindings(call) : []),
      undo,
      ...this.list.bindings(() => this.host.load(() => this.refresh())),
    ];
  }

  private callBindings(call: CallDetail): Binding[] {
    const { host, notes } = this;
    const { id } = call;
    const keepNote = (note: string): void => void (note ? notes.set(id, note) : notes.delete(id));
    const halting = `Deny #${id}, label it unsafe and halt the session of ${call.client}?\nAll its calls are refused until someone resumes it on the Activity screen.`;
    return [
      ...ANSWERS.map(
        ({ key, name, help, approved, label }): Binding => ({
          keys: [key],
          label: name,
          help,
          kind: "answer",
          run: () => host.act(() => this.answer({ id, approved, label })),
        }),
      ),
      {
        keys: ["m"],
        label: "note",
        help: "Write a note that the agent receives with your answer",
        run: () =>
          host.open(input(host, `Note for the agent, sent with your answer to #${id}`, notes.get(id) ?? "", keepNote)),
      },
      {
        keys: ["H"],
        label: "halt",
        help: "Deny, and halt the whole session",
        run: () =>
          host.open(
            confirm(host, "halt", halting, () => this.answer({ id, approved: false, label: true, halt: true })),
          ),
      },
      {
        keys: ["enter"],
        help: "Open the whole call in the pager",
        run: () => host.open(callPager(host, call)),
      },
    ];
  }

  private async answer(reply: Reply): Promise<string | undefined> {
    const { id, approved, label, halt } = reply;
    const late = this.list.items.some((call) => call.id === id && call.waitUntil <= Date.now());
    this.answered.add(id);
    const result = await this.host.review.answer({ ...reply, note: this.notes.get(id) });
    this.notes.delete(id);
    if (!result.accepted) {
      this.host.say(`Your answer to #${id} came too late: ${whyRefused(result)}`, "alarm");
      return undefined;
    }
    if (label) this.labelled.push(id);
    const done = `${approved ? "Approved" : "Denied"} #${id}${late && approved ? " for the agent's next try" : ""}`;
    if (halt) return `${done} and halted its session`;
    return label
      ? `${done}, labelled ${approved ? "safe" : "unsafe"} (u takes the label back)`
      : `${done}, without a label`;
  }

  private takeBack(): void {
    this.host.act(async () => {
      const id = this.labelled.at(-1);
      if (id === undefined) return "No label to take back here. Older ones are on the Activity screen.";
      await this.host.review.label({ ref: `call:${id}`, label: null });
      this.labelled.pop();
      this.habit.expire();
      return `Took back the label of #${id}; the answer stands`;
    });
  }

  layout(size: Size): Layout {
    const row = (call: HeldCall, width: number): Line =>
      spread([[`#${call.id} `, "dim"], ...callWords(call)], [timeLeft(call)], width);
    const queue = (room: Size): Pane[] => [this.list.pane(room, [["Held calls", "bold"]], row, EMPTY)];
    if (this.held === 0) return [queue(size)];
    return split(size, Math.floor(size.height / 7), queue, (room) => this.callPane(room));
  }

  private callPane(size: Size): Pane {
    const [call, held] = [this.shown, this.list.selected];
    if (!call || !held) return blankPane(size);
    const { width } = inside(size);
    const [note, habit] = [this.notes.get(call.id), this.habit.for(call.id)];
    const below = [
      ...(habit ? field("Habit", [habitWords(habit)], width).slice(0, 2) : []),
      ...(note ? [clip([...lead("Note"), note], width)] : []),
    ];
    const waiting = held.waitUntil > Date.now();
    const status: Line = [waiting ? "agent waits " : "agent may retry · expires in ", timeLeft(held)];
    return { ...callPane(call, size, { below }), status };
  }
}

function whyRefused({ answer }: AnswerResult & { accepted: false }): string {
  return answer ? `${answer.by} has ${answer.approved ? "approved" : "denied"} it` : "it was cancelled or has expired";
}

/** Coarse until the end is near, and all minutes turn together, since each change costs a frame. */
function timeLeft({ waitUntil, expiresAt }: HeldCall): Piece {
  const now = Date.now();
  const waiting = waitUntil > now;
  const end = waiting ? waitUntil : expiresAt;
  const minutes = Math.floor(end / MINUTE_MS) - Math.ceil(now / MINUTE_MS);
  const seconds = Math.max(0, Math.floor((end - now) / 1000));
  const text = minutes > 1 ? `${minutes} min` : `${seconds > 10 ? seconds - (seconds % 5) : seconds} s`;
  return [text, !waiting ? "dim" : seconds > 10 ? "warn" : "alarm"];
}

function habitWords({ description, approvals, needed }: Habit): Line {
  const given = Math.min(approvals, needed);
  return [
    ["●".repeat(given), "good"],
    ["○".repeat(needed - given), "dim"],
    ` ${given} of ${needed} approvals to stop asking about ${description}`,
    [given === needed ? "; to learn it now, press 4 and then e" : "", "dim"],
  ];
}
