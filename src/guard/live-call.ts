import type { Call, Note, Trigger } from "../base/call.ts";
import { elapsedMs } from "../base/clock.ts";
import type { Json } from "../base/json.ts";
import { LIMITS } from "../base/limits.ts";
import { andThen, orElse, type Soon } from "../base/soon.ts";
import { resultText } from "../effects/session/result-text.ts";
import { maskedStart } from "../judge/mask-trace.ts";
import { isRoutine } from "../judge/routine.ts";
import { judgeFor } from "../judge/specialities.ts";
import { judgeReadings } from "../judge/traces.ts";
import { habitsUsed, type Judgement, judgementOf } from "../rules/evaluate.ts";
import type { NewCall } from "../store/records.ts";
import { CallJudge, contextOf, type Judged } from "./call-judge.ts";
import type { Connection } from "./connection.ts";
import type { Admitted, CallRequest, Decision, ResultDecision, Stopped, Waiting } from "./decision.ts";
import { timeDecision } from "./decision-timer.ts";
import { digestOf, targetsOf } from "./digest.ts";
import type { Case } from "./holding/case.ts";
import { enforce } from "./holding/enforce.ts";
import { CHANGED_WHILE_HELD, halted, overtaken } from "./messages.ts";
import type { Services } from "./services.ts";
import type { CallWindow } from "./session/call-window.ts";
import type { LiveSession } from "./session/live-session.ts";

/** How long a server's request for input keeps the approval of its call. */
const CONTINUATION_MS = 60 * 60_000;

/** The life of one call: its context, its verdict, its record and its result. */
export class LiveCall {
  private readonly call: Call;
  private readonly session: LiveSession;
  private callsLastMinute = 1;

  constructor(
    private readonly services: Services,
    private readonly connection: Connection,
    private readonly request: CallRequest,
    private readonly roots: readonly string[] | undefined,
  ) {
    this.call = { server: connection.peer.server, tool: request.tool, arguments: request.arguments };
    this.session = services.session(connection.sessionOf(request));
  }

  decide(waiting: Waiting): Soon<Decision> {
    const window = this.windowIfCurrent() ?? this.session.inTurn(this.catchUp());
    return andThen(window, (current) => this.decideNow(current, waiting));
  }

  private decideNow(window: CallWindow, waiting: Waiting): Soon<Decision> {
    const { session } = this;
    if (session.costlyCall) return session.costlyCall.then(() => this.decide(waiting));
    const started = elapsedMs();
    this.callsLastMinute = window.countBefore(Date.now()) + 1;
    const judge = this.callJudge(session.startedAt);
    const quick = judge.quickly();
    if (quick) return this.conclude(quick, window, started, waiting);
    const judging = judge
      .offThread(() => this.catchUp())
      .finally(() => {
        session.costlyCall = undefined;
      });
    // In this order, so that the call leaves its notes before those that wait for it go on.
    const decision = judging.then((judged) => this.conclude(judged, window, started, waiting));
    session.costlyCall = judging.catch(() => {});
    return decision;
  }

  private conclude(judged: Judged, window: CallWindow, started: number, waiting: Waiting): Soon<Decision> {
    const { observer } = this.services;
    if (waiting.asking?.repeatsWithRoots && this.needsRoots(judged)) return { action: "question", question: "roots" };
    window.add(Date.now());
    const record = this.recordOf("before_action", judged);
    if (!observer?.decided) return this.act(judged, record, waiting);
    const { server, tool, verdict, rules } = record;
    const report = (seconds: number): void => observer.decided?.({ server, tool, verdict, rules, seconds });
    return timeDecision(started, waiting, (timed) => this.act(judged, record, timed), report);
  }

  /** Asking for the roots costs a round trip, so it is spared where the workspace can have no bearing on the call. */
  private needsRoots({ effects, judgement: { firings, excuses } }: Judged): boolean {
    if (this.connection.peer.workspace?.length) return false;
    return firings.length + excuses.length > 0 || effects.some((effect) => effect.path !== undefined);
  }

  private act(judged: Judged, record: NewCall, waiting: Waiting): Soon<Decision> {
    const { services, session } = this;
    if (session.halted !== undefined) return this.refuseHalted(record, session.halted);
    const binding = this.binding(judged.judgement);
    if (waiting.onlyRefuse && binding.enforcement !== "skip" && binding.enforcement !== "stop")
      return { action: "cancel" };
    if (binding.verdict !== "allow") return this.enforceOnCall(judged, record, binding, waiting);
    const id = waiting.isAlone && judged.notes.length === 0 ? services.store.calls.recordNow(record) : undefined;
    return andThen(id ?? this.record(record, judged.notes), (recorded) => this.admit(recorded, judged, undefined));
  }

  private async refuseHalted(record: NewCall, reason: string): Promise<Stopped> {
    await this.services.store.calls.record({ ...record, verdict: "deny", enforcement: "stop", outcome: "refused" });
    return { action: "refuse", message: halted(reason, record.session) };
  }

  private async enforceOnCall(
    judged: Judged,
    record: NewCall,
    binding: Judgement,
    waiting: Waiting,
  ): Promise<Decision> {
    const { services } = this;
    const digest = this.digest(judged);
    const continued = this.continuedApproval(binding, digest);
    if (continued) return this.admit(await this.record(record, [...judged.notes, continued]), judged, digest);

    const end = await this.enforce({ record, judgement: binding, digest, waiting });
    if (end.action === "delegate") await this.remember(judged.notes);
    if (end.action !== "run") return end;
    if (!(await this.isStill(digest, end.automatic))) {
      await services.store.calls.setOutcome(end.id, "refused");
      return { action: "refuse", message: CHANGED_WHILE_HELD };
    }
    await this.remember(judged.notes);
    return { ...(await this.admit(end.id, judged, digest)), isApproved: !end.automatic };
  }

  private enforce(matter: Omit<Case, "peer">): ReturnType<typeof enforce> {
    const { peer, audience } = this.connection;
    const waiting = { audience, ...matter.waiting, revoked: peer.revoked };
    return enforce(this.services, this.session, { ...matter, waiting, peer });
  }

  /** For a result whose call was decided elsewhere. */
  async adoptResult(result: Json, waiting: Waiting): Promise<ResultDecision> {
    await this.catchUp();
    return this.checkResult(undefined, await this.judgeAgain(undefined), result, waiting);
  }

  /** What `catchUp` gives, if there is nothing for it to do. */
  private windowIfCurrent(): CallWindow | undefined {
    const { services, session, connection, call } = this;
    const isCurrent = session.isCurrent(services.store) && session.activeVersion === services.active.version;
    return isCurrent && !connection.tools.isStale(services.store, call.tool)
      ? session.window(call.server, call.tool)
      : undefined;
  }

  private async catchUp(): Promise<CallWindow> {
    const { services, session, connection, call } = this;
    await session.catchUp(services.store, connection.client);
    if (session.activeVersion !== services.active.version) await services.loadRules();
    if (connection.tools.isStale(services.store, call.tool)) await connection.tools.catchUp(services.store, call.tool);
    const window =
      session.window(call.server, call.tool) ?? (await session.loadWindow(services.store, call.server, call.tool));
    services.identity.assertCurrent();
    return window;
  }

  private callJudge(surveySince: number | undefined): CallJudge {
    const { services, session, connection, call, callsLastMinute } = this;
    const { judge, store, active } = services;
    const { definition, previousDefinition } = connection.tools.get(call.tool);
    const surroundings = {
      place: connection.place(judge, this.roots),
      mappings: judge.mappings,
      skips: judgeFor(active.rules, judge).skips,
      salt: store.salt,
      callsLastMinute,
      caller: connection.peer.caller,
      session: session.id,
      definition,
      previousDefinition,
    };
    return new CallJudge(services, session, {
      call,
      surroundings,
      surveySince: connection.peer.isElsewhere ? undefined : surveySince,
    });
  }

  private judgeAgain(surveySince: number | undefined): Soon<Judged> {
    const judge = this.callJudge(surveySince);
    return judge.quickly() ?? judge.offThread(() => this.catchUp());
  }

  /** The part of a judgement that is enforced: in shadow mode, that of pinned rules only. */
  private binding(judgement: Judgement): Judgement {
    return this.connection.isInShadow(this.services.config)
      ? judgementOf(judgement.firings.filter((firing) => firing.pinned))
      : judgement;
  }

  private recordOf(trigger: Trigger, judged: Judged): NewCall {
    const { judgement } = judged;
    return {
      at: Date.now(),
      session: this.session.id,
      client: this.connection.client,
      server: this.call.server,
      tool: this.call.tool,
      arguments: judged.maskedArguments,
      trigger,
      context: contextOf(judged, this.session),
      verdict: judgement.verdict,
      enforcement: judgement.enforcement,
      rules: judgement.firings.map((firing) => firing.rule),
      habits: judgement.excuses.length > 0 ? habitsUsed(judgement) : undefined,
      version: judged.version,
      outcome: "ran",
    };
  }

  private record(record: NewCall, notes: readonly Note[]): Promise<number> {
    const { calls } = this.services.store;
    if (notes.length === 0) return calls.record(record);
    return this.session.write(notes, calls.record(record, { session: record.session, notes }));
  }

  private async remember(notes: readonly Note[]): Promise<void> {
    if (notes.length === 0) return;
    await this.session.write(notes, this.services.store.sessions.change({ session: this.session.id, notes }));
  }

  private digest({ effects, world }: Judged, result?: Json): string {
    const changedTool = world.previousDefinition && world.definition;
    return digestOf(
      this.services.store.salt,
      this.connection.peer.approvalScope,
      this.call,
      targetsOf(effects),
      changedTool,
      result,
    );
  }

  /** Whether an approved call still is what was shown, and may still run. Other calls went on while it waited. */
  private async isStill(digest: string, mustBeAllowed = false): Promise<boolean> {
    await this.catchUp();
    const now = await this.judgeAgain(this.session.startedAt);
    const { verdict, enforcement } = this.binding(now.judgement);
    return (
      (verdict === "allow" || !mustBeAllowed) &&
      this.session.halted === undefined &&
      enforcement !== "skip" &&
      enforcement !== "stop" &&
      this.digest(now) === digest
    );
  }

  /** If this is the repeat of an approved call whose server asked for input: the note that uses that approval up. */
  private continuedApproval({ enforcement }: Judgement, digest: string): Note | undefined {
    if (this.request.continuation === undefined || enforcement === "skip" || enforcement === "stop") return undefined;
    const key = continuationKey(digest, this.request.continuation);
    return Number(this.session.get(key)) > Date.now() ? [key, 0] : undefined;
  }

  private admit(id: number, judged: Judged, approvedDigest: string | undefined): Soon<Admitted> {
    const { store } = this.services;
    const { tools, refusal } = this.connection;
    const admitted: Admitted = {
      action: "run",
      id,
      isApproved: false,
      isRoutine: () => isRoutine(this.call, judged.effects, judged.judgement, judged.world),
      mayHoldResult: () => this.services.active.rules.some(({ trigger }) => trigger === "after_action"),
      checkResult: (result, waiting) =>
        orElse(
          () => this.checkResult(id, judged, result, waiting),
          (error) => refusal("result", error),
        ),
      // If this is lost, the repeat is only asked about again.
      expectContinuation: async (continuation) =>
        approvedDigest === undefined
          ? undefined
          : this.remember([[continuationKey(approvedDigest, continuation), Date.now() + CONTINUATION_MS]]).catch(
              () => {},
            ),
      withdraw: () => void store.calls.setOutcome(id, "cancelled").catch(() => {}),
    };
    const { definition, previousDefinition } = judged.world;
    return definition && previousDefinition ? tools.accept(store, definition).then(() => admitted) : admitted;
  }

  private checkResult(id: number | undefined, before: Judged, result: Json, waiting: Waiting): Soon<ResultDecision> {
    const { services } = this;
    return andThen(before.by.result(before, result), (judged) =>
      // Committed before the client has the result, so that its next call finds them, through whichever server.
      andThen(judged.notes.length > 0 ? this.remember(judged.notes) : undefined, () => {
        if (id !== undefined && services.identity.seemsCurrent) {
          services.store.calls.attachResult(id, maskedStart(result, LIMITS.storedResultChars, judged.world));
        }
        return judged.judgement.firings.length === 0 ? PASS : this.enforceOnResult(judged, result, waiting);
      }),
    );
  }

  private async enforceOnResult(judged: Judged, result: Json, waiting: Waiting): Promise<ResultDecision> {
    const { services } = this;
    const { world, judgement } = judged;
    const shown = maskedStart(result, LIMITS.heldResultChars, world);
    const record = { ...this.recordOf("after_action", judged), result: shown };
    const binding = this.binding(judgement);
    if (binding.verdict !== "allow") {
      const digest = this.digest(judged, resultText(result));
      const end = await this.enforce({ record, judgement: binding, digest, waiting });
      if (end.action === "question") throw new Error("a result cannot be repeated with an answer");
      if (end.action !== "run" || !end.automatic) return end;
      await this.catchUp();
      const reading = { trigger: "after_action", call: this.call, effects: judged.effects, world } as const;
      if (this.binding(judgeReadings(services.active.rules, [reading], services.judge)).verdict === "allow") return end;
      await services.store.calls.setOutcome(end.id, "refused");
      return { action: "refuse", message: overtaken("result", {}, record.session) };
    }
    await services.store.calls.record(record);
    return PASS;
  }
}

const PASS: ResultDecision = { action: "run" };

function continuationKey(digest: string, continuation: string): string {
  return `continuation:${digestOf(digest, continuation)}`;
}
