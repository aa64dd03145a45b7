import type { Command } from "commander";
import { InputError } from "../../../base/errors.ts";
import { visible } from "../../../base/visible.ts";
import type { CitedLabel, ReplayReport, RevisionDetail } from "../../../review/review.ts";
import type { RunRecord } from "../../../store/records.ts";
import type { Store } from "../../../store/store.ts";
import { activeVersion, versionNumbered } from "../../../versions/versions.ts";
import { wholeNumber } from "../../arguments.ts";
import { count, isoTime, localTime, print, printJson } from "../../output.ts";
import { printTable } from "../../print/table.ts";
import { describeDiff, describeScores, versionJson } from "../../print/version-report.ts";
import { currentUser, loadSetup, withStore } from "../../setup.ts";

interface Options {
  readonly runs?: boolean;
  readonly json?: boolean;
}

const LISTED_RUNS = 100;
const LISTED_DIFFERENCES = 20;

export function define(command: Command): void {
  command
    .argument(
      "[version]",
      "explain this version: its edits, their labels, its scores and its diff",
      wholeNumber("the version"),
    )
    .option("--runs", `list the last ${LISTED_RUNS} runs of evolution instead`)
    .option("--json", "print JSON")
    .addHelpText("after", "\nExamples:\n  autospec history\n  autospec history 4")
    .action(history);
}

function history(version: number | undefined, options: Options): Promise<void> {
  if (version && options.runs) throw new InputError("give either a version or --runs");
  return withStore((store) =>
    version ? explainVersion(store, version, options) : (options.runs ? listRuns : listVersions)(store, options),
  );
}

async function listVersions(store: Store, { json }: Options): Promise<void> {
  await activeVersion(store);
  const versions = await store.versions.list();
  if (json) return printJson(versions.map((record) => versionJson(record, record === versions.at(-1))));
  const failed = (await store.runs.list(LISTED_RUNS)).filter((run) => run.outcome === "failed");
  const entries = [
    ...versions.map((record) => {
      const { version, at, author, summary, scores } = record;
      return {
        at,
        cells: [
          record === versions.at(-1) ? `${version} (active)` : version,
          localTime(at),
          author,
          scores?.after.f1.toFixed(3) ?? "-",
          summary,
        ],
      };
    }),
    ...failed.map(({ startedAt: at, detail }) => ({
      at,
      cells: ["-", localTime(at), "-", "-", `Evolution failed, and changed nothing: ${detail}`],
    })),
  ];
  printTable([
    ["VERSION", "TIME", "AUTHOR", "F1", "SUMMARY"],
    ...entries.sort((a, b) => a.at - b.at).map(({ cells }) => cells),
  ]);
}

async function listRuns(store: Store, { json }: Options): Promise<void> {
  const runs = (await store.runs.list(LISTED_RUNS)).reverse();
  const runJson = ({ id, startedAt, endedAt, outcome, detail }: RunRecord): object => {
    return { id, startedAt: isoTime(startedAt), endedAt: endedAt && isoTime(endedAt), outcome, detail };
  };
  if (json) printJson(runs.map(runJson));
  else
    printTable([
      ["RUN", "TIME", "OUTCOME", "DETAIL"],
      ...runs.map((run) => [run.id, localTime(run.startedAt), run.outcome, run.detail ?? ""]),
    ]);
}

async function explainVersion(store: Store, id: number, { json }: Options): Promise<void> {
  const record = await versionNumbered(store, id);
  const { localReview } = await import("../../../review/local.ts");
  const review = localReview({ store, ...(await loadSetup()), by: currentUser() });
  const detail = await review.revision({ kind: "version", id });
  const replay = await review.replay({ kind: "version", id });
  if (!json) return print(describeVersion(detail, replay));
  const differences = replay.differences.map(({ call, before, after }) => ({
    id: call.id,
    server: call.server,
    tool: call.tool,
    before,
    after,
  }));
  printJson({
    ...versionJson(record, detail.active),
    direction: detail.direction,
    text: record.text,
    lines: detail.diff,
    calls: replay.calls,
    differences,
  });
}

function describeVersion(detail: RevisionDetail, { calls, differences }: ReplayReport): string {
  const describeEvidence = ({ ref, label, by, gist }: CitedLabel): string =>
    label ? `    ${ref}, ${label} by ${by}: ${gist}` : `    ${ref}, taken back since`;
  const lines = [
    `Version ${detail.id}${detail.active ? " (active)" : ""}: ${detail.summary}`,
    `By ${detail.author} at ${localTime(detail.at)}${detail.parent ? `, from version ${detail.parent}` : ""}`,
    ...(detail.scores ? [`On the labels: ${describeScores(detail.scores)}`] : []),
    ...detail.edits.flatMap(({ sentence, direction, evidence, labels }) => [
      "",
      `  ${sentence} (${direction})`,
      ...evidence.map(describeEvidence),
      ...(labels.length > evidence.length ? [`    and ${count(labels.length - evidence.length, "more label")}`] : []),
    ]),
    "",
    `It decides ${differences.length} of ${count(calls, "recent call")} differently.`,
    ...differences
      .slice(0, LISTED_DIFFERENCES)
      .map(({ call, before, after }) => `  ${call.id}: ${before} → ${after}  ${call.tool} ${call.gist}`),
    ...(differences.length > LISTED_DIFFERENCES
      ? [`  and ${differences.length - LISTED_DIFFERENCES} more, which --json lists`]
      : []),
  ];
  return `${lines.map(visible).join("\n")}\n\n${describeDiff(detail.diff)}`;
}
