import type { Binding, Host, Layout, Screen, Size } from "../../screen.ts";
import type { Line } from "../../text.ts";
import { Calls } from "./calls.ts";
import { SecondLooks } from "./second-look.ts";
import { SessionsTab } from "./sessions.ts";
import type { ActivityTab } from "./tab.ts";

/** What has happened: the calls, their sessions, and those worth a second look. */
export class Activity implements Screen {
  private readonly tabs: readonly (readonly [string, ActivityTab])[];
  private tab: ActivityTab;

  constructor(private readonly host: Host) {
    const calls = new Calls(host);
    const showCalls = (session: string): void => {
      calls.narrow({ session });
      this.show(calls);
    };
    this.tabs = [
      ["Calls", calls],
      ["Sessions", new SessionsTab(host, showCalls)],
      ["Second look", new SecondLooks(host)],
    ];
    this.tab = calls;
  }

  enter(): void {
    this.tab.enter?.();
  }

  refresh(): Promise<void> {
    return this.tab.refresh();
  }

  subject(): string | undefined {
    return this.tab.subject?.();
  }

  bindings(): Binding[] {
    const turn: Binding = {
      keys: ["]", "[", "right", "left"],
      label: "next list",
      help: "Switch between calls, sessions and the calls worth a second look",
      kind: "move",
      run: (key) => {
        const index = this.tabs.findIndex(([, tab]) => tab === this.tab) + (key === "]" || key === "right" ? 1 : -1);
        this.show(this.tabs.at(index % this.tabs.length)?.[1] ?? this.tab);
      },
    };
    return [turn, ...this.tab.bindings()];
  }

  layout(size: Size): Layout {
    const title = this.tabs.flatMap(
      ([name, tab], index): Line => [
        [index > 0 ? " · " : "", "dim"],
        tab === this.tab ? [`[${name}]`, "bold"] : [name, "dim"],
      ],
    );
    return this.tab.layout(size, title);
  }

  private show(tab: ActivityTab): void {
    this.tab = tab;
    tab.enter?.();
    this.host.refresh();
  }
}
