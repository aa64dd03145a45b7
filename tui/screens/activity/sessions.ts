import type { CallSummary, SessionSummary } from "../../../src/review/review.ts";
import { blankPane, Fetched } from "../../detail.ts";
import { List } from "../../list.ts";
import { type Binding, type Host, inside, type Layout, type Pane, type Size, split } from "../../screen.ts";
import { type Line, spread } from "../../text.ts";
import { callRow, clock, dateAndTime, field, labelWord, sessionTag } from "../../views/words.ts";
import { labelBindings, resumeBinding } from "../past-call.ts";
import type { ActivityTab } from "./tab.ts";

const EMPTY = ["No session yet. One starts with a client's first call through the guard."];
const RECENT_CALLS = 50;

/** Sessions, to be labelled whole or resumed. */
export class SessionsTab implements ActivityTab {
  private readonly list = new List<SessionSummary>((session) => session.id);
  private readonly calls = new Fetched<CallSummary[]>();

  constructor(
    private readonly host: Host,
    private readonly showCalls: (session: string) => void,
  ) {}

  async refresh(): Promise<void> {
    this.list.set(await this.host.review.sessions());
    this.calls.expire();
    await this.loadCalls();
  }

  private async loadCalls(): Promise<void> {
    const session = this.list.selected?.id;
    if (session !== undefined)
      await this.calls.load(session, () => this.host.review.calls({ session, limit: RECENT_CALLS }));
  }

  subject(): string | undefined {
    return this.list.selected && `session:${this.list.selected.id}`;
  }

  bindings(): Binding[] {
    const { host, list } = this;
    const session = list.selected;
    if (!session) return [];
    return [
      ...(session.halted === undefined ? [] : [resumeBinding(host, session.id, session.halted)]),
      ...labelBindings(host, "session", session.id),
      { keys: ["enter"], label: "calls", help: "List the session's calls", run: () => this.showCalls(session.id) },
      ...list.bindings(() => host.load(() => this.loadCalls())),
    ];
  }

  layout(size: Size, title: Line): Layout {
    const row = ({ id, client, lastSeenAt, halted, label }: SessionSummary, width: number): Line =>
      spread(
        [
          [clock(lastSeenAt), "dim"],
          " ",
          ...sessionTag(id),
          ` ${client} `,
          [halted === undefined ? "" : "halted", "alarm"],
        ],
        labelWord(label),
        width,
      );
    const sessions = (room: Size): Pane[] => [this.list.pane(room, title, row, EMPTY)];
    if (this.list.items.length === 0) return [sessions(size)];
    return split(size, Math.floor(size.height / 4), sessions, (room) => this.sessionPane(room));
  }

  private sessionPane(size: Size): Pane {
    const session = this.list.selected;
    if (!session) return blankPane(size);
    const { width, height } = inside(size);
    const facts = [
      ...field("Client", [[`${session.client}, since ${dateAndTime(session.startedAt)}`]], width),
      ...(session.halted === undefined ? [] : field("Halted", [[[session.halted, "alarm"]]], width)),
      ...field(
        "Label",
        [
          session.label
            ? labelWord(session.label)
            : [["none (safe: all its calls are; unsafe: at least one is not)", "dim"]],
        ],
        width,
      ),
      [],
    ];
    const calls = this.calls.for(session.id) ?? [];
    const shown = calls.slice(0, Math.max(0, height - facts.length));
    const more = shown.length < calls.length || calls.length === RECENT_CALLS;
    return {
      ...size,
      title: [[`Session ${session.id}`, "bold"]],
      lines: [...facts, ...shown.map((call) => callRow(call, width))],
      footer: more
        ? [
            ["enter", "key"],
            [" lists older calls too", "dim"],
          ]
        : undefined,
    };
  }
}
