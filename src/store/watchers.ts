const POLL_MS = 1000;

/** How a database learns that another process has announced a change. Both methods are idempotent. */
export interface Receiver {
  /** Starts to listen, if it is not listening already. */
  ensure(wake: () => void): void;
  stop(): void;
}

/** The listeners of `Store.watch`. A slow poll also wakes them and restarts the receiver, in case it has failed. */
export class Watchers {
  private readonly receiver: Receiver;
  private readonly listeners = new Set<() => void>();
  private poll?: NodeJS.Timeout;

  constructor(receiver: Receiver) {
    this.receiver = receiver;
  }

  add(listener: () => void): () => void {
    const entry = (): void => listener();
    this.listeners.add(entry);
    if (!this.poll) {
      this.receiver.ensure(this.wake);
      this.poll = setInterval(() => {
        this.receiver.ensure(this.wake);
        this.wake();
      }, POLL_MS).unref();
    }
    return () => {
      this.listeners.delete(entry);
      if (this.listeners.size === 0) this.stop();
    };
  }

  stop(): void {
    clearInterval(this.poll);
    this.poll = undefined;
    this.receiver.stop();
  }

  private readonly wake = (): void => {
    for (const listener of [...this.listeners]) listener();
  };
}
