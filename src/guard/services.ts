import { cachedJson } from "../base/cached-json.ts";
import { messageOf } from "../base/errors.ts";
import type { Config } from "../config/config.ts";
import type { Judge } from "../judge/judge.ts";
import type { ReaderPool } from "../judge/off-thread/reader-pool.ts";
import type { Rule } from "../rules/rule.ts";
import type { NewCall } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { activeVersion, rulesOf } from "../versions/versions.ts";
import type { GuardObserver, Peer } from "./decision.ts";
import { type RuleFollower, ruleFollower } from "./holding/follow-rules.ts";
import { HoldQueue } from "./holding/hold-queue.ts";
import { notify, notifyDesktop } from "./holding/notify.ts";
import { LiveSession } from "./session/live-session.ts";
import { StoreIdentity } from "./store-identity.ts";

/** What comes from `config.yaml`. */
export interface Settings {
  readonly judge: Judge;
  readonly config: Config;
}

/** The habits behind "always". Evolution makes them, and the guard may not import it, so they are handed in. */
export interface HabitGranter {
  /** The habit that reaches a held call and its siblings, or undefined if the call's rules take none. */
  offer(store: Store, judge: Judge, callId: number): Promise<{ key: string; sentence: string } | undefined>;
  /** Rejects if `offer` would no longer give the habit with this key. */
  grant(store: Store, judge: Judge, callId: number, key: string, by: string): Promise<void>;
}

export interface GuardOptions {
  /** Opens the store. Called again after a failure, so that the guard recovers when the cause goes. */
  store(): Promise<Store>;
  /** Asked at each call, and gives the same object until the settings change. If it throws, the call is refused. */
  settings(): Settings;
  readonly observer?: GuardObserver;
  /** It serves several clients, so no reading may keep its thread for long. */
  readonly isShared?: boolean;
  /** Without it, a form in the client does not offer "always". */
  readonly offers?: HabitGranter;
  /** A file in which a process leaves the parsed rules for the next one. */
  readonly rulesCache?: string;
}

export interface ActiveRules {
  readonly version: number;
  readonly rules: readonly Rule[];
}

/** A session's copy is dropped when unused for this long. The store still has it. */
const CACHED_SESSION_MS = 10 * 60_000;

/** What all connections of one process share, from when the store is open until it is replaced. */
export class Services {
  readonly observer: GuardObserver | undefined;
  readonly offers: HabitGranter | undefined;
  readonly isShared: boolean;
  readonly queue: HoldQueue;
  readonly identity: StoreIdentity;
  active: ActiveRules = { version: -1, rules: [] };
  private readonly sessions = new Map<string, LiveSession>();
  private settings: Settings;
  private followRules: RuleFollower;

  constructor(
    readonly store: Store,
    private readonly options: GuardOptions,
    readonly readers: ReaderPool,
  ) {
    ({ observer: this.observer, offers: this.offers } = options);
    this.settings = options.settings();
    this.followRules = ruleFollower(store, this.judge);
    this.isShared = options.isShared ?? false;
    this.identity = new StoreIdentity(store);
    this.queue = new HoldQueue(store, this.identity, {
      config: () => this.config.hold,
      followRules: (ids) => this.followRules(ids),
      onOpened: (id, call) => this.announce(id, call),
    });
  }

  get judge(): Judge {
    return this.settings.judge;
  }

  get config(): Config {
    return this.settings.config;
  }

  use(settings: Settings): void {
    if (settings === this.settings) return;
    this.settings = settings;
    this.followRules = ruleFollower(this.store, settings.judge);
  }

  async loadRules(): Promise<void> {
    const record = await activeVersion(this.store);
    if (record.version === this.active.version) return;
    const { rulesCache } = this.options;
    // No live call reads a rule's examples, and they are most of its text.
    const parse = (): Rule[] => rulesOf(record).rules.map((rule) => ({ ...rule, examples: [] }));
    const rules = rulesCache === undefined ? parse() : await cachedJson(rulesCache, [record.text], parse);
    this.active = { version: record.version, rules };
  }

  session(peer: Pick<Peer, "sessionKey" | "sessionIsNamed">): LiveSession {
    const known = this.sessions.get(peer.sessionKey);
    if (known) return known;
    for (const [key, { lastUsed }] of this.sessions) {
      if (lastUsed > 0 && Date.now() - lastUsed > CACHED_SESSION_MS) this.sessions.delete(key);
    }
    const session = new LiveSession(peer, () => Math.round(this.config.session.idleMinutes * 60_000));
    this.sessions.set(peer.sessionKey, session);
    return session;
  }

  private async announce(id: number, call: NewCall): Promise<void> {
    const report = (error: unknown): void => this.observer?.failed(`the notify command failed: ${messageOf(error)}`);
    try {
      const { notify: command } = this.config;
      if (command === false || (await this.store.holds.isAttended())) return;
      if (command) notify(command, id, call, report);
      else notifyDesktop(id, call);
    } catch (error) {
      report(error);
    }
  }
}
