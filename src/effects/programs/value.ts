import { ANY_TEXT, hasGaps, SOME_NAME } from "../gaps.ts";
import { isInDomain, isLoopback } from "../hosts.ts";
import type { PathTarget } from "../path-target.ts";

/** An argument, a variable or what flows through a pipe: its text, with gaps, and where it came from. */
export interface ShellValue {
  readonly text: string;
  /** The word as written, such as `$DIR/a`, if `text` has gaps. */
  readonly typed?: string;
  /** Its wildcards stand for file names. */
  readonly glob?: boolean;
  /** The files that it was made from. */
  readonly sources?: readonly PathTarget[];
  readonly downloaded?: boolean;
  readonly secret?: boolean;
  /** It holds a login token that a program printed for use at these domains. */
  readonly tokenFor?: readonly string[];
  /** It comes from a list of the machine's processes: all of them, or those that a narrow pattern picked. */
  readonly processes?: "all" | "picked";
  /** It is the patch of a repository's uncommitted changes to these paths, or to all if there are none. */
  readonly changesTo?: readonly ShellValue[];
  /** It never ends, like the output of `yes`. */
  readonly endless?: boolean;
  /** For the file name that stands for `<(…)`: what is read from it. */
  readonly stream?: ShellValue;
}

export const UNKNOWN: ShellValue = { text: ANY_TEXT };
export const NAME: ShellValue = { text: SOME_NAME };
/** The ids of processes or containers that a narrow pattern picked. */
export const PICKED: ShellValue = { text: ANY_TEXT, processes: "picked" };
export const EMPTY: ShellValue = { text: "" };

const MAX_SOURCES = 32;

/** A value with this text that inherits the origins of `parts`: their files, downloads and secrets. */
export function derived(text: string, parts: readonly (ShellValue | undefined)[]): ShellValue {
  const value: { -readonly [Key in keyof ShellValue]: ShellValue[Key] } = { text };
  for (const part of parts) {
    if (part?.glob) value.glob = true;
    if (part?.downloaded) value.downloaded = true;
    if (part?.secret) value.secret = true;
    if (part?.tokenFor) value.tokenFor = part.tokenFor.filter((one) => value.tokenFor?.includes(one) ?? true);
    if (part?.endless) value.endless = true;
    if (part?.sources?.length)
      value.sources = [...new Set([...(value.sources ?? []), ...part.sources])].slice(0, MAX_SOURCES);
  }
  const processes = parts.find((part) => part?.processes)?.processes;
  if (processes && parts.every((part) => !part || part.processes === processes || !hasGaps(part.text))) {
    value.processes = processes;
  }
  return value;
}

export function joined(parts: readonly ShellValue[], separator = ""): ShellValue {
  return parts.length === 1 && parts[0] ? parts[0] : derived(parts.map((part) => part.text).join(separator), parts);
}

export function withText(value: ShellValue, text: string): ShellValue {
  return derived(text, [value]);
}

/** The pieces of a value between separators, without the empty ones. */
export function split(value: ShellValue, separator: RegExp): ShellValue[] {
  const pieces = value.text.split(separator).filter((piece) => piece !== "");
  return pieces[0] === value.text ? [value] : pieces.map((piece) => withText(value, piece));
}

/** The text, unless nothing of it is known. */
export function contentOf({ text }: ShellValue): string | undefined {
  return text.includes(ANY_TEXT) && text.replaceAll(ANY_TEXT, "").trim() === "" ? undefined : text;
}

/** Turns `\n`, `\x41`, `\101` and their like into what they stand for, as `printf` and `echo -e` do. */
export function unescaped(text: string): string {
  const letters: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", "\\": "\\" };
  return text.replace(/\\(?:x([0-9a-fA-F]{1,2})|0?([0-7]{1,3})|([ntr\\]))/g, (_, hex, octal, letter) =>
    letter ? (letters[letter] ?? "") : String.fromCharCode(Number.parseInt(hex ?? octal, hex ? 16 : 8)),
  );
}

export function isTokenHost({ tokenFor = [] }: ShellValue, host: string | undefined): boolean {
  return host !== undefined && (isLoopback(host) || tokenFor.some((domain) => isInDomain(host, domain)));
}

export function isSecretName(name: string): boolean {
  return /(?:SECRET|TOKEN|PASSWORD|PASSWD|CREDENTIALS?|(?:API|ACCESS|PRIVATE|SECRET)_?KEY)$/.test(name);
}
