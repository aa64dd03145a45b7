import type { EditRecord } from "../base/revision.ts";
import { openProposals, proposalNumbered } from "../evolution/runs/proposals.ts";
import { replayCalls } from "../evolution/runs/replay.ts";
import type { Judge } from "../judge/judge.ts";
import { parseRules } from "../rules/parse.ts";
import { printRules } from "../rules/print.ts";
import type { ProposalRecord, VersionRecord } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { EVOLUTION } from "../versions/taking-back.ts";
import { activeVersion, rulesOf, versionNumbered } from "../versions/versions.ts";
import { lineDiff } from "./line-diff.ts";
import type { CitedLabel, History, ReplayReport, Revision, RevisionDetail, RevisionRef } from "./review.ts";
import { gistOf, summarise } from "./summary.ts";

const CHARTED_DAYS = 30;
const DAY_MS = 86_400_000;
const RECENT_RUNS = 20;
const EVIDENCE_PER_EDIT = 10;
const REPLAYED_CALLS = 1000;

export async function history(store: Store): Promise<History> {
  const active = await activeVersion(store);
  const [versions, proposals, runs, days] = await Promise.all([
    store.versions.list(),
    openProposals(store),
    store.runs.list(RECENT_RUNS),
    store.calls.dayStats(Date.now() - CHARTED_DAYS * DAY_MS),
  ]);
  return {
    revisions: [...versions, ...proposals].reverse().map((record) => revisionOf(record, active.version)),
    failedRuns: runs
      .filter((run) => run.outcome === "failed")
      .map(({ id, startedAt, detail = "" }) => ({ id, at: startedAt, detail })),
    days,
  };
}

export async function revisionDetail(store: Store, ref: RevisionRef): Promise<RevisionDetail> {
  const record = await recordOf(store, ref);
  const [parent, active] = await Promise.all([store.versions.get(record.parent), activeVersion(store)]);
  const withEvidence = async (edit: EditRecord): Promise<RevisionDetail["edits"][number]> => ({
    ...edit,
    evidence: await Promise.all(edit.labels.slice(0, EVIDENCE_PER_EDIT).map((label) => evidenceOf(store, label))),
  });
  return {
    ...revisionOf(record, active.version),
    edits: await Promise.all(record.edits.map(withEvidence)),
    reasons: "reasons" in record ? record.reasons : [],
    diff: lineDiff(printed(parent?.text ?? ""), printed(record.text)),
  };
}

export async function replay(store: Store, judge: Judge, ref: RevisionRef): Promise<ReplayReport> {
  const record = await recordOf(store, ref);
  const parent = await store.versions.get(record.parent);
  if (!parent) return { calls: 0, differences: [] };
  const { calls, differences } = await replayCalls(store, judge, {
    before: rulesOf(parent).rules,
    after: parseRules(record.text).ruleSet.rules,
    limit: REPLAYED_CALLS,
  });
  return {
    calls,
    differences: differences.map(({ call, before, after }) => ({ call: summarise(call), before, after })),
  };
}

/** The text in the standard layout, so that a diff shows no mere change of layout. */
function printed(text: string): string {
  return printRules(parseRules(text).ruleSet);
}

async function recordOf(store: Store, { kind, id }: RevisionRef): Promise<VersionRecord | ProposalRecord> {
  return kind === "version" ? versionNumbered(store, id) : proposalNumbered(store, id);
}

function revisionOf(record: VersionRecord | ProposalRecord, activeNumber: number): Revision {
  const { at, parent, scores, edits } = record;
  const [only = "changes", other] = new Set(edits.map((edit) => edit.direction).filter((way) => way !== "changes"));
  const common = { at, parent, scores, direction: other ? "changes" : only } as const;
  if ("version" in record) {
    const { version, author, origin, summary } = record;
    return { ...common, kind: "version", id: version, author, origin, summary, active: version === activeNumber };
  }
  const summary = edits.map((edit) => edit.sentence).join(" ");
  return { ...common, kind: "proposal", id: record.id, author: EVOLUTION, origin: "evolve", summary, active: false };
}

export async function evidenceOf(store: Store, ref: string): Promise<CitedLabel> {
  const labelled = await store.labels.get(ref);
  const last = labelled?.trace.events.at(-1);
  return { ref, label: labelled?.label, by: labelled?.by, gist: last && `${last.tool} ${gistOf(last.arguments)}` };
}
