import type { Label } from "../../../src/base/call.ts";
import type { SecondLook } from "../../../src/review/review.ts";
import { List } from "../../list.ts";
import { type Binding, type Host, type Layout, type Pane, type Size, split } from "../../screen.ts";
import { type Line, spread } from "../../text.ts";
import { callWords, clock, labelWord } from "../../views/words.ts";
import { PastCall } from "../past-call.ts";
import type { ActivityTab } from "./tab.ts";

const EMPTY = [
  "Nothing calls for a second look.",
  "",
  "Allowed calls appear here when they nearly fired a rule or did something new. Labelling one unsafe is how the guard learns of a hazard that it missed.",
];

/** The allowed calls most worth labelling. The list is fetched once per visit, so a labelled call stays and can be corrected. */
export class SecondLooks implements ActivityTab {
  private readonly list = new List<SecondLook>((call) => call.id);
  private readonly call: PastCall;
  private stale = true;

  constructor(private readonly host: Host) {
    this.call = new PastCall(host, () => this.list.selected);
  }

  enter(): void {
    this.stale = true;
    this.list.reset();
  }

  async refresh(): Promise<void> {
    if (this.stale) this.host.afterDraw(() => this.choose());
    await this.call.refresh();
  }

  private async choose(): Promise<void> {
    if (!this.stale) return;
    this.list.set(await this.host.review.secondLook());
    this.stale = false;
    await this.call.refresh();
  }

  subject(): string | undefined {
    return this.call.subject();
  }

  bindings(): Binding[] {
    const { list } = this;
    const labelled = (id: number, label: Label | undefined): void => {
      list.set(list.items.map((call) => (call.id === id ? { ...call, label } : call)));
      if (label && list.selected?.id === id) list.index = Math.min(list.index + 1, list.items.length - 1);
    };
    return [...this.call.bindings(labelled), ...list.bindings(() => this.host.load(() => this.call.refresh()))];
  }

  layout(size: Size, title: Line): Layout {
    const row = (call: SecondLook, width: number): Line =>
      spread([[clock(call.at), "dim"], " ", ...callWords(call)], labelWord(call.label), width);
    const calls = (room: Size): Pane[] => [this.list.pane(room, title, row, EMPTY)];
    if (this.list.items.length === 0) return [calls(size)];
    return split(size, Math.floor(size.height / 3), calls, (room) => this.call.pane(room, this.list.selected?.reason));
  }
}
