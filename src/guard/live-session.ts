import type { Note } from "../base/call.ts";
import type { Json } from "../base/json.ts";
import { LIMITS } from "../base/limits.ts";
import type { Store } from "../store/store.ts";
import type { Peer } from "./decision.ts";

const MINUTE = 60_000;
/** Joining again tells the store that the session is still in use. */
const REJOIN_MS = 30_000;

/** This process's copy of a session, brought up to date before each call. */
export class LiveSession {
  id = "";
  halted: string | undefined;
  /** The notes that are never evicted, which predicates read themselves. */
  readonly flags = new Map<string, Json>();
  lastUsed = 0;
  private readonly notes = new Map<string, Json>();
  /** Written here but not yet committed. They outrank what the store says. */
  private readonly unsaved = new Map<string, Note>();
  private readonly callTimes = new Map<string, { times: number[]; first: number }>();
  private revision = 0;
  private joinedAt = 0;
  private joining: Promise<void> | undefined;

  constructor(
    private readonly peer: Pick<Peer, "sessionKey" | "sessionIsNamed">,
    private readonly idleMs: number,
  ) {}

  /** Takes in what other processes have added. Gives the number of the active rule version, which comes with it. */
  async catchUp(store: Store, client: string): Promise<number> {
    this.lastUsed = Date.now();
    if (this.lastUsed - this.joinedAt > Math.min(REJOIN_MS, this.idleMs / 4)) {
      this.joining ??= this.join(store, client).finally(() => {
        this.joining = undefined;
      });
      await this.joining;
    }
    const state = await store.sessions.state(this.id, this.revision);
    this.halted = state.halted;
    if (state.revision > this.revision) {
      this.revision = state.revision;
      for (const note of state.notes) this.keep(note);
    }
    return state.activeVersion;
  }

  get(key: string): Json | undefined {
    const unsaved = this.unsaved.get(key);
    return unsaved ? unsaved[1] : (this.flags.get(key) ?? this.notes.get(key));
  }

  /** Lets the next call see `notes` at once, while `commit` stores them. */
  async write<Result>(notes: readonly Note[], commit: Promise<Result>): Promise<Result> {
    for (const note of notes) this.unsaved.set(note[0], note);
    try {
      const result = await commit;
      for (const note of notes) this.keep(note);
      return result;
    } finally {
      for (const note of notes) if (this.unsaved.get(note[0]) === note) this.unsaved.delete(note[0]);
    }
  }

  /** Whether `countCall` still lacks what earlier processes did with this tool, as each run of the hook does. */
  lacksTimes(server: string, tool: string): boolean {
    return !this.callTimes.has(`${server}/${tool}`);
  }

  async loadTimes(store: Store, server: string, tool: string): Promise<void> {
    const times = await store.calls.recentTimes(this.id, server, tool, Date.now() - MINUTE);
    if (this.lacksTimes(server, tool)) this.callTimes.set(`${server}/${tool}`, { times, first: 0 });
    evictOldest(this.callTimes);
  }

  /** Counts a call, and gives the number of calls to its tool in the last minute. */
  countCall(server: string, tool: string, now: number): number {
    const window = this.callTimes.get(`${server}/${tool}`) ?? { times: [], first: 0 };
    window.times.push(now);
    while ((window.times[window.first] ?? now) <= now - MINUTE) window.first++;
    if (window.first * 2 > window.times.length) [window.times, window.first] = [window.times.slice(window.first), 0];
    return window.times.length - window.first;
  }

  private async join(store: Store, client: string): Promise<void> {
    const id = await store.sessions.join(
      this.peer.sessionKey,
      client,
      this.peer.sessionIsNamed ? undefined : this.idleMs,
    );
    this.joinedAt = Date.now();
    if (id === this.id) return;
    [this.id, this.revision] = [id, 0];
    for (const map of [this.notes, this.flags, this.callTimes]) map.clear();
  }

  private keep([key, value]: Note): void {
    const map = key.startsWith("!") ? this.flags : this.notes;
    map.delete(key);
    map.set(key, value);
    evictOldest(this.notes);
  }
}

function evictOldest(map: Map<string, unknown>): void {
  if (map.size > LIMITS.sessionNotes) map.delete(map.keys().next().value ?? "");
}
