import { InputError, messageOf } from "../src/base/errors.ts";
import type { Overview } from "../src/review/review.ts";
import { clip, type Line, type Style, wrap } from "./text.ts";

const MESSAGE_MS = 10_000;

/** The rows above the key bar: the last message, and the error if fetching fails. */
export class Status {
  private message: { readonly line: Line; readonly until: number; readonly isAboutKey: boolean } | undefined;

  say(text: string, style: Style): void {
    this.message = { line: [[oneLine(text), style]], until: Date.now() + MESSAGE_MS, isAboutKey: false };
  }

  /** Says why a key did nothing, until the next key. */
  ignored(why: string): void {
    this.message = { line: [[why, "warn"]], until: Date.now() + MESSAGE_MS, isAboutKey: true };
  }

  keyWorked(): void {
    if (this.message?.isAboutKey) this.message = undefined;
  }

  /** At least one row, so that a short message does not shift the panes. */
  rows(width: number, failure: unknown, overview: Overview | undefined): Line[] {
    const notices: Line[] = [];
    if (this.message && this.message.until > Date.now()) notices.push(this.message.line);
    if (failure !== undefined) notices.push([[failureWords(failure), "alarm"]]);
    else if (overview?.evolution?.running) notices.push([[`Evolving: ${overview.evolution.message}`, "accent"]]);
    if (notices.length === 0 && overview?.newerPack && overview.mayChangeRules) {
      notices.push([[`The ${overview.newerPack} pack has changes. To take them: autospec rules upgrade`, "dim"]]);
    }
    const rows = notices.flatMap((line) => wrap(clip(line, 2 * width - 20), width, [" "]));
    return rows.length > 0 ? rows : [[]];
  }
}

/** What evolution did between two looks at the store: how a run that was started here ended, or a version that it made. */
export function evolutionNews(before: Overview, { evolution, version, learned }: Overview): string | undefined {
  if (before.evolution?.running && evolution && !evolution.running) return `Evolution: ${evolution.message}`;
  return learned && version !== before.version ? `Evolution made version ${version}: ${learned}` : undefined;
}

function failureWords(failure: unknown): string {
  const cause = oneLine(messageOf(failure));
  if (failure instanceof InputError) return `This screen is out of date: ${cause}`;
  return cause.includes("is away") ? `Trying again: ${cause}` : `The store is away, trying again: ${cause}`;
}

function oneLine(message: string): string {
  return message.replaceAll("\n", " · ");
}
