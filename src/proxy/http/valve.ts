/** Back-pressure as a promise: a sender awaits `opened`. */
export class Valve {
  /** Undefined while the valve is open, so that the usual case waits for nothing. */
  opened: Promise<void> | undefined;
  private release: (() => void) | undefined;

  shut(): void {
    this.opened ??= new Promise((resolve) => {
      this.release = resolve;
    });
  }

  open(): void {
    this.opened = undefined;
    this.release?.();
  }
}
