import { InputError } from "../base/errors.ts";
import type { Config } from "../config/config.ts";
import { evolveInChild } from "../evolution/runs/child-run.ts";
import { habitProgress } from "../evolution/runs/granting/habit-progress.ts";
import { acceptProposal, openProposals, rejectProposal } from "../evolution/runs/proposals.ts";
import type { Judge } from "../judge/judge.ts";
import type { Store } from "../store/store.ts";
import { newerPack } from "../versions/upgrade.ts";
import { activeVersion, rollBack } from "../versions/versions.ts";
import { activeRules, ruleChanges } from "./active-rules.ts";
import { callDetail, recordedCall } from "./call-detail.ts";
import { habitMethods } from "./habits.ts";
import { heldCalls } from "./held-calls.ts";
import { history, replay, revisionDetail } from "./history.ts";
import { offerMethods } from "./offers.ts";
import { type AnswerResult, ATTEND_EVERY_MS, type HabitProgressReport, type Overview, type Review } from "./review.ts";
import { declinedCalls, secondLook } from "./second-look.ts";
import { stats } from "./stats.ts";
import { storedRef } from "./stored-ref.ts";
import { summarise } from "./summary.ts";

const LISTED_SESSIONS = 200;
const EVOLUTION_OFF: HabitProgressReport = {
  description: "",
  approvals: 0,
  needed: 0,
  obstacle: "Evolution is off in the config.",
};

export interface LocalReviewOptions {
  readonly store: Store;
  readonly judge: Judge;
  readonly config: Config;
  /** The name on this person's answers, labels and versions. */
  readonly by: string;
  /** Only reported, so that a UI can leave out keys that would be refused. The HTTP routes enforce it. */
  readonly mayChangeRules?: boolean;
  /** Its thread also serves live calls. */
  readonly isShared?: boolean;
}

/** A Review that reads and writes a store directly. */
export function localReview(options: LocalReviewOptions): Review {
  const { store, judge, config, by, isShared } = options;
  // Only for showing calls. Whatever changes a label or a rule must read them whole.
  const displayJudge = { ...judge, rereadsBriefly: isShared };

  return {
    ...statusMethods(options),
    ...answerMethods(store, by),
    queue: heldCalls(store, displayJudge),
    call: ({ id }) => callDetail(store, displayJudge, id),
    async habit({ id, explain }) {
      const call = await recordedCall(store, id);
      const progress = config.evolution.mode === "off" ? EVOLUTION_OFF : await habitProgress(store, displayJudge, call);
      return explain || progress.description !== "" ? progress : null;
    },
    stats: ({ since }) => stats(store, displayJudge, since),
    calls: async (filter) => (await store.calls.list(filter)).map(summarise),
    declined: () => declinedCalls(store),
    secondLook: () => secondLook(store, displayJudge),
    sessions: () => store.sessions.list(LISTED_SESSIONS),
    async label({ ref, label }) {
      if (!(await store.labels.set((await storedRef(store, ref)).ref, label ?? undefined, by)))
        throw new InputError(`there is no ${ref} to label`);
    },
    async resume({ session }) {
      if (!(await store.sessions.resume(session))) throw new InputError(`session ${session} is not halted`);
    },
    rules: () => activeRules(store, judge),
    ...ruleChanges(store, judge, by),
    ...habitMethods({ store, judge, by }),
    ...offerMethods({ store, judge, by }),
    history: () => history(store),
    revision: (ref) => revisionDetail(store, ref),
    replay: (ref) => replay(store, judge, ref),
    accept: async ({ proposal }) => ({ version: (await acceptProposal(store, judge, proposal, by)).version }),
    reject: ({ proposal }) => rejectProposal(store, proposal, by),
    rollBack: async ({ version }) => ({ version: (await rollBack(store, judge, version, by)).version }),
    // A UI counts as open for three heartbeats: one may come late, and one that was killed soon counts as closed.
    attend: ({ window, open }) => store.holds.attend(`${by}/${window}`, open ? Date.now() + 3 * ATTEND_EVERY_MS : 0),
  };
}

/** The overview, and the run of evolution whose progress it reports. */
function statusMethods({
  store,
  config,
  by,
  mayChangeRules = true,
}: LocalReviewOptions): Pick<Review, "overview" | "evolve" | "subscribe"> {
  const listeners = new Set<() => void>();
  let evolution: Overview["evolution"];
  const report = (running: boolean, message: string): void => {
    evolution = { running, message };
    for (const listener of listeners) listener();
  };
  return {
    async overview() {
      const [active, { safe, unsafe, stamp }, proposals, sessions, [call], [run]] = await Promise.all([
        activeVersion(store),
        store.labels.counts(),
        openProposals(store),
        store.sessions.list(LISTED_SESSIONS),
        store.calls.list({ limit: 1 }),
        store.runs.list(1),
      ]);
      const { version } = active;
      const haltedSessions = sessions.filter((session) => session.halted !== undefined).length;
      return {
        by,
        mayChangeRules,
        version,
        learned: active.origin === "evolve" ? active.summary : undefined,
        newerPack: await newerPack(store, active),
        shadow: config.shadow,
        labels: { safe, unsafe },
        openProposals: proposals.length,
        haltedSessions,
        stamp: [
          call?.id,
          stamp,
          haltedSessions,
          version,
          ...proposals.map(({ id }) => id),
          run?.id,
          run?.outcome,
        ].join(),
        evolution,
      };
    },
    async evolve() {
      if (evolution?.running) return;
      report(true, "Starting");
      const { timeoutSeconds } = config.evolution;
      void evolveInChild({ timeoutSeconds, onProgress: (line) => report(true, line) }).then(({ detail }) =>
        report(false, detail),
      );
    },
    subscribe(listener) {
      const unwatch = store.watch(listener);
      listeners.add(listener);
      return () => {
        unwatch();
        listeners.delete(listener);
      };
    },
  };
}

function answerMethods(store: Store, by: string): Pick<Review, "answer" | "answerAll" | "departure"> {
  const answerAll: Review["answerAll"] = async ({ ids, approved, label, note, halt }) => {
    if (approved && halt) throw new InputError("a call cannot be approved and its session halted at once");
    const reason = halt ? `halted by ${by}${note ? `: ${note}` : ""}` : undefined;
    return store.holds.answerAll(ids, { approved, by, note: note || undefined }, { label, halt: reason });
  };
  return {
    answer: async ({ id, ...reply }) => (await answerAll({ ...reply, ids: [id] }))[0] as AnswerResult,
    answerAll,
    async departure({ id }) {
      const [call, settled] = await Promise.all([store.calls.get(id), store.holds.settled([id])]);
      return call?.answer
        ? { cause: "answered", answer: call.answer }
        : { cause: settled.length > 0 ? "ended" : "silent" };
    },
  };
}
