import { InputError } from "../base/errors.ts";
import { visible } from "../base/visible.ts";

export interface Source {
  readonly file: string;
  readonly text: string;
}

export interface Offsets {
  readonly start: number;
  readonly end: number;
}

export interface Fault {
  readonly message: string;
  readonly help?: string;
}

export interface Problem extends Fault, Offsets {}

const SHOWN_PROBLEMS = 10;
const QUOTED_CHARS = 100;

/** One or more faults in a rule file, each with its line quoted. */
export class RuleError extends InputError {
  override readonly name = "RuleError";

  constructor(source: Source, problems: readonly Problem[]) {
    const shown = problems.slice(0, SHOWN_PROBLEMS).map((problem) => renderProblem(source, problem));
    if (problems.length > SHOWN_PROBLEMS) shown.push(`and ${problems.length - SHOWN_PROBLEMS} more`);
    super(shown.join("\n\n"));
  }
}

export function didYouMean(name: string | undefined): string | undefined {
  return name === undefined ? undefined : `did you mean \`${name}\`?`;
}

export function renderProblem({ file, text }: Source, { start, end, message, help }: Problem): string {
  const linesBefore = text.slice(0, start).split("\n");
  const lead = linesBefore.at(-1) ?? "";
  const rest = text.slice(start, start + QUOTED_CHARS).split("\n")[0] ?? "";
  const show = (part: string): string => visible(part.replaceAll("\t", " "));
  const shownLead = show(lead.slice(-QUOTED_CHARS));
  const carets = "^".repeat(Math.max(1, show(rest.slice(0, end - start)).length));
  return [
    `${file}:${linesBefore.length}:${lead.length + 1}: ${visible(message)}`,
    shownLead + show(rest),
    " ".repeat(shownLead.length) + carets,
    ...(help ? [`help: ${visible(help)}`] : []),
  ].join("\n");
}
