import type { SecondLook } from "../../../src/review/review.ts";
import type { Binding, Host, Pane, Size } from "../../screen.ts";
import { PastCall } from "../past-call.ts";

/** While no call is held: the calls that a person declined at a client's own prompt, offered for a label one by one. */
export class Declined {
  private calls: readonly SecondLook[] = [];
  private readonly done = new Set<number>();
  private readonly call: PastCall;

  constructor(private readonly host: Host) {
    this.call = new PastCall(host, () => this.offered);
  }

  get offered(): SecondLook | undefined {
    return this.calls.find(({ id }) => !this.done.has(id));
  }

  async refresh(): Promise<void> {
    this.calls = await this.host.review.declined();
    await this.call.refresh();
  }

  subject(): string | undefined {
    return this.call.subject();
  }

  bindings(): Binding[] {
    const { offered, host } = this;
    if (!offered) return [];
    const skip = (): void => {
      this.done.add(offered.id);
      host.refresh();
    };
    return [
      ...this.call.bindings(skip).filter(({ keys }) => !keys.includes("u")),
      { keys: ["escape"], label: "skip", help: "Leave the declined call without a label", run: skip },
    ];
  }

  pane(size: Size): Pane {
    return this.call.pane(size, this.offered?.reason);
  }
}
