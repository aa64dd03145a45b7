import type { CallDetail, FiredRule } from "../../src/review/review.ts";
import { pager } from "../dialogs.ts";
import { type Binding, type Dialog, type Host, inside, type Pane, type Size } from "../screen.ts";
import { clip, type Line, spread } from "../text.ts";
import { type Block, partBlock } from "./part.ts";
import { callRow, count, dateAndTime, ENFORCEMENTS, field, lead } from "./words.ts";

/** No pane has room for more effects or argument names than this. */
const MAX_ENTRIES = 100;
/** A client chooses its own name, and must not be able to push the tool out of the title with it. */
const NAME_WIDTH = 18;
/** A long argument gets this many rows before the list of earlier calls gets any. */
const ENOUGH_ROWS = 8;

/** Rows above and below the call that only one of the screens has. */
export interface Extras {
  readonly above?: readonly Line[];
  readonly below?: readonly Line[];
}

function callTitle({ id, client, server, tool, subject }: CallDetail): Line {
  const what = subject === "result" ? "result of " : "";
  return [
    [`#${id} `, "dim"],
    ...clip([client], NAME_WIDTH),
    " → ",
    ...clip([server], NAME_WIDTH),
    ` · ${what}`,
    [tool, "bold"],
  ];
}

/** As much of a call as fits, the part that fired first. Whatever is left out is counted. */
export function callPane(call: CallDetail, size: Size, { above = [], below = [] }: Extras): Pane {
  const { width, height } = inside(size);
  const firstEffects = effectsOf(call)
    .slice(0, MAX_ENTRIES)
    .map((effect) => clip(effect, width * height));
  const effects = cutBlock(field("Effect", firstEffects, width), width, call.effects.length - MAX_ENTRIES);
  const rules = cutBlock(ruleLines(call, width, false), width);
  const room = height - above.length - below.length;
  const parts = partBlocks(call, width, room - effects.least - rules.least);
  const earlier = earlierBlock(call, width);
  const gaps = [0, 1].map((): Block => ({ least: 0, wanted: 1, lines: (rows) => (rows > 0 ? [[]] : []) }));
  const blocks = [effects, rules, gaps[0], ...parts, gaps[1], earlier].flatMap((block) => block ?? []);
  const essential = [...parts, effects, rules];
  const rows = share(room, [
    { blocks: essential, upTo: 3 },
    { blocks: parts, upTo: ENOUGH_ROWS },
    { blocks: [earlier], upTo: 2 },
    { blocks: essential },
    { blocks: [earlier, ...gaps] },
  ]);
  const lines = [...above, ...blocks.flatMap((block) => block.lines(rows.get(block) ?? 0)), ...below];
  const cut = essential.some((block) => (rows.get(block) ?? 0) < block.wanted);
  const footer: Line | undefined =
    cut || lines.length > height
      ? [
          ["enter", "key"],
          [" shows all", "warn"],
        ]
      : undefined;
  return { ...size, title: callTitle(call), lines, footer };
}

/** The whole call in the pager. `keys` are those that answer or label it. */
export function callPager(host: Host, call: CallDetail, keys: Binding[]): Dialog {
  const lines = (width: number): Line[] => [
    ...field("From", [[`${call.client}, session ${call.session}, ${dateAndTime(call.at)}`]], width),
    ...field("To", [[`${call.server} · ${call.tool}`]], width),
    ...field("Folder", [[call.cwd]], width),
    ...field("Effect", effectsOf(call), width),
    ...ruleLines(call, width, true),
    [],
    ...call.parts.map((part) => partBlock(part, width)).flatMap((block) => block.lines(block.wanted)),
    [],
    ...earlierBlock(call, width).lines(call.earlier.length),
  ];
  return pager(host, callTitle(call), lines, { keys: () => keys });
}

function effectsOf({ effects }: CallDetail): Line[] {
  return effects.map(({ description, fired }) => [[description, fired ? "alarm" : undefined]]);
}

function ruleLines({ firings, habits, version }: CallDetail, width: number, full: boolean): Line[] {
  const describe = ({ rule, because, check, enforce }: FiredRule): Line[] => {
    const name = `@${rule}${enforce === "user_inspection" ? "" : ` (${ENFORCEMENTS[enforce].word})`}`;
    const reason = because ?? check;
    const line: Line = [reason ? `${reason}  ` : "", [name, "accent"]];
    return full && because && check ? [line, [[`check ${check}`, "dim"]]] : [line];
  };
  const excuses = habits.map(
    ({ id, rule, text }): Line => [
      [`${id} `, "dim"],
      [`allows ${text}  `, "good"],
      [`@${rule}`, "accent"],
    ],
  );
  if (excuses.length > 0)
    return [...field("Habit", excuses, width), ...field("Rule", firings.flatMap(describe), width)];
  return field("Rule", firings.length > 0 ? firings.flatMap(describe) : [[`none of version ${version} fired`]], width);
}

/** A block that ends in "+N lines" when it is cut short. `beyond` counts lines that were never laid out. */
function cutBlock(lines: readonly Line[], width: number, beyond = 0): Block {
  return {
    least: Math.min(2, lines.length),
    wanted: lines.length,
    lines(rows) {
      const hidden = lines.length - rows + Math.max(0, beyond);
      const last = lines[rows - 1] ?? [];
      return [
        ...lines.slice(0, rows - 1),
        hidden > 0 ? spread(last, [[`+${count(hidden, "line")}`, "warn"]], width) : last,
      ];
    },
  };
}

/** As many parts as fit into `room` at their smallest, and a row that names the others. */
function partBlocks({ parts }: CallDetail, width: number, room: number): Block[] {
  const blocks: Block[] = [];
  let left = room;
  for (const [index, part] of parts.entries()) {
    const block = partBlock(part, width);
    left -= block.least;
    if (index > 0 && left < (index < parts.length - 1 ? 1 : 0)) {
      const names = parts.slice(index, index + MAX_ENTRIES).map(({ name }) => name);
      const notice = clip(
        [[`hidden: ${count(parts.length - index, "more value")} (${names.join(", ")})`, "warn"]],
        width,
      );
      return [...blocks, { least: 1, wanted: 2, lines: () => [notice] }];
    }
    blocks.push(block);
  }
  return blocks;
}

function earlierBlock({ earlier }: CallDetail, width: number): Block {
  return {
    least: 0,
    wanted: earlier.length,
    lines: (rows) =>
      earlier
        .slice(earlier.length - rows)
        .map((call, index) => [...lead(index === 0 ? "Before" : ""), ...callRow(call, width - 8)]),
  };
}

/**
 * Divides `height` rows among blocks. Each gets its minimum. Then, in order of priority, each round hands out rows one
 * at a time to its blocks, until each has `upTo` or all it wants.
 */
function share(height: number, rounds: readonly { blocks: readonly Block[]; upTo?: number }[]): Map<Block, number> {
  const rows = new Map(rounds.flatMap(({ blocks }) => blocks).map((block) => [block, block.least]));
  let left = height - [...rows.values()].reduce((sum, least) => sum + least, 0);
  for (const { blocks, upTo = height } of rounds) {
    for (let level = 1; level <= upTo; level++) {
      for (const block of blocks) {
        if (left <= 0 || level > block.wanted || level <= (rows.get(block) ?? 0)) continue;
        rows.set(block, level);
        left--;
      }
    }
  }
  return rows;
}
