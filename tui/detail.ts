import { clamp, type RowCursor, stepping } from "./list.ts";
import { type Binding, inside, type Pane, type Size } from "./screen.ts";
import type { Line } from "./text.ts";

/** Caches the details of one list item by its key, so a slow response is never shown under another item. */
export class Fetched<Value> {
  private cached: { readonly key: string | number; readonly value: Value } | undefined;
  private wanted: string | number | undefined;

  for(key: string | number | undefined): Value | undefined {
    return this.cached?.key === key ? this.cached?.value : undefined;
  }

  /** Does nothing if this key's value is cached or already being fetched. */
  async load(key: string | number, fetch: () => Promise<Value>): Promise<void> {
    if (this.wanted === key) return;
    this.wanted = key;
    try {
      const value = await fetch();
      if (this.wanted === key) this.cached = { key, value };
    } catch (error) {
      this.expire();
      throw error;
    }
  }

  /** The next `load` fetches again. Until then the old value stays on screen. */
  expire(): void {
    this.wanted = undefined;
  }
}

/** A pane of details that can be scrolled without leaving the list. */
export class Scroller implements RowCursor {
  at = 0;
  last = 0;
  page = 1;
  private key: string | undefined;

  get binding(): Binding {
    return stepping(this, ["K"], ["J"], "Scroll the details", Math.ceil(this.page / 2));
  }

  moveTo(row: number): void {
    this.at = row;
  }

  /** Starts at the top again when `key` changes. */
  pane(key: string, size: Size, title: Line, lines: readonly Line[]): Pane {
    this.page = inside(size).height;
    this.last = lines.length - this.page;
    this.at = key === this.key ? clamp(this.at, 0, this.last) : 0;
    this.key = key;
    const shown = lines.slice(this.at, this.at + this.page);
    const range = `lines ${this.at + 1}–${this.at + shown.length} of ${lines.length} · `;
    const footer: Line = [
      [range, "dim"],
      ["J K", "key"],
      [" scroll", "dim"],
    ];
    return { ...size, title, lines: shown, footer: shown.length < lines.length ? footer : undefined };
  }
}

export function blankPane(size: Size): Pane {
  return { ...size, title: [], lines: [] };
}
