import type { Decision } from "../guard/decision.ts";
import { refusalResponse } from "./guarded-methods.ts";
import { CONNECTION_CLOSED, errorResponse, INVALID_PARAMS, type Message, resultResponse } from "./message.ts";
import type { OpenRequest } from "./open-request.ts";
import { inputRequired, type Resumed } from "./round-trip.ts";

/** What the relay does with one message from the client. With neither `forward` nor `reply` it is dropped. */
export interface Fate {
  readonly request?: OpenRequest;
  readonly forward?: Buffer;
  readonly reply?: Buffer;
}

export function fateOf(call: Message, request: OpenRequest, decision: Decision, resumed: Resumed | undefined): Fate {
  request.release();
  if (decision.action === "run") {
    request.admitted = decision;
    return { request, forward: call.bytes };
  }
  return replied(request, (id) => {
    if (decision.action === "cancel") {
      return errorResponse(id, CONNECTION_CLOSED, "AutoSpec Guard is shutting down; the call did not run");
    }
    return decision.action === "question"
      ? resultResponse(id, inputRequired(call, decision.question, resumed?.roots))
      : refusalResponse(request.isRefusedByError, id, decision.message);
  });
}

export function unreadableCall(request: OpenRequest, cause: string): Fate {
  return replied(request, (id) => errorResponse(id, INVALID_PARAMS, `AutoSpec Guard cannot read this call: ${cause}`));
}

function replied(request: OpenRequest, build: (idText: string) => Buffer): Fate {
  return { request, reply: request.idText === undefined ? undefined : build(request.idText) };
}
