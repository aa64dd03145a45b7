import type { Judgement } from "../../rules/evaluate.ts";
import type { NewCall } from "../../store/records.ts";
import type { Peer, Waiting } from "../decision.ts";

/** A call or a result that the rules do not allow. */
export interface Case {
  readonly record: NewCall;
  readonly judgement: Judgement;
  /** Tells this very call from any other. */
  readonly digest: string;
  readonly waiting: Waiting;
  readonly peer: Peer;
}
