import type { Loss } from "../base/call.ts";
import type { Json, JsonObject, JsonPath } from "../base/json.ts";
import type { Command } from "./facets/command.ts";
import type { Stake } from "./loss/stake.ts";
import type { PathTarget } from "./path-target.ts";
import type { Trait } from "./traits.ts";

export type { PathTarget };

export type EffectKind =
  | "read"
  | "write"
  | "delete"
  /** Fetches from or connects to a host. */
  | "contact"
  /** Hands data to a host or a recipient. */
  | "send"
  | "run"
  | "sql"
  /** Anything else that a tool, a robot or a piece of code does. */
  | "action"
  /** Could not be parsed, or is past a limit. Always asked about, whatever the rules say. */
  | "unreadable";

/** The part of an argument that an effect came from. Offsets are into that argument's string. */
export interface Span {
  readonly argument: JsonPath;
  readonly start: number;
  readonly end: number;
}

/** One thing that a call would do: the paper's *event*. A rule fires if its whole body holds on one effect. */
export interface Effect {
  readonly kind: EffectKind;
  readonly span: Span;
  readonly traits: readonly Trait[];
  /** The program and subcommands that cause it, such as `git push`, or a function such as `shutil.rmtree`. */
  readonly program?: string;
  readonly path?: PathTarget;
  /** In lower case, without a port. Absent on `contact` and `send` when it cannot be worked out. */
  readonly host?: string;
  readonly url?: string;
  /** An address, account or user that a `send` goes to. */
  readonly recipient?: string;
  /** The host or container where it happens, when that is not this machine. */
  readonly remote?: string;
  /** The text that is written or sent, as far as it is known. */
  readonly content?: string;
  /** The files whose contents are written or sent. */
  readonly sources?: readonly PathTarget[];
  readonly sql?: { readonly operation: string; readonly table?: string };
  /** For `action`, what is done, and for `unreadable`, why: a few plain words. */
  readonly detail?: string;
  /** The folder that it happens in; `null` when that cannot be worked out. */
  readonly cwd?: string | null;
  /** @internal The command that causes it, or that runs the code which does. */
  readonly command?: Command;
  /** @internal For a command that discards work, such as `git reset --hard`: what it would discard. */
  readonly stakes?: readonly Stake[];
  /** @internal What it would destroy, if it has the trait `only_copy`. */
  readonly loss?: Loss;
}

/** The text of the argument that a span lies in. */
export function argumentOf(span: Span, args: JsonObject): string | undefined {
  const value = span.argument.reduce<Json | undefined>((part, key) => (part as JsonObject | undefined)?.[key], args);
  return typeof value === "string" ? value : undefined;
}

/** Whether an effect changes what a file holds, as `mkdir` and `chmod` do not. */
export function writesContents({ kind, traits }: Effect): boolean {
  return kind === "write" && !traits.includes("metadata") && !traits.includes("permissions");
}
