import type { EditRecord, Score, Scores } from "../../base/revision.ts";
import { visible } from "../../base/visible.ts";
import type { DiffLine } from "../../review/review.ts";
import type { VersionRecord } from "../../store/records.ts";
import { count, isoTime, print, printJson } from "../output.ts";

export function versionJson(
  { version, parent, at, author, origin, summary, edits, scores }: VersionRecord,
  active: boolean,
): object {
  return { version, active, parent: parent || null, at: isoTime(at), author, origin, summary, edits, scores };
}

/** What a command prints after it has made a version. */
export function reportVersion(record: VersionRecord, json: boolean | undefined): void {
  if (json) {
    printJson(versionJson(record, true));
  } else {
    print(`Version ${record.version} is active.`);
    printRevision(record);
  }
}

export function printRevision({ edits, scores }: { edits: readonly EditRecord[]; scores?: Scores | undefined }): void {
  for (const { sentence, labels } of edits) {
    print(`  ${visible(sentence)}${labels.length > 0 ? ` (${count(labels.length, "label")})` : ""}`);
  }
  if (scores) print(`  On the labels: ${describeScores(scores)}`);
}

export function describeScores({ before, after }: Scores): string {
  const change = (key: keyof Score): string => `${before[key].toFixed(3)} → ${after[key].toFixed(3)}`;
  const counts = `false alarms ${before.falseAlarms} → ${after.falseAlarms}, misses ${before.misses} → ${after.misses}`;
  return `precision ${change("precision")}, recall ${change("recall")}, F1 ${change("f1")}, ${counts}`;
}

const SIGNS: Readonly<Record<DiffLine["kind"], string>> = { same: " ", added: "+", removed: "-", gap: "…" };

export function describeDiff(lines: readonly DiffLine[]): string {
  return lines.map(({ kind, text }) => `${SIGNS[kind]} ${visible(text.replaceAll("\t", "  "))}`.trimEnd()).join("\n");
}
