/** The result of one of `doctor`'s checks. An `error` keeps something from working; a `warning` leaves a gap. */
export interface Finding {
  readonly check: "config" | "store" | "rules" | "client" | "server" | "hook";
  readonly status: "ok" | "warning" | "error";
  readonly message: string;
  /** How to mend it. */
  readonly help?: string;
  readonly client?: string;
  readonly file?: string;
  readonly server?: string;
  readonly guarded?: boolean;
  readonly tools?: readonly string[];
}

/** A thrown message as an error, with its own `help:` line if it ends in one. */
export function errorFinding(text: string, otherwise: string): Pick<Finding, "status" | "message" | "help"> {
  const [, message = text, help = otherwise] = /^(.*)\nhelp: ([^\n]*)$/s.exec(text) ?? [];
  return { status: "error", message, help };
}
