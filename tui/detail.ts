import { clamp } from "./list.ts";
import { type Binding, inside, type Pane, type Size } from "./screen.ts";
import type { Line } from "./text.ts";

/** Caches the details of one list item by its key, so a slow response is never shown under another item. */
export class Fetched<Value> {
  private held: { readonly key: string | number; readonly value: Value } | undefined;
  private wanted: string | number | undefined;

  for(key: string | number | undefined): Value | undefined {
    return this.held?.key === key ? this.held?.value : undefined;
  }

  /** Does nothing if this key's value is cached or already being fetched. */
  async load(key: string | number, fetch: () => Promise<Value>): Promise<void> {
    if (this.wanted === key) return;
    this.wanted = key;
    try {
      const value = await fetch();
      if (this.wanted === key) this.held = { key, value };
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
export class Scroller {
  /** How many rows are on screen. */
  page = 1;
  private top = 0;
  private key: string | undefined;

  readonly binding: Binding = {
    keys: ["J", "K"],
    help: "Scroll the details",
    kind: "move",
    run: (key) => this.move(Math.ceil(this.page / 2) * (key === "J" ? 1 : -1)),
  };

  move(rows: number): void {
    this.top = clamp(this.top + rows, 0, Number.MAX_SAFE_INTEGER);
  }

  /** Starts at the top again when `key` changes. */
  pane(key: string, size: Size, title: Line, lines: readonly Line[]): Pane {
    this.page = inside(size).height;
    this.top = key === this.key ? clamp(this.top, 0, lines.length - this.page) : 0;
    this.key = key;
    const shown = lines.slice(this.top, this.top + this.page);
    const range = `lines ${this.top + 1}–${this.top + shown.length} of ${lines.length} · `;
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
