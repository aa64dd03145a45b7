import type { Effect, PathTarget, Span } from "./effect.ts";
import type { Command } from "./facets/command.ts";
import type { ShellValue } from "./programs/value.ts";
import type { Trait } from "./traits.ts";
import type { World } from "./world.ts";

export type Language = "shell" | "powershell" | "cmd" | "python" | "javascript" | "sql";

/** Offsets into the source that a reader was given. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export type EffectDraft = Omit<Effect, "span" | "traits"> & { readonly traits?: readonly Trait[] };

/** What differs for a piece of code inside another. */
export interface Nesting {
  /** Where relative paths start; `null` when that cannot be worked out. */
  readonly cwd?: string | null;
  /** The host or container that runs it. */
  readonly remote?: string;
  /** Added to each of its effects, such as `privileged`. */
  readonly traits?: readonly Trait[];
  /** Its command-line arguments; `undefined` for one that cannot be worked out. */
  readonly argv?: readonly (string | undefined)[];
  /** The absolute path of the file that it stands in. */
  readonly script?: string;
  /** The command that runs it. */
  readonly command?: Command;
  /** Says which of its effects to record. */
  readonly keeps?: (effect: Effect) => boolean;
  /** What is piped into it. */
  readonly stdin?: ShellValue;
  /** Nothing says which language it is in, so a syntax error may only mean that the guess was wrong. */
  readonly isLanguageGuessed?: boolean;
}

/** What the session knows of a file that it wrote, in this call or an earlier one. */
export interface KnownFile {
  readonly content?: string;
  /** What the session put into it at places that are not known. */
  readonly patches?: readonly string[];
  /** The session wrote more text into this file than its notes can hold. */
  readonly overflows?: boolean;
  readonly downloaded?: boolean;
}

/** A reader's view of one piece of source: where it runs, where its effects go, and the other readers. */
export interface Scope {
  readonly world: World;
  readonly cwd: string | null;
  readonly remote: string | undefined;
  readonly argv: readonly (string | undefined)[];
  readonly script: string | undefined;
  readonly stdin: ShellValue | undefined;
  readonly command: Command | undefined;
  readonly isLanguageGuessed: boolean;
  /** Records an effect of `range`, or of the whole source. */
  emit(effect: EffectDraft, range?: Range): void;
  /** Reads code found at `range` with the reader for its language. Never throws: a failure is an effect. */
  read(language: Language, source: string, range?: Range, nesting?: Nesting): void;
  file(path: PathTarget): KnownFile | undefined;
  /** Counts work, such as a turn of a loop, as that much source read. Throws once the call has had its share. */
  spend(chars: number): void;
}

export type Reader = (source: string, scope: Scope) => void;

/** The effects of one call as they are found. */
export interface Findings {
  readonly effects: readonly Effect[];
  /** The scope of one argument, whose text is `source`. */
  scope(argument: Span["argument"], source: string, nesting?: Nesting): Scope;
}
