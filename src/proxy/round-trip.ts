import { isObject, type Json, type JsonObject } from "../base/json.ts";
import type { Form } from "../guard/decision.ts";
import { formRequest } from "./forms.ts";
import { JsonView } from "./json-view.ts";
import { type Message, readMessages } from "./message.ts";

/**
 * The guard's own questions in 2026-07-28, which has no requests to the client. A call is answered `input_required`,
 * and the client repeats it with the input. All that the guard needs then travels in `requestState`, so any replica
 * can take the repeat. It is not signed: it holds nothing that the client could not choose anyway.
 */

const PREFIX = "autospec-guard:";
const QUESTION = "autospec-guard";
const DAMAGED = "its `requestState` is damaged";

/** What the guard keeps in `requestState`. */
interface RoundTrip {
  /** Absent if the question is the server's, whose own state was wrapped because it looks like ours. */
  readonly asked?: "roots" | "form";
  readonly form?: Pick<Form, "id" | "always">;
  /** The client's answer to an earlier round's question. */
  readonly roots?: Json;
  /** The server's `requestState` and `inputResponses`, as JSON text. They are put back when the call is forwarded. */
  readonly state?: string;
  readonly responses?: string;
}

/** The repeat of a call. */
export interface Resumed {
  /** The call as its server must see it. */
  readonly message: Message;
  /** The `roots` of the client's answer, in this round or an earlier one. */
  readonly roots: Json | undefined;
  /** The form that was shown, with the client's result. */
  readonly form?: Pick<Form, "id" | "always"> & { readonly result: Json | undefined };
}

/** The result that puts a question to the client. `roots` are those that came with the call. */
export function inputRequired(call: Message, question: "roots" | Form, roots: Json | undefined): JsonObject {
  const params = JsonView.of(call.bytes).at("params");
  const servers = { state: params?.at("requestState")?.text, responses: params?.at("inputResponses")?.text };
  const [request, asked]: [JsonObject, RoundTrip] =
    question === "roots"
      ? [{ method: "roots/list" }, { asked: "roots" }]
      : [formRequest(question), { asked: "form", form: { id: question.id, always: question.always }, roots }];
  const requestState = encode({ ...servers, ...asked });
  return { resultType: "input_required", inputRequests: { [QUESTION]: request }, requestState };
}

/**
 * A server's response as the client gets it. A state that looks like ours is wrapped: it comes from another guard, or
 * from a server that wants its own form taken for our approval.
 */
export function withForeignStateWrapped(response: Buffer, state: string): Buffer {
  if (!state.startsWith(PREFIX)) return response;
  const view = JsonView.of(response);
  const wrapped = encode({ state: JSON.stringify(state) });
  return view.replacing([[view.at("result", "requestState"), JSON.stringify(wrapped)]]);
}

/** Undefined unless the call carries the guard's state. A string says what is wrong with it. */
export function resume({ params, bytes }: Message): Resumed | string | undefined {
  const { requestState, inputResponses } = params;
  if (typeof requestState !== "string" || !requestState.startsWith(PREFIX)) return undefined;
  const trip = decode(requestState);
  const view = JsonView.of(bytes);
  const given = view.at("params");
  if (!trip || !given) return DAMAGED;
  const responses = trip.asked ? trip.responses : given.at("inputResponses")?.text;
  const restored = given.withFields({ requestState: trip.state, inputResponses: responses });
  const read = readMessages(view.replacing([[given, restored]]));
  const [message] = read.ok ? read.messages : [];
  if (!message) return DAMAGED;
  const result = isObject(inputResponses) ? inputResponses[QUESTION] : undefined;
  // A client that gave no roots has none, and is not asked again.
  const roots = trip.asked === "roots" ? (isObject(result) && result.roots) || [] : trip.roots;
  return { message, roots, form: trip.form && { ...trip.form, result } };
}

function encode(trip: RoundTrip): string {
  return PREFIX + Buffer.from(JSON.stringify(trip)).toString("base64url");
}

function decode(state: string): RoundTrip | undefined {
  try {
    const trip: unknown = JSON.parse(Buffer.from(state.slice(PREFIX.length), "base64url").toString());
    if (!isObject(trip)) return undefined;
    // Each text must be one whole value, or it could add fields to the call.
    for (const text of [trip.state, trip.responses]) if (text !== undefined) JSON.parse(text as string);
    return trip as RoundTrip;
  } catch {
    return undefined;
  }
}
