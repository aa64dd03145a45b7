import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import type { Call } from "../../base/call.ts";
import { canonicalJson, isObject, type JsonObject } from "../../base/json.ts";
import type { Store } from "../../store/store.ts";
import { type HookEvent, type PromptAnswer, parsedOrText } from "./dialect.ts";
import { dialectNamed } from "./dialects.ts";
import { type AskedQuestion, closeQuestion, fingerprintOf, openQuestions } from "./questions.ts";

/** A transcript that has grown by this much, or a day's wait, means that the answer will not be found. */
const MAX_GROWTH_BYTES = 32 << 20;
const LONGEST_MS = 24 * 60 * 60_000;
const LOOK_BACK_BYTES = 2 << 20;
const MASK = /masked_[a-z]+_[0-9a-f]{16}/;

/** What the hook and its follow-up need to record an answer. */
export interface HookContext {
  /** The guard's home. */
  readonly home: string;
  store(): Promise<Store>;
  /** The name of the person at this machine. */
  user(): string;
}

/** Records the answers that the open questions have got by now. `event` is what the hook has just been told. */
export async function settleQuestions(context: HookContext, event?: HookEvent): Promise<number> {
  let settled = 0;
  for (const question of openQuestions(context.home)) {
    const own = event && isAbout(event, question) ? event : undefined;
    const answer = (own && answerFromResult(own, question)) ?? answerFromTranscript(question);
    if (answer && answer !== "lost") await record(context, question, answer);
    // The call has run. Only the transcript says who allowed it, and the client writes that after this hook.
    else if (own?.moment === "result") await record(context, question, "ran");
    // A repeat of the call closes the question too, or the answer to the repeat would be taken for this one's.
    if (!answer && own?.moment !== "call") continue;
    closeQuestion(context.home, question.id);
    settled++;
  }
  return settled;
}

function isAbout(event: HookEvent, question: AskedQuestion): boolean {
  if (event.dialect.client.name !== question.client || event.sessionId !== question.sessionId) return false;
  return question.callId === undefined ? isSameCall(event, question) : event.callId === question.callId;
}

function isSameCall({ tool, arguments: args }: HookEvent, { store, fingerprint }: AskedQuestion): boolean {
  return fingerprintOf(store, tool, args) === fingerprint;
}

function answerFromResult(event: HookEvent, question: AskedQuestion): PromptAnswer | undefined {
  if (event.moment !== "result") return undefined;
  // The person edited the call before they said Yes, so their Yes is not about the call in the log.
  if (!isSameCall(event, question)) return "ran";
  if (event.dialect.resultMeansYes) return "yes";
  return question.transcript === undefined ? "ran" : undefined;
}

function answerFromTranscript(question: AskedQuestion): PromptAnswer | "lost" | undefined {
  const { client, callId, store, fingerprint, transcript, offset, at } = question;
  const rows = transcript === undefined ? [] : rowsOf(transcript, offset, offset + MAX_GROWTH_BYTES);
  const answer = dialectNamed(client).answerIn?.(rows, {
    callId,
    matches: (tool, args) => fingerprintOf(store, tool, args) === fingerprint,
    earlierRows: () => (transcript ? rowsOf(transcript, Math.max(0, offset - LOOK_BACK_BYTES), offset) : []),
  });
  const hasOutgrown =
    transcript !== undefined &&
    bytesOf(transcript, offset + MAX_GROWTH_BYTES, offset + MAX_GROWTH_BYTES + 1).length > 0;
  return answer ?? (hasOutgrown || Date.now() - at > LONGEST_MS ? "lost" : undefined);
}

/** The whole lines in a part of a transcript. */
function rowsOf(file: string, start: number, end: number): JsonObject[] {
  return bytesOf(file, start, end).toString().split("\n").filter(Boolean).map(parsedOrText).filter(isObject);
}

function bytesOf(file: string, start: number, end: number): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(end, fstatSync(descriptor).size) - start));
    return bytes.subarray(0, readSync(descriptor, bytes, { position: start }));
  } catch {
    // A client may start its transcript late, or keep none.
    return Buffer.alloc(0);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

async function record(
  context: HookContext,
  { id, store: salt, client, isOurs }: AskedQuestion,
  answer: PromptAnswer,
): Promise<void> {
  const store = await context.store();
  const call = store.salt === salt ? await store.calls.get(id) : undefined;
  if (!call) return;
  const outcome = ({ yes: "ran", ran: "ran", no: "declined", refused: "refused" } as const)[answer];
  if (call.outcome !== outcome) await store.calls.setOutcome(id, outcome);
  // A Yes to the client's own question was given without the guard's warning, so it says nothing about that.
  if (answer === "yes" && isOurs && call.label === undefined)
    await store.labels.set(`call:${id}`, "safe", `${context.user()} at the ${client} prompt`);
}

/** The id of the session's newest record of `call`, if the guard let that one go. */
export async function findPassedCall(store: Store, session: string, call: Call): Promise<number | undefined> {
  const given = canonicalJson(call.arguments);
  const recent = await store.calls.list({ session, server: call.server, limit: 30 });
  const found = recent.find(
    ({ tool, trigger, arguments: logged }) =>
      tool === call.tool && trigger === "before_action" && isMaskedFrom(canonicalJson(logged), given),
  );
  return found?.outcome === "ran" ? found.id : undefined;
}

function isMaskedFrom(masked: string, given: string): boolean {
  let position = 0;
  return masked.split(MASK).every((piece) => {
    const index = given.indexOf(piece, position);
    position = index + piece.length;
    return index >= 0;
  });
}
