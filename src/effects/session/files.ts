import { posix } from "node:path";
import type { FileState, Note } from "../../base/call.ts";
import { isObject } from "../../base/json.ts";
import { LIMITS } from "../../base/limits.ts";
import type { Effect, PathTarget } from "../effect.ts";
import { wasShown } from "../loss/shown.ts";
import { FRESH_TEMP_PATH } from "../paths.ts";
import { tempRootOf, workspaceOf } from "../places.ts";
import type { KnownFile } from "../scope.ts";
import { isCredentialPath, isStartupPath } from "../sensitive-paths.ts";
import type { World } from "../world.ts";
import { knowsSecrets, wasRead } from "./known-secrets.ts";
import { maskText, maskTokens, secretsIn } from "./secrets.ts";

/** Kept apart from a file's text, so that only a call that needs the text is stored with it. */
type Facts = {
  /** It did not exist before the session made it. */
  readonly own?: boolean;
  readonly downloaded?: boolean;
  readonly secret?: boolean;
  /** What it is a copy of. If that is a folder, the files in it came along. */
  readonly origin?: string;
  /** It was moved from `origin`, so it is the only copy. */
  readonly moved?: boolean;
  /** How the session found it when it first wrote it. */
  readonly found?: FileState;
};

type FileText = Pick<KnownFile, "content" | "patches" | "overflows">;

const MAX_TEXT_CHARS = 64 * 1024;
const MAX_FILES_PER_CALL = 200;
const MAX_PATCHES = 500;
const MAX_PATH_CHARS = 1024;
const MAX_FOLDER_DEPTH = 8;
const MAX_FOLDER_COPIES = 4;
/** Nobody runs these, and they are most of what an agent writes at length. */
const NOT_CODE = /\.(?:md|rst|csv|tsv|html?|css|svg|lock|log)$/i;

/** The files that a session has made, as they stand at each point of one call. */
export class SessionFiles {
  private facts: Map<string, Facts> | undefined;
  private texts: Map<string, FileText> | undefined;
  /** Where each file that this call has copied or moved went. */
  private copies: Map<string, string> | undefined;
  /** One text is often written to many files. */
  private scanned: { readonly content: string; readonly hasSecret: boolean } | undefined;

  constructor(private readonly world: World) {}

  get(path: PathTarget): KnownFile | undefined {
    const key = keyOf(path);
    if (key === undefined) return undefined;
    const facts = this.factsOf(this.original(key));
    if (facts) return { ...this.textOf(path), downloaded: facts.downloaded };
    return foldersOf(key).some((folder) => this.factsOf(folder)?.downloaded) ? { downloaded: true } : undefined;
  }

  textOf(path: PathTarget): FileText {
    const key = keyOf(path);
    if (key === undefined) return {};
    const original = this.original(key);
    const text = this.texts?.get(original) ?? this.world.note(this.noteKey("text", original));
    return isObject(text) ? text : {};
  }

  holdsSecret(path: PathTarget): boolean {
    return isCredentialPath(path, this.world.place) || this.factsOf(this.original(path.real ?? ""))?.secret === true;
  }

  historyOf(real: string): "own" | FileState | undefined {
    const facts = this.factsOf(real);
    return facts?.own ? "own" : facts?.found;
  }

  /** The one file that a file was made from. */
  originOf(real: string): string | undefined {
    return this.factsOf(real)?.origin;
  }

  /** Where a file lay before the session moved it, if the session did not make it. */
  movedFrom(real: string): string | undefined {
    const facts = this.factsOf(real);
    return facts?.moved ? facts.origin : undefined;
  }

  /** Records the call's next effect, and gives it back with what the session knows of its file. */
  track(effect: Effect): Effect {
    const { kind, path, remote } = effect;
    const isFixture = path !== undefined && remote === undefined && this.isFixture(kind, path);
    const tracked = this.trackChange(effect);
    return isFixture ? { ...tracked, traits: [...tracked.traits, "fixture"] } : tracked;
  }

  /** Whether a path looks like a key or a start-up file, but lies in a temporary place that the session made. */
  private isFixture(kind: Effect["kind"], path: PathTarget): boolean {
    const { world } = this;
    const { real } = path;
    const looksSensitive =
      kind === "read" ? isCredentialPath(path, world.place) : kind === "write" && isStartupPath(path, world.place);
    if (real === undefined || !looksSensitive || tempRootOf(real, world) === undefined) return false;
    const isMade = (key: string): boolean => {
      const facts = this.factsOf(key);
      return key === FRESH_TEMP_PATH || (facts?.own === true && facts.origin === undefined);
    };
    return [real, ...foldersOf(real)].some(isMade) && workspaceOf(real, world) === undefined;
  }

  private trackChange(effect: Effect): Effect {
    const { kind, path, remote } = effect;
    const key = path && kind !== "read" ? keyOf(path) : undefined;
    if (kind === "write" && path?.inside && effect.sources?.length) this.disown(path.real);
    if (!path || key === undefined) return effect;
    const before = this.factsOf(key);
    if (kind === "write") this.write(effect, path, key, before);
    const isOwn = before?.own === true && remote === undefined;
    if (kind === "delete" && !isOwn) this.disown(this.copies?.get(key));
    return isOwn ? { ...effect, traits: [...effect.traits, "own_file"] } : effect;
  }

  /** Past the limit on files, those with text come first, since they may be run. */
  notes(): Note[] {
    if (!this.facts) return [];
    const hasText = (key: string): number => Number(this.texts?.has(key) ?? false);
    const files = [...this.facts].sort(([a], [b]) => hasText(b) - hasText(a)).slice(0, MAX_FILES_PER_CALL);
    return files.flatMap(([key, facts]): Note[] => {
      const text = this.texts?.get(key);
      const origin = facts.origin && maskTokens(facts.origin, this.world);
      const note: Note = [this.noteKey("file", key), { ...facts, origin }];
      return text ? [note, [this.noteKey("text", key), this.keepable(text, key)]] : [note];
    });
  }

  /** A token in a file's name is masked as it is in the stored call, which therefore finds the same notes. */
  private noteKey(kind: "file" | "text", key: string): string {
    return `${kind}:${maskTokens(key, this.world)}`;
  }

  private factsOf(key: string): Facts | undefined {
    const facts = this.facts?.get(key) ?? this.world.note(this.noteKey("file", key));
    return isObject(facts) ? facts : undefined;
  }

  private write(effect: Effect, path: PathTarget, key: string, before: Facts | undefined): void {
    const { traits, sources = [], content, remote } = effect;
    if (traits.includes("permissions") || traits.includes("uncalled")) return;
    const keepsOld = traits.includes("append") || traits.includes("partial") || traits.includes("metadata");
    const isNew =
      remote === undefined &&
      !traits.includes("append") &&
      !traits.includes("partial") &&
      !this.world.disk(key).exists &&
      !wasShown(key, this.world);
    const replaces = content !== undefined && !keepsOld;
    const inherited = replaces ? undefined : before;
    this.setFacts(key, {
      own: before?.own ?? isNew,
      found: before || remote !== undefined ? before?.found : this.world.disk(key).state,
      origin: sources.length === 1 && sources[0] ? keyOf(sources[0]) : before?.origin,
      downloaded:
        traits.includes("downloaded") ||
        inherited?.downloaded === true ||
        sources.some((source) => this.factsOf(source.real ?? "")?.downloaded),
      secret:
        traits.includes("secret") ||
        inherited?.secret === true ||
        sources.some((source) => this.holdsSecret(source)) ||
        this.hasReadSecret(content),
    });
    for (const source of sources) {
      this.copies ??= new Map();
      this.copies.set(source.real ?? "", key);
    }
    const text = this.textAfter(effect, path);
    if (!text) return;
    this.texts ??= new Map();
    this.texts.set(key, text);
  }

  /** The file's text after a write. `undefined` if that is unknown, and the session then keeps the earlier text. */
  private textAfter({ traits, content, sources = [] }: Effect, path: PathTarget): FileText | undefined {
    if (traits.includes("metadata")) return undefined;
    const added = content === undefined ? joined(sources.map((source) => this.textOf(source))) : { content };
    if (!added || !(traits.includes("append") || traits.includes("partial"))) return added;
    const old = this.textOf(path);
    if (traits.includes("append") && old.content !== undefined) return joined([old, added]);
    const patches = [...(old.patches ?? []), ...(added.patches ?? []), added.content ?? ""].filter(Boolean);
    if (patches.length > MAX_PATCHES) return { patches: patches.slice(-1), overflows: true };
    return joined([{ ...old, patches }, { overflows: added.overflows }]);
  }

  /** Moving an older file does not make it the session's own, nor the folders that now hold it. */
  private disown(copy: string | undefined): void {
    for (const key of copy === undefined ? [] : [copy, ...foldersOf(copy)]) {
      const facts = this.factsOf(key);
      if (facts?.own) this.setFacts(key, { ...facts, own: false, moved: key === copy || undefined });
    }
  }

  private setFacts(key: string, facts: Facts): void {
    this.facts ??= new Map();
    this.facts.set(key, facts);
  }

  /** The name under which the session knows a file that has since been copied or moved with its folder. */
  private original(key: string, copiesLeft = MAX_FOLDER_COPIES): string {
    if (copiesLeft === 0 || this.factsOf(key)) return key;
    for (const folder of foldersOf(key)) {
      const origin = this.factsOf(folder)?.origin;
      if (origin !== undefined) return this.original(origin + key.slice(folder.length), copiesLeft - 1);
    }
    return key;
  }

  private hasReadSecret(content: string | undefined): boolean {
    if (content === undefined || !knowsSecrets(this.world)) return false;
    if (this.scanned?.content !== content) {
      const hasSecret = secretsIn(content, this.world).some(({ fingerprint }) => wasRead(fingerprint, this.world));
      this.scanned = { content, hasSecret };
    }
    return this.scanned.hasSecret;
  }

  private keepable(text: FileText, key: string): FileText {
    if (sizeOf(text) > (NOT_CODE.test(key) ? MAX_TEXT_CHARS / 16 : MAX_TEXT_CHARS)) return { overflows: true };
    const masked = (part: string): string => maskText(part, this.world);
    return { ...text, content: text.content && masked(text.content), patches: text.patches?.map(masked) };
  }
}

function keyOf({ real, inside }: PathTarget): string | undefined {
  return real === undefined || inside || real.length > MAX_PATH_CHARS || real.startsWith("/dev/") ? undefined : real;
}

function foldersOf(path: string): string[] {
  const folders: string[] = [];
  for (
    let folder = posix.dirname(path);
    folder.length > 3 && folders.length < MAX_FOLDER_DEPTH;
    folder = posix.dirname(folder)
  ) {
    folders.push(folder);
  }
  return folders;
}

function sizeOf({ content = "", patches = [] }: FileText): number {
  return patches.reduce((sum, patch) => sum + patch.length + 16, content.length);
}

/** Concatenates texts, up to the limit on scripts, so that a call which keeps doubling a file cannot fill memory. */
function joined(texts: readonly FileText[]): FileText | undefined {
  const known = texts.filter((text) => text.content !== undefined || text.patches || text.overflows);
  if (known.length === 0) return undefined;
  if (known.reduce((sum, text) => sum + sizeOf(text), 0) > LIMITS.scriptChars) return { overflows: true };
  const contents = known.flatMap(({ content }) => content ?? []);
  const patches = known.flatMap((text) => text.patches ?? []);
  return {
    content: contents.length > 0 ? contents.reduce((all, part) => all + part) : undefined,
    patches: patches.length > 0 ? patches : undefined,
    overflows: known.some((text) => text.overflows) || undefined,
  };
}
