import type { HeldCall } from "../../../src/review/review.ts";
import { List } from "../../list.ts";
import type { Pane, Size } from "../../screen.ts";
import { clip, type Line, type Piece, spread, widthOf } from "../../text.ts";
import { callWords } from "../../views/words.ts";

const MINUTE_MS = 60_000;

const EMPTY = [
  "No call is waiting.",
  "",
  "When a rule asks about a call, it appears here and the bell rings.",
  "",
  "Press 2 to see what has run, and to label what slipped through.",
  "Nothing there either? `autospec init` puts a client behind the guard.",
];
const NO_MATCH = ["No held call fits. Escape shows all of them again."];

const groupOf = (call: HeldCall): number => call.like?.group ?? call.id;

/** The held calls as they are listed: filtered, and with like calls together. */
export class Queue {
  readonly list = new List<HeldCall>((call) => call.id);
  /** Every held call, also those that the filter hides. */
  all: readonly HeldCall[] = [];
  filter = "";

  set(calls: readonly HeldCall[], filter = this.filter): void {
    [this.all, this.filter] = [calls, filter];
    const fits = ({ id, client, server, tool, gist, rules }: HeldCall): boolean =>
      [`#${id}`, client, server, tool, gist, ...rules.map((rule) => `@${rule}`)]
        .join(" ")
        .toLowerCase()
        .includes(filter.toLowerCase());
    this.list.set(calls.filter(fits).sort((a, b) => groupOf(a) - groupOf(b)));
  }

  /** The listed calls that are like the selected one, with that one. */
  get likeSelected(): HeldCall[] {
    const { items, selected } = this.list;
    return selected ? items.filter((call) => groupOf(call) === groupOf(selected)) : [];
  }

  pane(size: Size): Pane {
    const { list, all, filter } = this;
    const row = (call: HeldCall, width: number): Line => {
      const [bracket, time] = [this.bracket(call), timeLeft(call)];
      const start: Line = [
        [bracket, "accent"],
        [`#${call.id} `, "dim"],
      ];
      const words = rowWords(call, width - widthOf([...start, " ", time]));
      return spread([...start, ...words], [time], width);
    };
    const pane = list.pane(size, [["Held calls", "bold"]], row, all.length > 0 ? NO_MATCH : EMPTY);
    const alike = this.likeSelected.length;
    const others = list.items.length - alike;
    if (filter) return { ...pane, status: [[`${all.length - list.items.length} hidden by /${filter}`, "warn"]] };
    return { ...pane, status: alike > 1 ? [[`${alike} alike${others > 0 ? `, ${others} not` : ""}`, "accent"]] : [] };
  }

  /** This row's piece of the bracket that joins like calls. */
  private bracket(call: HeldCall): string {
    const { items } = this.list;
    const index = items.indexOf(call);
    const [above, below] = [index - 1, index + 1].map((at) => items[at] && groupOf(items[at]) === groupOf(call));
    if (above) return below ? "│ " : "└ ";
    return below ? "┌ " : "";
  }
}

/** Like calls often differ only near their end. Where that would be cut off, the row ends in the differences. */
function rowWords(call: HeldCall, width: number): Line {
  const words = callWords(call);
  if (!call.like?.differences.length || widthOf(words) <= width) return words;
  const differences = clip([" ", [call.like.differences.join(" · "), "bold"]], Math.floor(width / 2));
  return [...clip(words, width - widthOf(differences)), ...differences];
}

/** Each change of this text redraws the screen, so it counts in minutes, then in steps of 5 s, and only then in seconds. */
export function timeLeft({ waitUntil, expiresAt }: HeldCall): Piece {
  const now = Date.now();
  const waiting = waitUntil > now;
  const end = waiting ? waitUntil : expiresAt;
  const minutes = Math.floor(end / MINUTE_MS) - Math.ceil(now / MINUTE_MS);
  const seconds = Math.max(0, Math.floor((end - now) / 1000));
  const text = minutes > 1 ? `${minutes} min` : `${seconds > 10 ? seconds - (seconds % 5) : seconds} s`;
  return [text, !waiting ? "dim" : seconds > 10 ? "warn" : "alarm"];
}
