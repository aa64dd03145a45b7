import { hostname } from "node:os";
import type { Note } from "../../base/call.ts";
import { messageOf } from "../../base/errors.ts";
import type { NewCall } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import type { Question, Stopped } from "../decision.ts";
import { digestOf } from "../digest.ts";
import { deferred, denied, expired, overtaken, reasons, refused, type Subject } from "../messages.ts";
import type { Services } from "../services.ts";
import type { LiveSession } from "../session/live-session.ts";
import { holdAndAsk } from "./ask-in-client.ts";
import type { Case } from "./case.ts";

/** `automatic`: no person approved it, so it may run only if the active rules allow it. */
type End = Stopped | Question | { readonly action: "run"; readonly id: number; readonly automatic?: true };

/** Refuses or holds, as the strictest rule says, and records that. Gives `run` only for an approved hold. */
export async function enforce(services: Services, session: LiveSession, matter: Case): Promise<End> {
  const { record, judgement, digest } = matter;
  const reflected = `reflected:${digest}`;
  const insists = judgement.enforcement === "llm_self_reflect" && session.get(reflected) === true;
  if (judgement.verdict === "ask" || insists)
    return ask(services, { ...matter, record: { ...record, verdict: "ask" } });

  const notes: Note[] = judgement.enforcement === "llm_self_reflect" ? [[reflected, true]] : [];
  const halt = judgement.enforcement === "stop" ? reasons(judgement) : undefined;
  const commit = services.store.calls.record(
    { ...record, outcome: "refused" },
    { session: record.session, notes, halt },
  );
  if (halt === undefined) await session.write(notes, commit);
  // The session is halted even if the commit fails, so the model must hear that, and not that it may try again.
  else await session.halt(halt, commit).catch((error) => services.observer?.failed(messageOf(error)));
  return { action: "refuse", message: refused(subjectOf(record), judgement, record.session) };
}

async function ask(services: Services, matter: Case): Promise<End> {
  const { store, queue, observer } = services;
  const { record, judgement, digest, waiting } = matter;
  const audience = waiting.audience?.() ?? "queue";
  const isUnattended = audience !== "queue" && !(await store.holds.isAttended());
  if (audience === "prompt" && isUnattended && !(await isAnswered(store, record.session, digest))) {
    const id = await store.calls.record({ ...record, outcome: "delegated" });
    return { action: "delegate", message: `AutoSpec Guard: ${reasons(judgement)}`, id };
  }
  const held: NewCall = { ...record, outcome: "held" };
  // A headless run has usually ended before its request is answered, so the next run in that folder may use the answer.
  const outcome = await (audience === "nobody"
    ? queue.hold(
        held,
        digestOf(digest, hostname(), record.context.place.cwd),
        { ...waiting, outlivesProcess: true, ...(isUnattended && { maxSeconds: 0 }) },
        true,
      )
    : holdAndAsk(services, { ...matter, record: held }));
  if ("question" in outcome) return outcome;
  const { end, holdId, callId } = outcome;
  const ending =
    typeof end === "object" ? (end.approved ? "approved" : "denied") : end === "expired" ? "deferred" : end;
  observer?.waited?.({ server: record.server, end: ending, seconds: (Date.now() - record.at) / 1000 });
  const subject = subjectOf(record);
  if (end === "cancelled") return { action: "cancel" };
  if (end === "deferred") return { action: "refuse", message: deferred(subject, judgement, holdId, audience) };
  if (end === "expired") return { action: "refuse", message: expired(subject, judgement) };
  if (end.approved) return { action: "run", id: callId, automatic: end.automatic };
  const message = end.automatic
    ? overtaken(subject, end, record.session)
    : denied(subject, judgement, end, record.session);
  return { action: "refuse", message };
}

/** Whether a person has answered an earlier request for this call, so that they need not be asked again. */
async function isAnswered({ holds }: Store, session: string, digest: string): Promise<boolean> {
  const earlier = await holds.find(session, digest);
  return earlier !== undefined && (await holds.settled([earlier])).length > 0;
}

function subjectOf({ trigger }: NewCall): Subject {
  return trigger === "after_action" ? "result" : "call";
}
