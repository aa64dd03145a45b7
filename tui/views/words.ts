import type { Enforcement, Label, Verdict } from "../../src/base/call.ts";
import type { CallSummary, Outcome } from "../../src/review/review.ts";
import { clip, fit, type Line, type Piece, type Style, spread, wrap } from "../text.ts";

export const VERDICT_STYLES: Readonly<Record<Verdict, Style>> = { allow: "good", ask: "warn", deny: "bad" };

/** From the mildest to the strictest. */
export const ENFORCEMENTS: Readonly<Record<Enforcement, { word: string; meaning: string; style: Style }>> = {
  none: { word: "trial", meaning: "only records: a rule on trial", style: "dim" },
  user_inspection: { word: "ask", meaning: "holds the call for a person", style: "warn" },
  llm_self_reflect: { word: "reflect", meaning: "refuses, and asks the model to plan again", style: "bad" },
  skip: { word: "skip", meaning: "refuses, with the reason", style: "bad" },
  stop: { word: "stop", meaning: "refuses, and halts the session", style: "alarm" },
};

export const OUTCOMES: Readonly<Record<Outcome, string>> = {
  ran: "ran",
  refused: "refused",
  held: "held",
  deferred: "not answered in time",
  cancelled: "cancelled",
  delegated: "left to the client's prompt",
  declined: "declined at the client's prompt",
};

export const FIELD_WIDTH = 8;

export function count(number: number, noun: string): string {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

const twoDigits = (number: number): string => String(number).padStart(2, "0");

export function dateAndTime(time: number): string {
  const date = new Date(time);
  const day = [date.getFullYear(), date.getMonth() + 1, date.getDate()].map(twoDigits).join("-");
  return `${day} ${date.toTimeString().slice(0, 8)}`;
}

/** Eight cells: the time of day for today, else the day. */
export function clock(time: number): string {
  const date = new Date(time);
  const today = date.toDateString() === new Date().toDateString();
  return today ? date.toTimeString().slice(0, 8) : date.toDateString().slice(4, 10).padEnd(8);
}

/** The start of a row that is named at its left. Without a name, the matching indent. */
export function lead(name = ""): Line {
  return [[name.padEnd(FIELD_WIDTH), "dim"]];
}

/** Entries under one name, each wrapped. */
export function field(name: string, entries: readonly Line[], width: number): Line[] {
  return entries.flatMap((entry, index) => wrap(entry, width, lead(index === 0 ? name : "")));
}

/** One entry on at most two rows. It ends in `…` if there is more. */
export function shortField(name: string, entry: Line, width: number): Line[] {
  const [first = [], second, ...rest] = field(name, [entry], width);
  return second ? [first, clip(rest.length > 0 ? [...second, "…"] : second, width)] : [first];
}

/** Entries under one name, each on one row, and a row that counts the rest of `total`. */
export function firstRows(name: string, entries: readonly Line[], total: number, width: number): Line[] {
  const rest: Line[] = total > entries.length ? [[[`and ${total - entries.length} more`, "dim"]]] : [];
  return [...entries, ...rest].map((entry, index) => clip([...lead(index === 0 ? name : ""), ...entry], width));
}

export function labelWord(label: Label | undefined): Piece[] {
  return label ? [[label, label === "safe" ? "good" : "bad"]] : [];
}

function verdictWord(verdict: Verdict): Piece {
  return [verdict.padEnd(5), VERDICT_STYLES[verdict]];
}

/** The tool and its main arguments. */
export function callWords({ tool, gist, subject }: CallSummary): Line {
  return [[subject === "result" ? `result of ${tool}` : tool, "accent"], " ", gist];
}

export function numberedCall(call: CallSummary): Line {
  return [[`#${call.id} `, "dim"], ...callWords(call)];
}

export function callRow(call: CallSummary, width: number, between: Line = []): Line {
  const start: Line = [[clock(call.at), "dim"], " ", ...between, verdictWord(call.verdict), " "];
  return spread([...start, ...callWords(call)], labelWord(call.label), width);
}

const TAG_STYLES: readonly Style[] = ["accent", "escape", "warn", "good", "bold"];
const TAG_WIDTH = 6;

/** The end of a session's id, in a colour of its own. */
export function sessionTag(session: string): Line {
  const hash = [...session].reduce((sum, char) => (sum * 31 + char.charCodeAt(0)) % 9973, 0);
  return fit([[[...session].slice(-TAG_WIDTH).join(""), TAG_STYLES[hash % TAG_STYLES.length]]], TAG_WIDTH);
}
