import type { CallDetail, Departure, HabitProgressReport, HeldCall } from "../../../src/review/review.ts";
import { blankPane, Fetched } from "../../detail.ts";
import { confirm, input } from "../../dialogs.ts";
import { clamp } from "../../list.ts";
import {
  type Binding,
  type Host,
  inside,
  type Layout,
  type Pane,
  type Screen,
  type Size,
  split,
} from "../../screen.ts";
import { clip, type Line } from "../../text.ts";
import { callPager, callPane } from "../../views/call.ts";
import { lead, shortField } from "../../views/words.ts";
import { Answers } from "./answers.ts";
import { Declined } from "./declined.ts";
import { likeCallsDialog } from "./like-calls.ts";
import { Queue, timeLeft } from "./queue.ts";

/** The queue of held calls, and the selected one in full. */
export class Approvals implements Screen {
  private readonly queue = new Queue();
  private readonly detail = new Fetched<CallDetail>();
  private readonly progress = new Fetched<HabitProgressReport | null>();
  private readonly answers: Answers;
  private readonly declined: Declined;
  /** The last call that was reported to have left the queue. */
  private departed: number | undefined;

  constructor(private readonly host: Host) {
    this.answers = new Answers(host);
    this.declined = new Declined(host);
  }

  get held(): number {
    return this.queue.all.length;
  }

  /** Changes when a call joins or leaves the queue, or its agent stops waiting. */
  get stamp(): string {
    return this.queue.all.map(({ id, waitUntil }) => (waitUntil > Date.now() ? id : -id)).join();
  }

  /** Runs on every screen, for the count and the bell. Gives the selected call if it left the queue unanswered by this UI. */
  async refreshQueue(): Promise<HeldCall | undefined> {
    const calls = await this.host.review.queue();
    const known = new Set(this.queue.all.map((call) => call.id));
    const arrivals = calls.filter(({ id }) => !known.has(id));
    if (arrivals.length > 0) this.host.bell();
    if (arrivals.some(({ id }) => id === this.departed)) this.host.say(`#${this.departed} is back in the queue`);
    const before = this.queue.list.selected;
    this.queue.set(calls);
    const hasLeft = before && !calls.some(({ id }) => id === before.id);
    return hasLeft && !this.answers.given.has(before.id) ? before : undefined;
  }

  async refresh(): Promise<void> {
    const id = this.queue.list.selected?.id;
    if (id === undefined) return this.held === 0 ? this.declined.refresh() : undefined;
    await this.detail.load(id, () => this.host.review.call({ id }));
    // Counting the approvals towards a habit is slow, so the call is drawn first.
    this.host.afterDraw(() => this.progress.load(id, () => this.host.review.habit({ id, explain: true })));
  }

  /** Says what became of a call that left the queue while it was selected. */
  async explainLeaving(call: HeldCall): Promise<void> {
    this.departed = call.id;
    this.host.say(`#${call.id} ${departureWords(call, await this.host.review.departure({ id: call.id }))}`, "warn");
  }

  subject(): string | undefined {
    if (this.held === 0) return this.declined.subject();
    return this.shown && `held:${this.shown.id}`;
  }

  private get shown(): CallDetail | undefined {
    return this.detail.for(this.queue.list.selected?.id);
  }

  bindings(): Binding[] {
    const { host, queue, answers } = this;
    const [call, held] = [this.shown, queue.list.selected];
    const filter = (text: string): void => {
      queue.set(queue.all, text);
      host.refresh();
    };
    const showAll: Binding = { keys: ["escape"], label: "show all", help: "Clear the filter", run: () => filter("") };
    return [
      ...(call && held ? this.callBindings(call, held) : []),
      ...(this.held === 0 ? this.declined.bindings() : []),
      {
        keys: ["u"],
        label: answers.canTakeBack ? "unlabel" : undefined,
        help: "Take back the label of the last answer (the answer itself stands)",
        run: () => host.act(() => answers.takeBack().finally(() => this.progress.expire())),
      },
      {
        keys: ["/"],
        label: this.held > 1 ? "filter" : undefined,
        help: "List only the calls with a text in their id, client, server, tool, rules or main arguments",
        run: () => host.open(input(host, "Filter the queue", queue.filter, filter)),
      },
      ...(queue.filter ? [showAll] : []),
      ...queue.list.bindings(() => host.load(() => this.refresh())),
    ];
  }

  private callBindings(call: CallDetail, held: HeldCall): Binding[] {
    const { host, answers } = this;
    const { id } = call;
    const { notes } = answers;
    const alike = this.queue.likeSelected;
    const keepNote = (note: string): void => void (note ? notes.set(id, note) : notes.delete(id));
    const halting = `Deny #${id}, label it unsafe and halt the session of ${call.client}?\nAll its calls are refused, the held ones too, until someone resumes it on the Activity screen.`;
    const deciding = [...answers.bindings([held]), answers.always(held)];
    return [
      ...deciding,
      {
        keys: ["l"],
        label: alike.length > 1 ? `${alike.length} alike` : undefined,
        help: "Show the like calls with what differs between them, and answer them together",
        whyIdle: () => (alike.length > 1 ? undefined : `no other listed call is like #${id}`),
        run: () => host.open(likeCallsDialog(host, alike, call, answers)),
      },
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
            confirm(host, "halt", halting, () => answers.send([held], { approved: false, label: true, halt: true })),
          ),
      },
      {
        keys: ["enter"],
        help: "Open the whole call in the pager, where it can be answered too",
        run: () => host.open({ ...callPager(host, call, deciding), subject: () => `held:${id}` }),
      },
    ];
  }

  layout(size: Size): Layout {
    const listed = this.queue.list.items.length;
    if (this.held === 0 && this.declined.offered) {
      return split(
        size,
        1,
        (room) => [this.queue.pane(room)],
        (room) => this.declined.pane(room),
      );
    }
    if (listed === 0) return [[this.queue.pane(size)]];
    const rows = clamp(listed, Math.floor(size.height / 7), Math.floor(size.height * 0.4));
    return split(
      size,
      rows,
      (room) => [this.queue.pane(room)],
      (room) => this.callPane(room),
    );
  }

  private callPane(size: Size): Pane {
    const [call, held] = [this.shown, this.queue.list.selected];
    if (!call || !held) return blankPane(size);
    const { width } = inside(size);
    const [note, habit] = [this.answers.notes.get(call.id), this.progress.for(call.id)];
    const below = [...(habit ? habitRows(habit, width) : []), ...(note ? [clip([...lead("Note"), note], width)] : [])];
    const waiting = held.waitUntil > Date.now();
    const status: Line = [waiting ? "agent waits " : "agent may retry · expires in ", timeLeft(held)];
    return { ...callPane(call, size, { below }), status };
  }
}

function departureWords({ expiresAt }: HeldCall, departure: Departure): string {
  if (departure.cause === "answered") {
    return `was ${departure.answer.approved ? "approved" : "denied"} by ${departure.answer.by}`;
  }
  if (expiresAt <= Date.now()) return "has expired";
  if (departure.cause === "ended") return "was withdrawn by its client";
  return "left the queue, as its proxy has not been heard from. It comes back if the proxy does";
}

function habitRows({ description, approvals, needed, obstacle }: HabitProgressReport, width: number): Line[] {
  if (description === "") return shortField("Habit", [[`None to learn. ${obstacle}`, "dim"]], width);
  const given = clamp(approvals, 0, needed);
  const progress: Line = [
    ["●".repeat(given), "good"],
    ["○".repeat(needed - given), "dim"],
    given < needed ? ` ${given} of ${needed} approvals to` : " with this approval too, it would",
    ` stop asking about ${description}`,
  ];
  return [...shortField("Habit", progress, width), ...(obstacle ? shortField("", [[obstacle, "dim"]], width) : [])];
}
