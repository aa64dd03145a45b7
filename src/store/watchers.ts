const POLL_MS = 1000;

/** How a database hears of announcements. Either method may be called again and again. */
export interface Receiver {
  /** Starts to listen, unless it still does. */
  ensure(wake: () => void): void;
  stop(): void;
}

/** The listeners of `Store.watch`. A slow poll wakes them too, and mends the receiver, so none depends on it. */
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
