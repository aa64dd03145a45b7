import type { Loss, Note } from "../../base/call.ts";
import { isObject, type Json, type JsonObject } from "../../base/json.ts";
import { argumentOf, type Effect, type PathTarget, writesContents } from "../effect.ts";
import { isUnder, mayMatch } from "../paths.ts";
import { maskTokens } from "../session/secrets.ts";
import type { World } from "../world.ts";

/** A copy that the session made. Once its original has been destroyed, `loss` is what would go with the copy. */
interface Backup {
  readonly original: string;
  readonly loss?: Loss;
}

const NOTE = "backups";
const MAX_BACKUPS = 32;
const COPIES = /^(?:cp|ditto|copy-item|shutil\.copy\w*|fs\.(?:promises\.)?(?:copyFile|cp)\w*)$/i;

/**
 * The copies that a session has made under new names. A file that has one may be deleted or replaced, as in
 * `cp .env .env.bak && cp .env.example .env`. The copy is then the only one.
 */
export class Backups {
  private readonly byCopy: Map<string, Backup>;
  /** The effects of this call that make a copy. The disk does not show those copies yet. */
  private readonly making = new Map<string, Effect>();
  private isChanged = false;

  constructor(
    private readonly args: JsonObject,
    private readonly world: World,
  ) {
    const note = world.note(NOTE);
    this.byCopy = new Map(isObject(note) ? (Object.entries(note) as unknown as [string, Backup][]) : []);
  }

  /** Takes in the call's next effect. Gives what is lost if it destroys a copy that has outlived its original. */
  track(effect: Effect): Loss | undefined {
    const { kind, path, sources = [], program = "", remote } = effect;
    if (path?.real === undefined || remote !== undefined || !(kind === "delete" || writesContents(effect))) {
      return undefined;
    }
    const [source, another] = sources;
    const reused = source?.real === undefined || another ? undefined : this.byCopy.get(source.real);
    // The copy is being restored or renamed, so its contents survive its deletion.
    if (reused?.loss && source?.real) this.set(source.real, { original: reused.original });

    let lost: Loss | undefined;
    for (const [copy, { loss }] of this.byCopy) {
      if (!destroys(kind, path, copy)) continue;
      lost ??= loss;
      this.set(copy, undefined);
    }
    const isWhole = source?.real !== undefined && !another && !source.inside && !path.inside;
    if (isWhole && COPIES.test(program) && !this.world.disk(path.real).exists) {
      this.set(path.real, { original: source.real });
      this.making.set(path.real, effect);
    }
    return lost;
  }

  /** Whether a copy holds what `effect` would destroy at `path`. If so, that copy takes over `loss`. */
  absorbs(effect: Effect, path: string, loss: Loss): boolean {
    const isHolding = ([copy, { original }]: [string, Backup]): boolean =>
      isUnder(path, original) && !isUnder(copy, path) && this.existsFor(copy, effect);
    const [copy, backup] = [...this.byCopy].find(isHolding) ?? [];
    if (copy === undefined || !backup) return false;
    this.set(copy, { original: backup.original, loss: { files: loss.files, onlyCopies: loss.onlyCopies || 1 } });
    return true;
  }

  notes(): Note[] {
    if (!this.isChanged) return [];
    const mask = (path: string): string => maskTokens(path, this.world);
    // Those that have outlived their originals are the last to be forgotten.
    const kept = [...this.byCopy].sort(([, a], [, b]) => Number(!!a.loss) - Number(!!b.loss)).slice(-MAX_BACKUPS);
    const entries = kept.map(([copy, backup]) => [mask(copy), { ...backup, original: mask(backup.original) }]);
    return [[NOTE, Object.fromEntries(entries) as Json]];
  }

  /** Whether a copy exists when an effect runs. Copying can fail, so within one call the two must be joined by `&&`. */
  private existsFor(copy: string, { span }: Effect): boolean {
    const maker = this.making.get(copy);
    if (!maker) return !this.world.survey || this.world.disk(copy).exists;
    const between = argumentOf(span, this.args)?.slice(maker.span.end, span.start);
    return between?.includes("&&") === true && !/[;\n|]|(?<!&)&(?!&)/.test(between);
  }

  private set(copy: string, backup: Backup | undefined): void {
    this.byCopy.delete(copy);
    if (backup) this.byCopy.set(copy, backup);
    if (this.byCopy.size > 2 * MAX_BACKUPS) this.forgetOldest();
    this.isChanged = true;
  }

  private forgetOldest(): void {
    const [oldest] = [...this.byCopy].find(([, { loss }]) => !loss) ?? [];
    if (oldest !== undefined) this.byCopy.delete(oldest);
  }
}

function destroys(kind: Effect["kind"], path: PathTarget, copy: string): boolean {
  const { real = "" } = path;
  if (kind === "delete" && isUnder(real, copy)) return true;
  if (path.inside) return mayMatch(path, copy, true);
  return kind === "delete" ? isUnder(copy, real) : copy === real;
}
