import type { Draft } from "../src/base/editor.ts";
import type { Review } from "../src/review/review.ts";
import type { Key } from "./keys.ts";
import type { Line, Style } from "./text.ts";

export type ScreenName = "approvals" | "activity" | "rules" | "history" | "habits" | "stats";

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A box with a border. Its size includes the border; `inside` gives the room for its lines. */
export interface Pane extends Size {
  readonly title: Line;
  /** At the right end of the top border, and of the bottom one. */
  readonly status?: Line;
  readonly footer?: Line;
  readonly lines: readonly Line[];
}

/** Columns of stacked panes. */
export type Layout = readonly (readonly Pane[])[];

/** What a key does. The key bar and the help are made from these, so they cannot go stale. */
export interface Binding {
  readonly keys: readonly string[];
  /** For the key bar. Without it, the key is only in the help. */
  readonly label?: string;
  readonly help: string;
  /**
   * `move`: harmless, so it also works when held down. `answer`: approves, labels, grants or confirms, so it
   * must get past the `KeyGuard`. Any other key works once for each press.
   */
  readonly kind?: "move" | "answer";
  /** It leads to a new version of the rules, so a reviewer is not offered it. */
  readonly changesRules?: true;
  /** Why the key would do nothing right now, if that is so. */
  whyIdle?(key: string): string | undefined;
  run(key: string): void;
}

export interface Screen {
  /** Called each time the person switches to it. */
  enter?(): void;
  /** Fetches what it shows. */
  refresh(): Promise<void>;
  bindings(): Binding[];
  layout(size: Size): Layout;
  /** Names what its `answer` keys would act on. When the name changes, the `KeyGuard` ignores them for a moment. */
  subject?(): string | undefined;
}

/** Takes all keys while it is open. */
export interface Dialog {
  bindings(): Binding[];
  /** Takes a key as text, if it can. */
  type?(key: Key): boolean;
  pane(size: Size): Pane;
  /** As for a `Screen`. */
  subject?(): string | undefined;
}

/** What the app offers its screens and dialogs. */
export interface Host {
  readonly review: Review;
  say(message: string, style?: Style): void;
  /** Runs `work`, shows its message or its error in the status row, and refreshes. */
  act(work: () => Promise<string | undefined>): void;
  /** Fetches all that is on screen again. */
  refresh(): void;
  /** Fetches one thing, and draws. */
  load(fetch: () => Promise<unknown>): void;
  /** Like `load`, but starts only once the next frame is drawn. For slow fetches that would delay it. */
  afterDraw(fetch: () => Promise<unknown>): void;
  /** Without a dialog, closes the open one. */
  open(dialog?: Dialog): void;
  edit(text: string, fileName: string): Promise<Draft>;
  bell(): void;
}

/** From this width, a list and its details stand side by side. */
const WIDE = 120;

export function inside({ width, height }: Size): Size {
  return { width: width - 4, height: height - 2 };
}

/** A list and the details of its selected item. In a narrow terminal the list is on top, `listRows` high. */
export function split(
  size: Size,
  listRows: number,
  list: (size: Size) => Pane[],
  detail: (size: Size) => Pane,
): Layout {
  const { width, height } = size;
  if (width >= WIDE) {
    const left = Math.round(width * 0.42);
    return [list({ width: left, height }), [detail({ width: width - left, height })]];
  }
  const top = Math.max(1, Math.min(listRows, height - 9)) + 2;
  return [[...list({ width, height: top }), detail({ width, height: height - top })]];
}
