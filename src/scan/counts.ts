import type { Judgement } from "../rules/evaluate.ts";
import type { SessionFacts } from "./past-session.ts";

export class CallCounts {
  calls = 0;
  asked = 0;
  refused = 0;
  readonly sessions = new Set<string>();
  readonly heldSessions = new Set<string>();

  get held(): number {
    return this.asked + this.refused;
  }

  add({ client, id }: SessionFacts, { verdict }: Pick<Judgement, "verdict">): void {
    this.calls++;
    this.sessions.add(`${client} ${id}`);
    if (verdict === "allow") return;
    this.heldSessions.add(`${client} ${id}`);
    this[verdict === "ask" ? "asked" : "refused"]++;
  }
}

/** What a scan counts. */
export class ScanCounts {
  files = 0;
  readonly total = new CallCounts();
  readonly clients = new Map<string, CallCounts>();
  readonly rules = new Map<string, { held: number; readonly because: string | undefined }>();
  /** The times of the first and the last call. */
  from: number | undefined;
  to: number | undefined;
  /** Lines that are no JSON object or are too long, and calls whose arguments the transcript does not spell out. */
  readonly skipped = { damaged: 0, oversized: 0, unknown: 0 };
  /** Why a file could not be read, for each. */
  readonly problems: string[] = [];

  /** A call that only steers the conversation has no judgement. */
  add(session: SessionFacts, at: number | undefined, judgement?: Judgement): void {
    const ofClient = this.clients.get(session.client) ?? new CallCounts();
    this.clients.set(session.client, ofClient);
    for (const counts of [this.total, ofClient]) counts.add(session, judgement ?? { verdict: "allow" });
    if (at !== undefined) [this.from, this.to] = [Math.min(this.from ?? at, at), Math.max(this.to ?? at, at)];
    for (const { rule, enforce, because } of judgement?.firings ?? []) {
      if (enforce === "none") continue;
      const entry = this.rules.get(rule) ?? { held: 0, because };
      this.rules.set(rule, entry);
      entry.held++;
    }
  }
}
