import type { EditRecord, Scores } from "../base/revision.ts";
import { visible } from "../base/visible.ts";
import { CAUSES, type Unresolved } from "../evolve/unresolved.ts";
import { describeScore } from "../learning/learn.ts";
import type { ProposalRecord } from "../store/records.ts";
import { count, isoTime, print } from "./output.ts";

const SHOWN_LABELS = 5;

export function printRevision({ edits, scores }: { edits: readonly EditRecord[]; scores?: Scores | undefined }): void {
  for (const { sentence, labels } of edits) {
    print(`  ${visible(sentence)}${labels.length > 0 ? ` (${count(labels.length, "label")})` : ""}`);
  }
  if (scores) print(`  Before: ${describeScore(scores.before)}\n  After:  ${describeScore(scores.after)}`);
}

export function printProposal(proposal: ProposalRecord): void {
  print(
    `Proposal ${proposal.id}, for version ${proposal.parent}${proposal.state === "open" ? "" : ` (${proposal.state})`}`,
  );
  printRevision(proposal);
  for (const reason of proposal.reasons) print(`  Needs a person: ${visible(reason)}`);
}

export function proposalJson(proposal: ProposalRecord): object {
  return { ...proposal, at: isoTime(proposal.at) };
}

export function printUnresolved(unresolved: readonly Unresolved[]): void {
  if (unresolved.length > 0) print("Unresolved");
  for (const [cause, meaning] of Object.entries(CAUSES)) {
    const refs = unresolved.filter((one) => one.cause === cause).map(({ ref }) => visible(ref));
    if (refs.length === 0) continue;
    const more = refs.length > SHOWN_LABELS ? ` and ${refs.length - SHOWN_LABELS} more` : "";
    print(`  ${count(refs.length, "label")}: ${meaning}\n    ${refs.slice(0, SHOWN_LABELS).join(", ")}${more}`);
  }
}
