import type { Key } from "./keys.ts";
import { clamp, List, movement } from "./list.ts";
import { type Binding, type Dialog, type Host, inside, type Pane, type Size } from "./screen.ts";
import { type Line, widthOf, wrap } from "./text.ts";

const DIALOG_WIDTH = 76;
const MAX_INPUT_CHARS = 1000;
/** A pager caches the layout of a text this long. A shorter one is redone for each frame, and so shows data that arrives late. */
const LONG_TEXT_ROWS = 200;

/** A pane just high enough for its lines. */
function fittedPane(size: Size, title: string, linesFor: (width: number) => Line[]): Pane {
  const width = Math.min(DIALOG_WIDTH, size.width);
  const lines = linesFor(inside({ ...size, width }).width);
  const height = Math.min(lines.length + 2, size.height);
  const hidden = lines.length + 2 - height;
  return { width, height, title: [[title, "bold"]], lines, footer: hidden > 0 ? [`${hidden} more lines`] : undefined };
}

/** A binding that closes the dialog first. */
export function closing(host: Host, keys: string[], label: string, then?: () => void): Binding {
  const run = (): void => {
    host.open();
    then?.();
  };
  return { keys, label, help: label, run };
}

/** Only `y` goes ahead; Enter takes the safe choice. */
export function confirm(host: Host, verb: string, question: string, work: () => Promise<string | undefined>): Dialog {
  return {
    subject: () => `confirm:${question}`,
    bindings: () => [
      { ...closing(host, ["y"], verb, () => host.act(work)), kind: "answer" },
      closing(host, ["n", "enter", "escape", "q"], "cancel"),
    ],
    pane: (size) =>
      fittedPane(size, "Are you sure?", (width) => [
        ...question.split("\n").flatMap((line) => wrap([line], width)),
        [],
        [["y", "key"], ` ${verb}    `, [" n cancel ", "selected"]],
      ]),
  };
}

/** Asks for one line of text. */
export function input(host: Host, title: string, initial: string, done: (text: string) => void): Dialog {
  let text = initial;
  const editing = (keys: string[], help: string, change: () => string): Binding => ({
    keys,
    help,
    kind: "move",
    whyIdle: () => (text === "" ? "there is nothing to delete" : undefined),
    run: () => {
      text = change();
    },
  });
  return {
    type(key: Key) {
      text = (text + (key.text ?? "").replace(/[\r\n\t]+/g, " ")).slice(0, MAX_INPUT_CHARS);
      return key.text !== undefined;
    },
    bindings: () => [
      { ...closing(host, ["enter"], "done", () => done(text.trim())), kind: "move" },
      closing(host, ["escape"], "cancel"),
      editing(["backspace"], "Delete a character", () => [...text].slice(0, -1).join("")),
      editing(["ctrl+w"], "Delete a word", () => text.replace(/\S*\s*$/, "")),
      { ...editing(["ctrl+u"], "Delete all", () => ""), label: "clear" },
    ],
    pane: (size) => fittedPane(size, title, (width) => wrap([text, ["▏", "accent"]], width)),
  };
}

export interface DialogChoice {
  readonly name: string;
  readonly meaning: string;
  readonly current: boolean;
  choose(): void;
}

/** A list to choose from. It opens on the current choice, so Enter alone changes nothing. */
export function menu(host: Host, title: string, choices: readonly DialogChoice[]): Dialog {
  const list = new List<DialogChoice>((choice) => choice.name);
  list.set(choices);
  list.index = Math.max(
    0,
    choices.findIndex((choice) => choice.current),
  );
  const nameWidth = Math.max(...choices.map((choice) => widthOf([choice.name])));
  const row = ({ name, meaning, current }: DialogChoice): Line => [
    `${current ? "●" : "○"} ${name.padEnd(nameWidth)}  `,
    [meaning, "dim"],
  ];
  return {
    bindings: () => [
      closing(host, ["enter"], "choose", () => list.selected?.current || list.selected?.choose()),
      closing(host, ["escape", "q"], "cancel"),
      ...list.bindings(() => {}),
    ],
    pane: (size) =>
      list.pane(
        fittedPane(size, title, () => choices.map(row)),
        [[title, "bold"]],
        row,
        [],
      ),
  };
}

export interface PagerOptions {
  /** Extra keys, beside those that scroll and close. */
  keys?(): Binding[];
  /** Told which lines each frame shows: from `first` up to `end`. */
  onShown?(first: number, end: number): void;
}

/** A long text that fills the screen and scrolls. */
export function pager(
  host: Host,
  title: Line,
  linesFor: (width: number) => Line[],
  options: PagerOptions = {},
): Dialog {
  let laidOut = { width: 0, lines: [] as Line[], marked: [] as number[] };
  let [top, page] = [0, 1];
  const scrollTo = (row: number): void => {
    top = clamp(row, 0, laidOut.lines.length - page);
  };
  const nextMarkTop = (): number => {
    const below = laidOut.marked.find((row) => row >= top + page);
    return clamp((below ?? laidOut.marked[0] ?? 0) - 2, 0, laidOut.lines.length - page);
  };
  const nextMark: Binding = {
    keys: ["m"],
    label: "next marked part",
    help: "Go to the next part that a rule fired on",
    kind: "move",
    whyIdle: () => (nextMarkTop() === top ? "every marked part is on screen" : undefined),
    run: () => scrollTo(nextMarkTop()),
  };
  return {
    bindings: () => [
      ...(options.keys?.() ?? []),
      closing(host, ["escape", "q", "enter", "?"], "close"),
      ...(laidOut.marked.length > 0 ? [nextMark] : []),
      ...movement("the text", { at: top, last: laidOut.lines.length - page, page, moveTo: scrollTo }).map(
        (binding, index) => ({
          ...binding,
          label: ["scroll", "page", "end"][index],
        }),
      ),
    ],
    pane(size) {
      const { width, height } = inside(size);
      if (width !== laidOut.width || laidOut.lines.length < LONG_TEXT_ROWS) {
        const lines = linesFor(width);
        const marked = lines.flatMap((line, row) => (line.some((piece) => piece[1] === "mark") ? [row] : []));
        laidOut = { width, lines, marked };
      }
      page = height;
      scrollTo(top);
      const lines = laidOut.lines.slice(top, top + height);
      options.onShown?.(top, top + lines.length);
      const footer = `lines ${top + 1}–${top + lines.length} of ${laidOut.lines.length}`;
      return { ...size, title, lines, footer: [[footer, "dim"]] };
    },
  };
}
