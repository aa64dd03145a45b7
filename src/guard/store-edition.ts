import type { Store } from "../store/store.ts";

/** The store as it was when this was made. What was learnt from it, and its ids, mean nothing in its replacement. */
export class StoreEdition {
  private readonly number: number;

  constructor(private readonly store: Store) {
    this.number = store.edition;
  }

  /** As far as the last use of the store could tell. */
  get seemsCurrent(): boolean {
    return this.store.edition === this.number;
  }

  /** Takes the look that each call needs anyway, and that is shared within a tick. */
  isCurrent(): boolean {
    this.store.changeMark();
    return this.seemsCurrent;
  }

  assertCurrent(): void {
    if (!this.isCurrent()) throw new Error("the store was replaced meanwhile");
  }
}
