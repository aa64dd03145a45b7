import { messageOf } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { readCmd } from "./cmd/read.ts";
import type { Effect, PathTarget, Span } from "./effect.ts";
import { readJavaScript } from "./javascript/read.ts";
import { readPowerShell } from "./powershell/read.ts";
import { readPython } from "./python/read.ts";
import type { EffectDraft, Findings, KnownFile, Language, Nesting, Range, Reader, Scope } from "./scope.ts";
import { SessionFiles } from "./session/files.ts";
import { readShell } from "./shell/read.ts";
import { nestsTooDeeply } from "./source/nesting.ts";
import { readSql } from "./sql/read.ts";
import type { Trait } from "./traits.ts";
import type { World } from "./world.ts";

const READERS: Readonly<Record<Language, Reader>> = {
  shell: readShell,
  powershell: readPowerShell,
  cmd: readCmd,
  python: readPython,
  javascript: readJavaScript,
  sql: readSql,
};

/** A script that runs itself twice would otherwise double the work at each level of nesting. */
const CHARS_PER_CALL = 4 * LIMITS.scriptChars;
const MIN_CHARS_PER_READ = 64;
const TOO_MUCH_CODE = "it expands to more code than the guard reads in one call";

/** Collects the effects of one call, and keeps its readers within the limits. */
export class CallFindings implements Findings {
  readonly effects: Effect[] = [];
  readonly files: SessionFiles;
  charsLeft = CHARS_PER_CALL;

  constructor(readonly world: World) {
    this.files = new SessionFiles(world);
  }

  scope(argument: Span["argument"], source: string, nesting: Nesting = {}): Scope {
    return new SourceScope(this, source, { argument, start: 0, end: source.length }, true, 0, nesting);
  }

  add(effect: Effect): void {
    if (effect.kind !== "unreadable") this.world.timeSlice?.check();
    if (this.effects.length < LIMITS.effectsPerCall) {
      this.effects.push(this.files.track(effect));
    } else if (this.effects.length === LIMITS.effectsPerCall) {
      const detail = `it has more than ${LIMITS.effectsPerCall} effects`;
      this.effects.push({ kind: "unreadable", span: effect.span, traits: [], detail });
    }
  }
}

class SourceScope implements Scope {
  readonly world: World;
  readonly cwd: string | null;
  readonly remote: string | undefined;
  readonly argv: readonly (string | undefined)[];
  readonly script: string | undefined;
  readonly stdin: Scope["stdin"];
  readonly command: Scope["command"];
  readonly isLanguageGuessed: boolean;
  private readonly traits: readonly Trait[];
  private readonly keeps: Nesting["keeps"];

  constructor(
    private readonly findings: CallFindings,
    private readonly source: string,
    private readonly span: Span,
    /** Whether `source` stands letter for letter at `span`. If not, its effects point at all of `span`. */
    private readonly verbatim: boolean,
    private readonly depth: number,
    nesting: Nesting,
  ) {
    this.world = findings.world;
    this.cwd = nesting.cwd === undefined ? this.world.place.cwd : nesting.cwd;
    this.remote = nesting.remote;
    this.argv = nesting.argv ?? [];
    this.script = nesting.script;
    this.stdin = nesting.stdin;
    this.command = nesting.command;
    this.isLanguageGuessed = nesting.isLanguageGuessed ?? false;
    this.traits = nesting.traits ?? [];
    this.keeps = nesting.keeps;
  }

  emit(draft: EffectDraft, range?: Range): void {
    let traits = draft.traits ? [...new Set([...draft.traits, ...this.traits])] : this.traits;
    if (draft.path && traits.includes("disposable")) return;
    if (traits.includes("indirect")) {
      // A project's tasks are full of variables that are set elsewhere, so only what they spell out counts.
      if (draft.kind === "unreadable" || (draft.path && draft.path.absolute === undefined)) return;
      traits = traits.filter((trait) => trait !== "dynamic");
    }
    // Field by field: a spread is slow, and effects of one shape keep the predicates fast.
    const effect = {
      kind: draft.kind,
      span: this.spanOf(range),
      traits,
      program: draft.program,
      path: draft.path,
      host: draft.host,
      url: draft.url,
      recipient: draft.recipient,
      content: draft.content,
      sources: draft.sources,
      sql: draft.sql,
      detail: draft.detail,
      cwd: draft.cwd === undefined ? this.cwd : draft.cwd,
      command: draft.command ?? this.command,
      stakes: draft.stakes,
      loss: undefined,
      remote: this.remote === undefined ? draft.remote : (draft.remote ?? this.remote),
    } satisfies Record<keyof Effect, unknown>;
    if (!this.keeps || this.keeps(effect)) this.findings.add(effect);
  }

  read(language: Language, source: string, range?: Range, nesting: Nesting = {}): void {
    const excess = this.exceededLimit(source);
    if (excess) {
      this.emit({ kind: "unreadable", detail: excess }, range);
      return;
    }
    const outer = this.spanOf(range);
    const offset = this.verbatim ? this.source.slice(range?.start, range?.end).indexOf(source) : -1;
    const start = outer.start + offset;
    const span = offset < 0 ? outer : { argument: outer.argument, start, end: start + source.length };
    const inner = new SourceScope(this.findings, source, span, offset >= 0, this.depth + 1, {
      cwd: nesting.cwd === undefined ? this.cwd : nesting.cwd,
      remote: nesting.remote ?? this.remote,
      traits: [...new Set([...this.traits, ...(nesting.traits ?? [])])],
      argv: nesting.argv,
      script: nesting.script,
      stdin: nesting.stdin,
      isLanguageGuessed: nesting.isLanguageGuessed,
      keeps: nesting.keeps ?? this.keeps,
      command: nesting.command ?? this.command,
    });
    try {
      this.world.timeSlice?.check(source.length);
      READERS[language](source, inner);
    } catch (error) {
      inner.emit({ kind: "unreadable", detail: `the ${language} reader failed: ${messageOf(error)}` });
    }
  }

  file(path: PathTarget): KnownFile | undefined {
    return this.findings.files.get(path);
  }

  spend(chars: number): void {
    this.world.timeSlice?.check(chars);
    this.findings.charsLeft -= chars;
    if (this.findings.charsLeft < 0) throw new Error(TOO_MUCH_CODE);
  }

  private spanOf(range: Range | undefined): Span {
    if (!range || !this.verbatim) return this.span;
    const { argument, start, end } = this.span;
    return { argument, start: Math.min(start + range.start, end), end: Math.min(start + range.end, end) };
  }

  private exceededLimit(source: string): string | undefined {
    if (source.length > LIMITS.scriptChars) return `it is longer than ${LIMITS.scriptChars} characters`;
    if (this.depth >= LIMITS.scriptDepth) return `it nests code more than ${LIMITS.scriptDepth} levels deep`;
    this.findings.charsLeft -= Math.max(source.length, MIN_CHARS_PER_READ);
    if (this.findings.charsLeft < 0) return TOO_MUCH_CODE;
    return nestsTooDeeply(source) ? `its brackets nest more than ${LIMITS.nesting} levels deep` : undefined;
  }
}
