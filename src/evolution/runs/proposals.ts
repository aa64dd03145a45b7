import { setImmediate } from "node:timers/promises";
import { InputError } from "../../base/errors.ts";
import type { EditRecord } from "../../base/revision.ts";
import type { Judge } from "../../judge/judge.ts";
import { loadRules } from "../../judge/load-rules.ts";
import type { NewProposal, ProposalRecord, VersionRecord } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import { EVOLUTION } from "../../versions/taking-back.ts";
import { activeVersion, rulesOf } from "../../versions/versions.ts";
import type { LabelledReadings } from "../search/task.ts";
import { type Audit, audit } from "./audit.ts";
import { readLabelled } from "./learn.ts";

const LABELS_PER_TURN = 50;
const TRY_AGAIN = "help: `autospec evolve` proposes afresh";

/** The proposals that can be accepted: open, and made for the active version. */
export async function openProposals(store: Store): Promise<ProposalRecord[]> {
  const { version } = await activeVersion(store);
  return (await store.proposals.list()).filter(({ state, parent }) => state === "open" && parent === version);
}

export async function proposalNumbered(store: Store, id: number): Promise<ProposalRecord> {
  const proposal = (await store.proposals.list()).find((one) => one.id === id);
  if (!proposal) throw new InputError(`there is no proposal ${id}\nhelp: \`autospec proposals\` lists them`);
  return proposal;
}

/** Makes a proposal the active version, unless the rules or the labels have since overtaken it. */
export async function acceptProposal(store: Store, judge: Judge, id: number, by: string): Promise<VersionRecord> {
  const { state, parent, text, edits } = await proposalNumbered(store, id);
  if (state !== "open") throw new InputError(`proposal ${id} is already ${state}`);
  const active = await activeVersion(store);
  const stale = new InputError(`the rules have changed since proposal ${id} was made\n${TRY_AGAIN}`);
  if (active.version !== parent) throw stale;
  const labelStamp = await store.labels.stamp();
  const { rules } = loadRules(text, `proposal ${id}`, judge);
  const audits = await audit(rulesOf(active).rules, [rules], storedLabels(store, judge), judge);
  const { scores, violations } = audits[0] as Audit;
  if (violations.length > 0) throw new InputError(`proposal ${id} cannot be accepted: ${violations[0]}\n${TRY_AGAIN}`);
  const summary = summaryOf(edits);
  const version = await store.versions.add(
    { parent, origin: "proposal", author: by, summary, text, edits, scores },
    labelStamp,
  );
  if (!version) throw stale;
  await store.proposals.close(id, "accepted", by);
  return version;
}

async function* storedLabels(store: Store, judge: Judge): AsyncGenerator<LabelledReadings> {
  let count = 0;
  for await (const { ref, label, trace } of store.labels.all()) {
    // SQLite answers without giving other work a turn, and a UI or a server may be waiting on this thread.
    if (count++ % LABELS_PER_TURN === 0) await setImmediate();
    yield readLabelled(ref, label, trace, judge);
  }
}

export async function rejectProposal(store: Store, id: number, by: string): Promise<void> {
  if (await store.proposals.close(id, "rejected", by)) return;
  throw new InputError(`proposal ${id} is already ${(await proposalNumbered(store, id)).state}`);
}

/** Leaves this as the one open proposal, or none. One that says the same keeps its number. */
export async function replaceProposal(
  store: Store,
  next: NewProposal | undefined,
): Promise<ProposalRecord | undefined> {
  const open = (await store.proposals.list()).filter(({ state }) => state === "open");
  const gist = (one: NewProposal): string =>
    JSON.stringify([one.parent, one.text, one.edits.map((edit) => edit.labels)]);
  const kept = next && (open.find((one) => gist(one) === gist(next)) ?? (await store.proposals.add(next)));
  for (const { id } of open) if (id !== kept?.id) await store.proposals.close(id, "superseded", EVOLUTION);
  return kept;
}

export function summaryOf([first, ...more]: readonly EditRecord[]): string {
  const sentence = first?.sentence.replace(/\.$/, "") ?? "";
  return more.length === 0 ? sentence : `${sentence}, and ${more.length} more edit${more.length === 1 ? "" : "s"}`;
}
