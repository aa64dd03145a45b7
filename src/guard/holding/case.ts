import type { Judgement } from "../../rules/evaluate.ts";
import type { NewCall } from "../../store/records.ts";
import type { Peer, Waiting } from "../decision.ts";

/** A call or a result that the rules do not allow. */
export interface Case {
  readonly record: NewCall;
  readonly judgement: Judgement;
  /** A hash of the call and its targets. An answer is bound to it. */
  readonly digest: string;
  readonly waiting: Waiting;
  readonly peer: Peer;
}
