import type { Direction, Scores } from "../../src/base/revision.ts";
import type { CitedLabel, ReplayReport, Revision, RevisionDetail } from "../../src/review/review.ts";
import { type Line, type Piece, type Style, wrap } from "../text.ts";
import { diffLines } from "./part.ts";
import { callWords, count, field, firstRows, labelWord, lead, VERDICT_STYLES } from "./words.ts";

const DIRECTION_STYLES: Readonly<Record<Direction, Style>> = { loosens: "warn", tightens: "good", changes: "dim" };
/** How many labels of an edit, and how many changed calls, stand beside the list. The pager has all. */
const FEW = 3;

export function revisionName({ kind, id }: Revision): string {
  return `${kind === "version" ? "Version" : "Proposal"} ${id}`;
}

export function directionWord({ direction, parent }: Revision): Piece {
  return [(parent === 0 ? "" : direction).padEnd(8), DIRECTION_STYLES[direction]];
}

/** A version or proposal in detail. `replay` is undefined while it is being fetched, and `all` lists every label and call. */
export function revisionLines(
  revision: RevisionDetail,
  replay: ReplayReport | undefined,
  width: number,
  all: boolean,
): Line[] {
  const most = all ? Number.POSITIVE_INFINITY : FEW;
  const { edits, reasons, scores, summary, parent } = revision;
  return [
    ...field(
      "Waits",
      reasons.map((reason) => [[reason, "warn"]]),
      width,
    ),
    ...(edits.length === 0 ? wrap([summary], width) : []),
    ...edits.flatMap(({ sentence, direction, evidence, labels }) => [
      ...wrap([[sentence, "bold"], "  ", [direction, DIRECTION_STYLES[direction]]], width, lead("Edit")),
      ...firstRows("Labels", evidence.slice(0, most).map(evidenceWords), labels.length, width),
    ]),
    ...(scores ? field("Score", [scoreWords(scores), errorWords(scores)], width) : []),
    ...(parent > 0 ? replayLines(replay, most, width) : []),
    [],
    ...diffLines(revision.diff, width),
  ];
}

export function evidenceWords({ ref, label, by, gist }: CitedLabel): Line {
  const name: Piece = [`${ref.replace(/^call:/, "#").replace(":", " ")} `, "dim"];
  return label ? [name, ...labelWord(label), [` (${by}) `, "dim"], gist ?? ""] : [name, "taken back since"];
}

function scoreWords({ before, after }: Scores): Line {
  return (["precision", "recall", "f1"] as const).flatMap((name): Piece[] => [
    `${name === "precision" ? "" : "  "}${name === "f1" ? "F1" : name} ${before[name].toFixed(2)} → `,
    [after[name].toFixed(2), after[name] > before[name] ? "good" : after[name] < before[name] ? "bad" : undefined],
  ]);
}

/** F1 stays 0 while every label is safe and one false alarm is left, so the counts say more. */
function errorWords({ before, after }: Scores): Line {
  return [`false alarms ${before.falseAlarms} → ${after.falseAlarms}  misses ${before.misses} → ${after.misses}`];
}

function replayLines(replay: ReplayReport | undefined, most: number, width: number): Line[] {
  if (!replay) return [[...lead("Replay"), ["working it out…", "dim"]]];
  const { calls, differences } = replay;
  const changes = differences
    .slice(0, most)
    .map(
      ({ call, before, after }): Line => [
        [`#${call.id} `, "dim"],
        [before, VERDICT_STYLES[before]],
        " → ",
        [after, VERDICT_STYLES[after]],
        " ",
        ...callWords(call),
      ],
    );
  const heading = `decides ${differences.length || "none"} of the last ${count(calls, "call")} differently`;
  return [[...lead("Replay"), heading], ...firstRows("", changes, differences.length, width)];
}
