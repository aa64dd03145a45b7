import type { Soon } from "../base/soon.ts";

/** Keeps messages in their order of arrival, although their checks may finish in another. */
export class Outbox {
  private last: Turn | undefined;

  reserve(): Turn {
    this.last = new Turn(this.last);
    return this.last;
  }
}

/** A place in the order of one direction's messages. */
export class Turn {
  private isDue: boolean;
  private isOver = false;
  private send: (() => void) | undefined;
  private next: Turn | undefined;

  constructor(previous: Turn | undefined) {
    this.isDue = previous?.isOver ?? true;
    if (previous && !this.isDue) previous.next = this;
  }

  /** Runs `send` once all earlier messages have been sent or have stepped aside. */
  take(send: () => void): Soon<void> {
    if (this.send) return send();
    if (this.isDue) return this.fill(send);
    return new Promise((resolve) => this.fill(() => resolve(send())));
  }

  /** Lets later messages go first, as while a person is asked. A `take` after this runs at once. */
  stepAside(): void {
    if (!this.send) this.fill(() => {});
  }

  private fill(send: () => void): void {
    this.send = send;
    for (let turn: Turn | undefined = this; turn?.isDue && turn.send; turn = turn.finish()) turn.send();
  }

  private finish(): Turn | undefined {
    const { next } = this;
    this.isOver = true;
    this.next = undefined;
    if (next) next.isDue = true;
    return next;
  }
}
