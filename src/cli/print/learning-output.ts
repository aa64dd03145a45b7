import { visible } from "../../base/visible.ts";
import { CAUSES, type Unresolved } from "../../evolution/search/unresolved.ts";
import type { ProposalRecord } from "../../store/records.ts";
import { count, isoTime, print } from "../output.ts";
import { printRevision } from "./version-report.ts";

const SHOWN_LABELS = 5;
const SHOWN_REASONS = 20;

export function printProposal(proposal: ProposalRecord): void {
  print(
    `Proposal ${proposal.id}, for version ${proposal.parent}${proposal.state === "open" ? "" : ` (${proposal.state})`}`,
  );
  printRevision(proposal);
  for (const reason of proposal.reasons) print(`  Needs a person: ${visible(reason)}`);
}

export function proposalJson({
  id,
  state,
  parent,
  at,
  closedBy,
  reasons,
  edits,
  scores,
  text,
}: ProposalRecord): object {
  return { id, state, parent, at: isoTime(at), closedBy, reasons, edits, scores, text };
}

export function printUnresolved(unresolved: readonly Unresolved[]): void {
  if (unresolved.length > 0) print("Unresolved");
  const meaningOf = ({ reason, cause }: Unresolved): string => visible(reason ?? CAUSES[cause]);
  for (const meaning of [...new Set(unresolved.map(meaningOf))].slice(0, SHOWN_REASONS)) {
    const refs = unresolved.filter((one) => meaningOf(one) === meaning).map(({ ref }) => visible(ref));
    const more = refs.length > SHOWN_LABELS ? ` and ${refs.length - SHOWN_LABELS} more` : "";
    print(`  ${count(refs.length, "label")}: ${meaning}\n    ${refs.slice(0, SHOWN_LABELS).join(", ")}${more}`);
  }
}
