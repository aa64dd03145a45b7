import type { Note } from "../../base/call.ts";
import type { Json } from "../../base/json.ts";
import { LIMITS } from "../../base/limits.ts";
import type { Store } from "../../store/store.ts";
import type { Peer } from "../decision.ts";
import { CallWindow, WINDOW_MS } from "./call-window.ts";
import { HaltFile } from "./halt-file.ts";

/** Joining again tells the store that the session is still in use. */
const REJOIN_MS = 30_000;
const HALT_RETRY_MS = 250;

/** This process's copy of a session, brought up to date before each call. */
export class LiveSession {
  id = "";
  startedAt = 0;
  halted: string | undefined;
  /** The notes that are never evicted, which predicates read themselves. */
  readonly flags = new Map<string, Json>();
  lastUsed = 0;
  /** The number of the active rule version, which comes with each look at the store. */
  activeVersion = 0;
  /** Settles when the call that is being read off this thread has been judged. Later calls must see its notes. */
  costlyCall: Promise<unknown> | undefined;
  private readonly notes = new Map<string, Json>();
  /** Written here but not yet committed. They outrank what the store says. */
  private readonly unsaved = new Map<string, Note>();
  private readonly windows = new Map<string, Map<string, CallWindow>>();
  private notesStamp = 0;
  private changeStamp: number | undefined;
  /** Numbers each look at the store and each halt, so that a slow look cannot overwrite what a later one found. */
  private begun = 0;
  private newest = 0;
  private joinedAt = 0;
  /** The reason of a halt that is not yet committed. */
  private unsavedHalt: string | undefined;
  /** Its commit has failed, so the next look at the store must commit it first. */
  private owesHalt = false;
  private lookAgain: (() => Promise<void>) | undefined;
  private lastTurn: Promise<unknown> | undefined;
  private nextLook: Promise<void> | undefined;
  private joining: Promise<void> | undefined;

  constructor(
    private readonly peer: Pick<Peer, "sessionKey" | "sessionIsNamed">,
    private readonly idleMs: () => number,
  ) {}

  /** Whether a call may be judged at once: nothing has changed since the last look, and no earlier call waits. */
  isCurrent(store: Store): boolean {
    this.lastUsed = Date.now();
    return (
      this.changeStamp !== undefined &&
      !this.lastTurn &&
      !this.isDueToJoin() &&
      store.changeStamp() === this.changeStamp
    );
  }

  /** Takes in what other processes have added. */
  catchUp(store: Store, client: string): Promise<void> {
    // Calls that come together share one look, which starts only after the last of them has come.
    this.nextLook ??= Promise.resolve().then(() => this.look(store, client));
    return this.nextLook;
  }

  /** Resolves with `ready`, but only after earlier calls have been judged: this one must see their notes and halts. */
  inTurn<Result>(ready: Promise<Result>): Promise<Result> {
    const turn = this.lastTurn ? Promise.allSettled([this.lastTurn, ready]).then(() => ready) : ready;
    const end = (): void => {
      if (this.lastTurn === turn) this.lastTurn = undefined;
    };
    this.lastTurn = turn;
    turn.then(end, end);
    return turn;
  }

  private async look(store: Store, client: string): Promise<void> {
    this.nextLook = undefined;
    this.lookAgain = () => this.catchUp(store, client);
    this.lastUsed = Date.now();
    if (this.isDueToJoin()) {
      this.joining ??= this.join(store, client).finally(() => {
        this.joining = undefined;
      });
      await this.joining;
    }
    await this.commitOwedHalt(store);
    const changeStamp = store.changeStamp();
    const { id, unsavedHalt } = this;
    const number = ++this.begun;
    const state = await store.sessions.state(id, this.notesStamp);
    if (id === this.id && state.notesStamp > this.notesStamp) {
      this.notesStamp = state.notesStamp;
      for (const note of state.notes) this.keep(note);
    }
    if (number < this.newest) return;
    this.newest = number;
    this.halted = state.halted ?? unsavedHalt;
    this.changeStamp = changeStamp;
    this.startedAt = state.startedAt;
    this.activeVersion = state.activeVersion;
  }

  private async commitOwedHalt(store: Store): Promise<void> {
    const file = new HaltFile(this.peer.sessionKey);
    const halt = this.owesHalt ? this.unsavedHalt : file.read();
    if (halt === undefined) return;
    await store.sessions.change({ session: this.id, notes: [], halt });
    file.remove();
    if (this.owesHalt) [this.owesHalt, this.unsavedHalt] = [false, undefined];
  }

  private isDueToJoin(): boolean {
    return this.lastUsed - this.joinedAt > Math.min(REJOIN_MS, this.idleMs() / 4);
  }

  get(key: string): Json | undefined {
    const unsaved = this.unsaved.get(key);
    return unsaved ? unsaved[1] : (this.flags.get(key) ?? this.notes.get(key));
  }

  noteKeys(): string[] {
    return [...this.unsaved.keys(), ...this.flags.keys(), ...this.notes.keys()];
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

  /** Refuses the next call at once, while `commit` stores the halt. If `commit` fails this rejects, and the halt stands. */
  async halt(reason: string, commit: Promise<unknown>): Promise<void> {
    [this.halted, this.unsavedHalt] = [reason, reason];
    this.newest = ++this.begun;
    try {
      await commit;
      if (!this.owesHalt) this.unsavedHalt = undefined;
    } catch (error) {
      [this.owesHalt, this.unsavedHalt] = [true, reason];
      new HaltFile(this.peer.sessionKey).write(reason);
      void this.retryOwedHalt();
      throw error;
    } finally {
      this.changeStamp = undefined;
    }
  }

  /** A halted agent may make no further call, and a person can resume only a halt that the store has. */
  private async retryOwedHalt(): Promise<void> {
    while (this.owesHalt) {
      await new Promise((resolve) => setTimeout(resolve, HALT_RETRY_MS).unref());
      if (this.owesHalt) await this.lookAgain?.().catch(() => {});
    }
  }

  /** The recent calls to a tool, if this process has counted them before. */
  window(server: string, tool: string): CallWindow | undefined {
    return this.windows.get(server)?.get(tool);
  }

  /** Starts from what earlier processes did with this tool, which is all that a run of the hook has. */
  async loadWindow(store: Store, server: string, tool: string): Promise<CallWindow> {
    const times = await store.calls.recentTimes(this.id, server, tool, Date.now() - WINDOW_MS);
    const window = this.window(server, tool) ?? new CallWindow(times);
    const ofServer = this.windows.get(server) ?? new Map();
    this.windows.set(server, ofServer.set(tool, window));
    evictOldest(ofServer);
    return window;
  }

  private async join(store: Store, client: string): Promise<void> {
    const id = await store.sessions.join(
      this.peer.sessionKey,
      client,
      this.peer.sessionIsNamed ? undefined : this.idleMs(),
    );
    this.joinedAt = Date.now();
    if (id === this.id) return;
    [this.id, this.notesStamp] = [id, 0];
    for (const map of [this.notes, this.flags, this.windows]) map.clear();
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
