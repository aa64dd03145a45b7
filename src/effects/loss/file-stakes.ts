import { posix } from "node:path";
import type { JsonObject } from "../../base/json.ts";
import { argumentOf, type Effect, type PathTarget } from "../effect.ts";
import { clientFolderOf, workspaceOf } from "../places.ts";
import { isCredentialPath } from "../sensitive-paths.ts";
import type { SessionFiles } from "../session/files.ts";
import type { Trait } from "../traits.ts";
import type { World } from "../world.ts";
import { isData, isRegenerated, isSourceCode } from "./file-kinds.ts";
import type { DeletedFiles, ReplacedFiles } from "./stake.ts";

const DESTROYS_NOTHING: readonly Trait[] = [
  "metadata",
  "permissions",
  "append",
  "partial",
  "keeps_existing",
  "uncalled",
  "own_file",
];
/** A trashed file can be restored, `patch` and `rename` keep the contents, and `git rm` has stakes of its own. */
const KEEPS_A_COPY = /^(?:trash|gio trash$|send2trash|patch$|rename$|git rm$)/;
/** Effects of Python and JavaScript name a function, as in `open` or `fs.writeFileSync`. */
const LIBRARY_FUNCTION = /^open$|\./;
/** The ends of `[ -f FILE ] ||` and of `if [ ! -f FILE ]; then`, after which a command finds no file to replace. */
const IF_MISSING = [
  /(?:\[|\btest) -[efs] ["']?([^\s"']+)["']?(?: \]+)?\s*\|\|\s*$/,
  /(?:(?:\[|\btest) !|! (?:\[+|test)) -[efs] ["']?([^\s"']+)["']?(?: \]+)?\s*(?:&&|[;\n]\s*then)\s*$/,
];
const TRUNCATES = /(?<!>)>\|?\s*["']?([^\s"'>]+)/g;
const ENDS_PIPELINE = /[;\n)`]|&&|\|\|/;
const QUOTED = /'[^']*'|"[^"]*"/g;
const MAX_MATCHED_CHARS = 300;

/** Tells the deletions and overwrites of one call from its moves and edits. */
export class FileStakes {
  private readersByFile: Map<string, Effect[]> | undefined;
  private shownByGit: Set<string> | undefined;

  constructor(
    private readonly args: JsonObject,
    private readonly effects: readonly Effect[],
    private readonly files: SessionFiles,
    private readonly world: World,
  ) {}

  /** The project's files that an effect would destroy. Outside the project, other rules ask in any case. */
  of(effect: Effect): DeletedFiles | ReplacedFiles | undefined {
    const { kind, path, traits, remote, program = "" } = effect;
    if (path?.real === undefined || remote !== undefined || KEEPS_A_COPY.test(program)) return undefined;
    if (traits.some((trait) => DESTROYS_NOTHING.includes(trait))) return undefined;
    if (kind === "delete") return this.deleted(effect, path, path.real);
    return kind === "write" ? this.replaced(effect, path, path.real) : undefined;
  }

  private deleted(effect: Effect, { inside, pattern }: PathTarget, real: string): DeletedFiles | undefined {
    const origin = this.files.movedFrom(real);
    const root = workspaceOf(origin ?? real, this.world);
    // Names computed at run time could be anywhere, and counting the whole project as lost would ask too often.
    // `find` is the exception, because it really does go through every folder.
    const isComputedList = inside && pattern === undefined && root === real && !isByFind(effect);
    if (root === undefined || isComputedList) return undefined;
    const names = `${(origin ?? real).slice(root.length)}/${pattern ?? ""}`.split("/");
    if (names.some(isRegenerated) || this.isMove(effect, real)) return undefined;
    // A file that this very call moves is still in its old place.
    const path = origin === undefined || this.world.disk(real).exists ? real : origin;
    return { kind: "deleted", path, pattern, filesOnly: pattern !== undefined && !effect.traits.includes("recursive") };
  }

  private replaced(effect: Effect, path: PathTarget, real: string): ReplacedFiles | undefined {
    const { content, sources = [] } = effect;
    const name = posix.basename(real);
    const isEmptiedFirst = this.isEmptiedBeforeRead(effect, path, real);
    const isEmptied = isEmptiedFirst || content?.trim() === "" || effect.program === "truncate";
    const isAuthored = sources.length === 0 && !isEmptied && !this.isTakenFromGit(name);
    if (isAuthored && (path.inside || isSourceCode(name) || this.isRewritten(effect, path, name))) return undefined;
    const root = workspaceOf(real, this.world) ?? clientFolderOf(real, this.world);
    if (root === undefined || real.slice(root.length).split("/").some(isRegenerated)) return undefined;
    if (isEmptiedFirst) return { kind: "replaced", path: real, text: "" };
    if (this.isEdit(effect, real) || this.followsTestForFile(effect, path)) return undefined;
    const source = sources.length === 1 ? sources[0] : undefined;
    const pattern = source?.pattern ?? (source && mergesInto(source, path) ? "**" : undefined);
    return { kind: "replaced", path: real, source: source?.real, pattern, text: content, editsTracked: isAuthored };
  }

  /** In `sort FILE > FILE`, the shell empties the file before any program of the pipeline has read it. */
  private isEmptiedBeforeRead({ span }: Effect, { typed }: PathTarget, real: string): boolean {
    const source = argumentOf(span, this.args) ?? "";
    const redirections = source.slice(Math.max(span.start, span.end - MAX_MATCHED_CHARS), span.end).matchAll(TRUNCATES);
    if (![...redirections].some(([, file]) => file === typed)) return false;
    return this.readersOf(real).some(({ kind, span: { start } }) => {
      const isJustBefore = kind === "read" && start <= span.start && span.start - start < MAX_MATCHED_CHARS;
      return isJustBefore && !ENDS_PIPELINE.test(source.slice(start, span.start).replace(QUOTED, ""));
    });
  }

  /** Agents often edit a text by writing all of it, with a file tool or a here-document. Not so for data and keys. */
  private isRewritten(effect: Effect, path: PathTarget, name: string): boolean {
    const isWholeText = this.isByFileTool(effect) || effect.content?.trim().includes("\n") === true;
    return isWholeText && !isData(name) && !isCredentialPath(path, this.world.place);
  }

  /** `git show HEAD:FILE > FILE` discards changes as `git checkout` does. */
  private isTakenFromGit(name: string): boolean {
    this.shownByGit ??= new Set(
      this.effects
        .flatMap(({ program, command }) => (program === "git show" ? (command?.words ?? []) : []))
        .flatMap(({ text }) => /:(?:.*\/)?([^/]+)$/.exec(text.slice(0, MAX_MATCHED_CHARS))?.[1] ?? []),
    );
    return this.shownByGit.has(name);
  }

  /** A file tool has an argument that is just the path. */
  private isByFileTool({ span, path }: Effect): boolean {
    return argumentOf(span, this.args) === path?.typed;
  }

  /** Whether the step that deletes a file also writes its contents somewhere else. */
  private isMove(removal: Effect, real: string): boolean {
    return this.readersOf(real).some(
      (other) => other.kind === "write" && (isSameStep(other, removal) || this.isByFileTool(other)),
    );
  }

  /** Whether the new contents are made from the old: in one step, by one piece of code, or through another file. */
  private isEdit(write: Effect, real: string): boolean {
    const isCode = ({ program = "" }: Effect): boolean => LIBRARY_FUNCTION.test(program);
    const sources = new Set(write.sources?.map((source) => source.real));
    return (
      [...sources].some((source) => source !== undefined && this.files.originOf(source) === real) ||
      this.readersOf(real).some((other) =>
        other.kind === "read"
          ? isSameStep(other, write) || (isCode(other) && isCode(write))
          : other === write || sources.has(other.path?.real),
      )
    );
  }

  private followsTestForFile({ span }: Effect, { typed }: PathTarget): boolean {
    const before = argumentOf(span, this.args)?.slice(Math.max(0, span.start - MAX_MATCHED_CHARS), span.start) ?? "";
    return IF_MISSING.some((test) => test.exec(before)?.[1] === typed);
  }

  /** The call's effects that read a file's contents, or write them elsewhere. */
  private readersOf(real: string): readonly Effect[] {
    if (!this.readersByFile) {
      this.readersByFile = new Map();
      for (const effect of this.effects) {
        const reads = effect.kind === "read" && !effect.traits.includes("metadata");
        for (const file of (reads ? [effect.path] : effect.kind === "write" && effect.sources) || []) {
          const list = this.readersByFile.get(file?.real ?? "") ?? [];
          if (list.push(effect) === 1) this.readersByFile.set(file?.real ?? "", list);
        }
      }
    }
    return this.readersByFile.get(real) ?? [];
  }
}

function isByFind({ command }: Effect): boolean {
  return command?.name === "find" || command?.outer?.name === "find";
}

/** The effects of a nested script may all share one span, so the program must be the same too. */
function isSameStep(a: Effect, b: Effect): boolean {
  return a.program === b.program && a.span.start === b.span.start && a.span.argument === b.span.argument;
}

/** Whether a folder's contents go straight into `target`, and not into a folder of its name there. */
function mergesInto({ typed }: PathTarget, target: PathTarget): boolean {
  return target.inside === true || /\/\.?$/.test(typed) || posix.basename(typed) === posix.basename(target.typed);
}
