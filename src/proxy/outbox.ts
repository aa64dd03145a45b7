/** A place in the order of one direction's messages. */
export interface Turn {
  /** Runs `send` once all earlier turns are over, and then resolves. */
  take(send: () => void): Promise<void>;
  /** Lets later messages go first, as while a person is asked. A `take` after this runs at once. */
  stepAside(): void;
}

interface Slot {
  send: (() => void) | undefined;
  next: Slot | undefined;
}

/** Keeps messages in the order in which they came, though each takes its own time to check. */
export class Outbox {
  private first: Slot | undefined;
  private last: Slot | undefined;

  reserve(): Turn {
    const slot: Slot = { send: undefined, next: undefined };
    if (this.last) this.last.next = slot;
    else this.first = slot;
    this.last = slot;
    const fill = (send: () => void): void => {
      slot.send ??= send;
      this.flush();
    };
    return {
      stepAside: () => fill(() => {}),
      take: (send) =>
        new Promise((resolve) => {
          const sendAndResolve = (): void => resolve(send());
          if (slot.send) sendAndResolve();
          else fill(sendAndResolve);
        }),
    };
  }

  private flush(): void {
    for (let slot = this.first; slot?.send; slot = this.first) {
      this.first = slot.next;
      if (!slot.next) this.last = undefined;
      slot.next = undefined;
      slot.send();
    }
  }
}
