import { setImmediate as nextTurn } from "node:timers/promises";
import { andThen, type Soon } from "../base/soon.ts";
import type { Checkpoint } from "../guard/decision.ts";
import { ClientFacts } from "./client-facts.ts";
import { type Fate, fateOf, unreadableCall } from "./fate.ts";
import { callOf, isGuarded } from "./guarded-methods.ts";
import {
  batchOf,
  CONNECTION_CLOSED,
  cancelledId,
  errorResponse,
  INTERNAL_ERROR,
  INVALID_REQUEST,
  type Message,
  type Messages,
  peekId,
  readMessages,
  readServerMessages,
} from "./message.ts";
import { OpenRequest, type Route } from "./open-request.ts";
import { Outbox, type Turn } from "./outbox.ts";
import { type Passed, ResultChecker } from "./results.ts";
import { resume } from "./round-trip.ts";
import { reportStray, splitStrayOutput, withoutByteOrderMark } from "./stray-output.ts";
import { TaskCalls } from "./task-calls.ts";

export type { Route };

/**
 * Carries messages between one client and one server, in order and byte for byte, and puts calls and results
 * before the guard. It knows no transport. One relay serves one space of request ids.
 */
export class Relay {
  private open = new Map<string, OpenRequest>();
  /** Guarded messages without an id, while they are checked. */
  private readonly withoutId = new Set<OpenRequest>();
  private readonly byProgressToken = new Map<string | number, OpenRequest>();
  private readonly toServer = new Outbox();
  private readonly toClient = new Outbox();
  private readonly results: ResultChecker;
  private readonly facts: ClientFacts;
  /**
   * The id of the last response that was recovered from stray output. The server may have only logged it there, so a
   * second response with this id is dropped.
   */
  private recoveredId: string | undefined;
  private goneReason: string | undefined;

  /** With `askClient`, a way to send the client a request at any time, the relay asks it for its roots. */
  constructor(
    private readonly checkpoint: Checkpoint,
    tasks = new TaskCalls(),
    askClient?: (message: Buffer) => void,
  ) {
    this.results = new ResultChecker(checkpoint, tasks);
    this.facts = new ClientFacts(checkpoint, askClient);
  }

  get openRequests(): number {
    return this.open.size;
  }

  /** Resolves once the messages have been forwarded, answered or dropped. Pass `read` if they are already parsed. */
  fromClient(bytes: Buffer, route: Route, read = readMessages(bytes)): Soon<void> {
    if (!read.ok) return route.toClient(errorResponse(read.idText, read.code, read.cause));
    const turn = this.toServer.reserve();
    const fates = each(read, (message) => this.examine(message, route, turn));
    return andThen(fates, (all) => turn.take(() => this.dispatch(bytes, read, all, route)));
  }

  /** Resolves once the bytes have been passed on or withheld. What is not JSON-RPC goes to `stray`. */
  fromServer(bytes: Buffer, toClient: (message: Buffer) => void, stray = reportStray): Soon<void> {
    const read = readServerMessages(bytes);
    if (!read) return this.recover(bytes, toClient, stray);
    const turn = this.toClient.reserve();
    const companions: Buffer[] = [];
    const send = (parts: readonly Passed[]): void => {
      if (!read.batch) {
        if (parts[0]) toClient(parts[0]);
        if (companions.length > 0) toClient(batchOf(companions));
        return;
      }
      const members = [...parts.filter((part) => part !== undefined), ...companions];
      if (members.length > 0) toClient(isUnchanged(read, members) ? bytes : batchOf(members));
    };
    const parts = each(read, (message) => this.inspect(message, turn, companions));
    return andThen(parts, (all) => turn.take(() => send(all)));
  }

  /** Answers every open request with an error, and from now on every new one. Resolves once earlier answers are out. */
  async serverGone(reason: string): Promise<void> {
    this.goneReason = reason;
    return this.toClient.reserve().take(() => {
      for (const request of this.open.values()) {
        this.drop(request);
        request.route.toClient(this.goneError(request.idText ?? "null"));
      }
    });
  }

  /** Waits until the client's earlier messages have been judged, then cancels those that are held. */
  async close(): Promise<void> {
    await this.toServer.reserve().take(() => {});
    for (const request of [...this.open.values(), ...this.withoutId]) if (request.isHeld) this.drop(request);
  }

  /** A server's line that is not JSON-RPC may still hold an answer, without which its call would hang. */
  private recover(line: Buffer, toClient: (message: Buffer) => void, stray: (line: Buffer) => void): Soon<void> {
    const unmarked = withoutByteOrderMark(line);
    if (unmarked !== line) return this.fromServer(unmarked, toClient, stray);
    const split = splitStrayOutput(line);
    const isAwaited = (message: Message): boolean =>
      message.method !== undefined || this.requestAnsweredBy(message)?.stage === "forwarded";
    if (split?.members.every(isAwaited)) {
      stray(split.stray);
      this.recoveredId = split.members.find(({ method }) => method === undefined)?.idText;
      return this.fromServer(split.message, toClient, stray);
    }
    const idText = !split && line.includes('"jsonrpc"') && !line.includes('"method"') ? peekId(line) : undefined;
    if (idText === undefined || !this.open.has(idText)) return stray(line);
    const cause = "AutoSpec Guard dropped the server's answer: it is not valid JSON";
    return this.fromServer(errorResponse(idText, INTERNAL_ERROR, cause), toClient);
  }

  private examine(message: Message, route: Route, turn: Turn): Soon<Fate> {
    const { method, idText, bytes } = message;
    if (this.facts.fromClient(message)) return {};
    if (method === "notifications/cancelled") return this.cancel(message);
    const guarded = isGuarded(method);
    if (!guarded && (method === undefined || idText === undefined)) return { forward: bytes };
    if (idText !== undefined && this.goneReason !== undefined) return { reply: this.goneError(idText) };
    if (idText !== undefined && this.open.has(idText)) {
      // The two answers could not be told apart, so one would go unchecked.
      return { reply: errorResponse(idText, INVALID_REQUEST, "AutoSpec Guard refused this message: its id is in use") };
    }
    const request = new OpenRequest(message, route);
    if (idText === undefined) this.withoutId.add(request);
    else this.open.set(idText, request);
    if (request.progress) this.byProgressToken.set(request.progress.token, request);
    return guarded ? this.check(message, request, turn) : { request, forward: bytes };
  }

  private check(sent: Message, request: OpenRequest, turn: Turn): Soon<Fate> {
    const resumed = resume(sent);
    if (typeof resumed === "string") return unreadableCall(request, resumed);
    const message = resumed?.message ?? sent;
    const call = callOf(message);
    if (typeof call === "string") return unreadableCall(request, call);
    const waiting = request.waiting(turn, this.facts.asking(message, resumed, request.route.toClient));
    const deciding = andThen(this.facts.rootsKnown, () => this.checkpoint.checkCall(call, waiting));
    return andThen(deciding, (decision) =>
      request.isHeld
        ? pollInput().then(() => fateOf(message, request, decision, resumed))
        : fateOf(message, request, decision, resumed),
    );
  }

  private cancel(message: Message): Fate {
    const request = this.open.get(cancelledId(message) ?? "");
    if (!request) return { forward: message.bytes };
    // An unguarded request keeps its place in the order, so it reaches the server before its cancellation does.
    const serverHasIt = request.stage === "forwarded" || (request.stage === "checking" && !isGuarded(request.method));
    if (request.companions.length > 0) request.route.toClient(batchOf(request.companions));
    this.drop(request);
    return serverHasIt ? { forward: message.bytes } : {};
  }

  /** Synchronous, so that no cancellation can arrive between the check of `cancelled` and the bytes leaving. */
  private dispatch(bytes: Buffer, read: Messages, fates: readonly Fate[], route: Route): void {
    const forwards: Buffer[] = [];
    const replies: Buffer[] = [];
    let answered: OpenRequest | undefined;
    for (const { request, forward, reply } of fates) {
      if (request?.cancelled && isGuarded(request.method)) {
        request.admitted?.withdraw();
        continue;
      }
      if (forward) forwards.push(forward);
      if (reply) replies.push(reply);
      if (request && forward && request.idText !== undefined) {
        request.stage = "forwarded";
        if (!request.cancelled) answered = request;
      } else if (request) this.forget(request);
    }
    if (replies.length > 0) {
      if (answered) answered.companions = replies;
      else route.toClient(read.batch ? batchOf(replies) : (replies[0] as Buffer));
    }
    if (forwards.length === 0) return;
    if (!read.batch) route.toServer(forwards[0] as Buffer);
    else route.toServer(isUnchanged(read, forwards) ? bytes : batchOf(forwards));
  }

  private inspect(message: Message, turn: Turn, companions: Buffer[]): Soon<Passed> {
    const { method, params, bytes } = message;
    if (method === undefined) return this.answer(message, turn, companions);
    this.facts.fromServer(message);
    if (method === "notifications/progress") {
      return this.byProgressToken.get(params.progressToken as string)?.progress?.fromServer(message) ?? bytes;
    }
    if (!method.startsWith("notifications/tasks")) return bytes;
    return this.results.taskState(message, "params", params.taskId, { onHold: () => void turn.stepAside() });
  }

  private answer(message: Message, turn: Turn, companions: Buffer[]): Soon<Passed> {
    const request = this.requestAnsweredBy(message);
    if (!request)
      return this.recoveredId !== undefined && message.idText === this.recoveredId ? undefined : message.bytes;
    // An answer to what the server was never sent, or a second one, would get past the checks.
    if (request.stage !== "forwarded") return undefined;
    request.stage = "answering";
    companions.push(...request.companions);
    request.companions = [];
    return andThen(this.results.response(message, request, request.waiting(turn)), (passed) => {
      request.release();
      this.forget(request);
      return request.cancelled ? undefined : passed;
    });
  }

  /** Some servers round a long id, and some clients take `"1"` for `1`. */
  private requestAnsweredBy({ idText, body }: Message): OpenRequest | undefined {
    const exact = this.open.get(idText ?? "");
    if (exact || (typeof body.id !== "number" && typeof body.id !== "string")) return exact;
    return [...this.open.values()].find((request) => Number(request.idText?.replaceAll('"', "")) === Number(body.id));
  }

  private goneError(idText: string): Buffer {
    return errorResponse(idText, CONNECTION_CLOSED, `No answer will come: ${this.goneReason}`);
  }

  private drop(request: OpenRequest): void {
    request.cancel();
    this.forget(request);
  }

  private forget(request: OpenRequest): void {
    if (request.idText === undefined) this.withoutId.delete(request);
    else if (this.open.get(request.idText) === request) this.open.delete(request.idText);
    if (request.progress) this.byProgressToken.delete(request.progress.token);
    // V8 chains a map's old tables to its new ones, which would carry every finished request into the old heap.
    if (this.open.size === 0) this.open = new Map();
  }
}

/**
 * Lets the event loop read input, so that a cancellation sent before the approval takes effect. It takes two turns,
 * because the first may end before the loop polls.
 */
async function pollInput(): Promise<void> {
  await nextTurn();
  await nextTurn();
}

function each<Result>({ messages }: Messages, treat: (message: Message) => Soon<Result>): Soon<Result[]> {
  const [only, second] = messages;
  return only && !second ? andThen(treat(only), (result) => [result]) : Promise.all(messages.map(treat));
}

function isUnchanged({ messages }: Messages, members: readonly Buffer[]): boolean {
  return members.length === messages.length && messages.every((message, index) => message.bytes === members[index]);
}
