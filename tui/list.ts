import { type Binding, inside, type Pane, type Size } from "./screen.ts";
import { fit, type Line, restyle, wrap } from "./text.ts";

/** A position among rows, from 0 up to `last`. */
export interface RowCursor {
  readonly at: number;
  readonly last: number;
  /** How many rows are on screen. */
  readonly page: number;
  moveTo(row: number): void;
}

/** Keys that move a cursor back or on by some rows. */
export function stepping(cursor: RowCursor, back: string[], on: string[], help: string, rows: number): Binding {
  const target = (key: string): number => clamp(cursor.at + (on.includes(key) ? rows : -rows), 0, cursor.last);
  return {
    keys: [...on, ...back],
    help,
    kind: "move",
    whyIdle: (key) =>
      target(key) === cursor.at ? `there is nothing ${on.includes(key) ? "below" : "above"}` : undefined,
    run: (key) => cursor.moveTo(target(key)),
  };
}

/** The keys that move by one row, by a page, or to either end. */
export function movement(what: string, cursor: RowCursor): Binding[] {
  return [
    stepping(cursor, ["up", "k"], ["down", "j"], `Move down or up ${what}`, 1),
    stepping(cursor, ["pageup"], ["space", "pagedown"], "Move by a page", cursor.page),
    stepping(cursor, ["g", "home"], ["G", "end"], "Go to the bottom or the top", Number.POSITIVE_INFINITY),
  ];
}

export const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(value, high));

/** Items of which one is selected. The selection follows its item when the list changes. */
export class List<Item> {
  items: readonly Item[] = [];
  index = 0;
  private loaded = false;
  private top = 0;
  private page = 1;

  constructor(private readonly keyOf: (item: Item) => string | number) {}

  get selected(): Item | undefined {
    return this.items[this.index];
  }

  /** If the selected item is gone, the next one that is left takes its place. */
  set(items: readonly Item[]): void {
    const places = new Map(items.map((item, index) => [this.keyOf(item), index]));
    const heir = this.items.slice(this.index).find((item) => places.has(this.keyOf(item)));
    const stayed = this.items.findLast((item) => places.has(this.keyOf(item)));
    const selected = heir ?? stayed;
    this.index = selected === undefined ? 0 : (places.get(this.keyOf(selected)) ?? 0);
    this.items = items;
    this.loaded = true;
  }

  /** Forgets the items and the selection. */
  reset(): void {
    this.set([]);
    this.loaded = false;
  }

  bindings(onMove: () => void): Binding[] {
    const moveTo = (row: number): void => {
      this.index = row;
      onMove();
    };
    return movement("the list", { at: this.index, last: this.items.length - 1, page: this.page, moveTo });
  }

  /** `empty` is the text for a list without items. */
  pane(size: Size, title: Line, row: (item: Item, width: number) => Line, empty: readonly string[]): Pane {
    const { width, height } = inside(size);
    if (this.items.length === 0) {
      return { ...size, title, lines: (this.loaded ? empty : ["Loading…"]).flatMap((text) => wrap([text], width)) };
    }
    this.page = height;
    this.top = clamp(clamp(this.top, this.index - height + 1, this.index), 0, this.items.length - height);
    const lines = this.items.slice(this.top, this.top + height).map((item, offset) => {
      const line = row(item, width - 2);
      return this.top + offset === this.index ? restyle(fit(["▸ ", ...line], width), "selected") : ["  ", ...line];
    });
    return { ...size, title, lines, footer: [[`${this.index + 1} of ${this.items.length}`, "dim"]] };
  }
}
