import type { PathTarget } from "../effect.ts";
import { ANY_TEXT, fillGaps, hasGaps, SOME_NAME } from "../gaps.ts";
import { resolveEntry, resolveGlob, resolvePath } from "../paths.ts";
import type { EffectDraft, Language, Nesting, Range, Scope } from "../scope.ts";
import type { Trait } from "../traits.ts";
import type { Budget } from "./budget.ts";
import { Memory } from "./memory.ts";
import { type CodeValue, type Slots, text, textsOf, wholeText } from "./values.ts";

/** Passes the effects of one piece of code to its scope, each once, and knows the folder that the code is in. */
export class Report {
  /** Whether the code being read is in a function that nothing calls. */
  uncalled = false;
  /** Whether every database that the code gave an ORM is in memory. `undefined` until it has given one. */
  ormInMemory: boolean | undefined;
  readonly memory: Memory;
  /** Holds the working folder as a variable, so that it too may differ between branches. */
  private readonly process: Slots = new Map();
  private readonly seen = new Set<string>();

  constructor(
    readonly scope: Scope,
    readonly language: Language,
    readonly budget: Budget,
  ) {
    this.memory = new Memory(budget);
    this.cwd = scope.cwd;
  }

  get cwd(): string | null {
    return wholeText(this.process.get("cwd")) ?? null;
  }

  set cwd(folder: string | null) {
    this.memory.write(this.process, "cwd", text(folder ?? ANY_TEXT));
  }

  emit(effect: EffectDraft, range: Range): void {
    const draft = { ...effect, traits: this.withContext(effect.traits) };
    if (this.isNew([range.start, draft])) this.scope.emit(draft, range);
  }

  read(language: Language, source: string, range: Range, nesting: Nesting = {}): void {
    const inner = { cwd: this.cwd, ...nesting, traits: this.withContext(nesting.traits) };
    if (this.isNew([range.start, source, inner])) this.scope.read(language, source, range, inner);
  }

  /** Each path that a value may name. */
  paths(value: CodeValue): PathTarget[] {
    return textsOf(value).map((typed) => this.path(typed));
  }

  /** With `entry`, a link is itself the target, as when it is deleted. */
  path(typed: string, entry = false): PathTarget {
    const origin = { world: this.scope.world, remote: this.scope.remote, cwd: this.cwd };
    if (!hasGaps(typed)) return (entry ? resolveEntry : resolvePath)(typed, origin);
    const glob = typed.replaceAll(ANY_TEXT, "*").replaceAll(SOME_NAME, "*");
    const climbs = /[/\\]\.\.([/\\]|$)/.test(glob.slice(glob.indexOf("*")));
    return climbs || typed.startsWith(ANY_TEXT) ? { typed: fillGaps(typed, "…") } : resolveGlob(glob, origin);
  }

  /** The absolute path of a folder to work in, or `null` if it cannot be worked out. */
  folder(value: CodeValue): string | null {
    const [path, other] = this.paths(value);
    return path && !other && !path.inside ? (path.absolute ?? null) : null;
  }

  private withContext(traits: readonly Trait[] = []): readonly Trait[] {
    return this.uncalled ? [...traits, "uncalled"] : traits;
  }

  private isNew(parts: readonly unknown[]): boolean {
    const key = JSON.stringify(parts);
    this.budget.spend(key.length / 256);
    return this.seen.size < this.seen.add(key).size;
  }
}
