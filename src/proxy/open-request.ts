import { isObject } from "../base/json.ts";
import type { Admitted, Asking, Waiting } from "../guard/decision.ts";
import { isRefusedByError } from "./guarded-methods.ts";
import type { Message } from "./message.ts";
import type { Turn } from "./outbox.ts";
import { Progress } from "./progress.ts";

/** Where one client message is forwarded, and where the guard's replies to it go. */
export interface Route {
  toServer(message: Buffer): void;
  toClient(message: Buffer): void;
  /** The call, or later its result, has been held. */
  onHold?(): void;
  /** No other message came with this one. */
  readonly isAlone?: boolean;
}

/** A client's request, from its arrival until it is answered or cancelled. */
export class OpenRequest {
  readonly method: string | undefined;
  readonly idText: string | undefined;
  readonly taskId: string | undefined;
  readonly isRefusedByError: boolean;
  readonly progress: Progress | undefined;
  /** `checking` is before the server has it, and `answering` after the server has answered. */
  stage: "checking" | "forwarded" | "answering" = "checking";
  cancelled = false;
  admitted: Admitted | undefined;
  /** The guard's answers to other members of its batch, which go out with the server's answer to this one. */
  companions: readonly Buffer[] = [];
  private hold: AbortController | undefined;

  constructor(
    message: Message,
    readonly route: Route,
  ) {
    const { method, idText, params } = message;
    this.isRefusedByError = isRefusedByError(message);
    this.method = method;
    this.idText = idText;
    this.taskId = typeof params.taskId === "string" ? params.taskId : undefined;
    const token = isObject(params._meta) ? params._meta.progressToken : undefined;
    if (typeof token === "string" || typeof token === "number") {
      this.progress = new Progress(token, (notice) => route.toClient(notice));
    }
  }

  /** How this request waits for the guard. Once it is held, later messages overtake it and the client gets progress. */
  waiting(turn: Turn, asking?: Asking): Waiting {
    return {
      asking,
      isAlone: this.route.isAlone,
      onHold: (id, until) => {
        this.hold = new AbortController();
        turn.stepAside();
        if (this.cancelled) this.hold.abort();
        else {
          this.route.onHold?.();
          this.progress?.start(id, until);
        }
        return this.hold.signal;
      },
    };
  }

  get isHeld(): boolean {
    return this.hold !== undefined;
  }

  /** Call this once the guard has decided: it stops the progress notices and ends the hold. */
  release(): void {
    this.progress?.stop();
    this.hold = undefined;
  }

  cancel(): void {
    this.cancelled = true;
    this.progress?.stop();
    this.hold?.abort();
  }
}
