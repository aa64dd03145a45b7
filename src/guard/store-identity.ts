import type { Store } from "../store/store.ts";

/** Tells whether the store is still the one that it was at construction. Its ids mean nothing in a replacement. */
export class StoreIdentity {
  private readonly fileStamp: number;

  constructor(private readonly store: Store) {
    this.fileStamp = store.fileStamp;
  }

  /** Does not touch the store: it goes by what the store's last use found. */
  get seemsCurrent(): boolean {
    return this.store.fileStamp === this.fileStamp;
  }

  /** Checks the store, which does that work once in a tick however often it is asked. */
  isCurrent(): boolean {
    this.store.changeStamp();
    return this.seemsCurrent;
  }

  assertCurrent(): void {
    if (!this.isCurrent()) throw new Error("the store was replaced meanwhile");
  }
}
