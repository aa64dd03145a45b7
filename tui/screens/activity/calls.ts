import type { CallSummary } from "../../../src/review/review.ts";
import { type DialogChoice, input, menu } from "../../dialogs.ts";
import { type Binding, type Host, type Layout, type Pane, type Size, split } from "../../screen.ts";
import type { Line } from "../../text.ts";
import { callRow, sessionTag } from "../../views/words.ts";
import { PastCall } from "../past-call.ts";
import { CallPager, type Filter } from "./call-log.ts";
import type { ActivityTab } from "./tab.ts";

const EMPTY = [
  "No call has been recorded yet.",
  "",
  "`autospec init` puts a client behind the guard. Its calls then appear here.",
];
const NO_MATCH = ["No call fits. Escape shows all calls again."];

/** The log of calls, with search and filters. */
export class Calls implements ActivityTab {
  private readonly log: CallPager;
  private readonly call: PastCall;
  private following = false;

  constructor(private readonly host: Host) {
    this.log = new CallPager(host.review);
    this.call = new PastCall(host, () => this.log.list.selected);
  }

  narrow(filter: Filter): void {
    this.log.filter = filter;
    this.host.refresh();
  }

  async refresh(): Promise<void> {
    await this.log.fetchNewer();
    if (this.following) this.log.list.index = 0;
    await this.call.refresh();
  }

  subject(): string | undefined {
    return this.call.subject();
  }

  bindings(): Binding[] {
    const { host, log } = this;
    const search = (text: string): void => this.narrow({ ...log.filter, text: text || undefined });
    const follow = (): void => {
      this.following = !this.following;
      host.refresh();
    };
    const moved = (): void => {
      this.following = false;
      host.load(() => Promise.all([this.call.refresh(), log.fetchOlder()]));
    };
    return [
      ...this.call.bindings((id, label) => log.update(id, { label })),
      {
        keys: ["/"],
        label: "search",
        help: "Search the servers, tools and arguments",
        run: () => host.open(input(host, "Search", log.filter.text ?? "", search)),
      },
      {
        keys: ["f"],
        label: "filter",
        help: "Filter by verdict, label, session or rule",
        run: () => host.open(menu(host, "Show", this.filters())),
      },
      { keys: ["t"], label: "tail", help: "Keep the newest call selected, until you move", run: follow },
      {
        keys: ["escape"],
        help: "Clear the search and the filter",
        whyIdle: () => (filterWords(log.filter).length === 0 ? "all calls are listed" : undefined),
        run: () => this.narrow({}),
      },
      ...log.list.bindings(moved),
    ];
  }

  private filters(): DialogChoice[] {
    const { text, ...current } = this.log.filter;
    const call = this.log.list.selected;
    const filters: [string, string, Filter][] = [
      ["all", "every call", {}],
      ["allow", "calls that no rule stopped", { verdict: "allow" }],
      ["ask", "calls that a rule asked about", { verdict: "ask" }],
      ["deny", "calls that a rule refused", { verdict: "deny" }],
      ["labelled", "calls with a label", { labelled: true }],
      ["unlabelled", "calls without one", { labelled: false }],
    ];
    if (call) filters.push(["session", "the selected call's session", { session: call.session }]);
    for (const rule of call?.rules ?? []) filters.push([`@${rule}`, "calls that this rule fired on", { rule }]);
    return filters.map(([name, meaning, filter]) => ({
      name,
      meaning,
      current: JSON.stringify(filter) === JSON.stringify(current),
      choose: () => this.narrow({ ...filter, text }),
    }));
  }

  layout(size: Size, title: Line): Layout {
    const { list, filter, hasOlder } = this.log;
    const narrowed = filterWords(filter);
    const row = (call: CallSummary, width: number): Line => callRow(call, width, [...sessionTag(call.session), " "]);
    const calls = (room: Size): Pane[] => {
      const pane = list.pane(room, title, row, narrowed.length > 0 ? NO_MATCH : EMPTY);
      const status = [...narrowed, ...(this.following ? ["tail"] : [])].join(" · ");
      return [
        { ...pane, status: [[status, "warn"]], footer: pane.footer && [...pane.footer, [hasOlder ? "+" : "", "dim"]] },
      ];
    };
    if (list.items.length === 0) return [calls(size)];
    return split(size, Math.floor(size.height * 0.4), calls, (room) => this.call.pane(room));
  }
}

function filterWords({ text, verdict, labelled, session, rule }: Filter): string[] {
  const label = labelled === undefined ? undefined : labelled ? "labelled" : "unlabelled";
  return [text && `/${text}`, verdict, label, session && `session ${session}`, rule && `@${rule}`].flatMap(
    (word) => word || [],
  );
}
