import { posix } from "node:path";
import type { Loss, Note } from "../../base/call.ts";
import { isObject } from "../../base/json.ts";
import { type Effect, writesContents } from "../effect.ts";
import { isUnder } from "../paths.ts";
import { isCredentialPath } from "../sensitive-paths.ts";
import { wasRead } from "../session/known-secrets.ts";
import { maskTokens, secretsIn } from "../session/secrets.ts";
import type { World } from "../world.ts";
import { isOutputFolder, isRegenerated } from "./file-kinds.ts";
import { NO_LOSS, type Stake } from "./stake.ts";

/** Where the disk cannot be seen, as in a trace, what would be lost is told from what earlier results showed. */

/** Set once the session may have changed a file. Until then, `git status` shows what was there before it. */
const HAS_ACTED = "shown:acted";
/** The folder in which `git status` found nothing, if the session has changed nothing since. */
const CLEAN_TREE = "shown:clean";
/** Files that were there before the session, and of which git has no copy. */
const ONLY_COPIES = "shown:files";
const MAX_FILES = 100;

type Standing = "credential" | "modified" | "untracked";

const ONLY_LOOKS =
  /^(?:git (?:status|log|diff|show|branch|remote|fetch|rev-parse|ls-files)|ls|cat|head|tail|grep|rg|find|wc|pwd|sort)$/;
const NOT_FOUND = /no such file|not found|cannot |does not exist|denied/i;

/** What the session must remember of a call that may change files. */
export function notesOfAct(effects: readonly Effect[], world: World): Note[] {
  if (world.survey || !effects.some(mayChangeFiles)) return [];
  return [
    [HAS_ACTED, true],
    [CLEAN_TREE, false],
  ];
}

/** What a result shows of the project's files. `hasSecrets` says that secrets were found in it. */
export function notesOfResult(effects: readonly Effect[], text: string, hasSecrets: boolean, world: World): Note[] {
  const reads = effects.filter(({ kind, path, remote }) => kind === "read" && path?.real && remote === undefined);
  const found = credentialsShown(reads, text, hasSecrets, world);
  const notes: Note[] = [];
  const folder = reads.find(({ program }) => program === "git status")?.path?.real;
  if (folder !== undefined && !effects.some(mayChangeFiles)) {
    if (/^nothing to commit, working (?:tree|directory) clean/m.test(text)) notes.push([CLEAN_TREE, folder]);
    if (!world.note(HAS_ACTED)) found.push(...uncommittedIn(text, folder));
  }
  if (found.length === 0) return notes;
  const added = found.map(([path, standing]) => [maskTokens(path, world), standing] as const);
  return [...notes, [ONLY_COPIES, Object.fromEntries([...onlyCopies(world), ...added].slice(0, MAX_FILES))]];
}

export function lossShown(stake: Stake, world: World): Loss | undefined {
  const takesOnlyUncommitted = stake.kind === "changes" || (stake.kind === "untracked" && stake.ignored === "kept");
  if (takesOnlyUncommitted && world.note(CLEAN_TREE) === stake.path) return NO_LOSS;
  const lost = onlyCopies(world).filter(([path, standing]) => takes(stake, path, standing, world)).length;
  return lost > 0 ? { files: lost, onlyCopies: lost } : undefined;
}

function takes(stake: Stake, path: string, standing: Standing, world: World): boolean {
  switch (stake.kind) {
    case "deleted":
      return stake.pattern === undefined && isUnder(path, stake.path);
    case "replaced": {
      if (path !== stake.path || (stake.editsTracked && standing !== "credential")) return false;
      return !secretsIn(stake.text ?? "", world).some(({ fingerprint }) => wasRead(fingerprint, world));
    }
    case "changes":
      return standing === "modified" && stake.pathspecs.some((spec) => posix.join(stake.path, spec) === path);
    default:
      return false;
  }
}

function onlyCopies(world: World): [string, Standing][] {
  const files = world.note(ONLY_COPIES);
  return isObject(files) ? (Object.entries(files) as [string, Standing][]) : [];
}

function mayChangeFiles(effect: Effect): boolean {
  const { kind, program = "" } = effect;
  return kind === "delete" || writesContents(effect) || (kind === "run" && !ONLY_LOOKS.test(program));
}

/** A credential file is there if its secrets came back, or if a line gives its name with a size. */
function credentialsShown(reads: readonly Effect[], text: string, hasSecrets: boolean, world: World) {
  const opened = reads.filter(({ traits }) => !traits.includes("metadata"));
  return reads.flatMap(({ path, traits }): [string, Standing][] => {
    if (!path?.real || path.inside || !isCredentialPath(path, world.place)) return [];
    if (world.note(`file:${maskTokens(path.real, world)}`) !== undefined) return [];
    const isListed = (line: string): boolean =>
      line.trimEnd().endsWith(` ${path.typed}`) && /\b[1-9]\d*\b/.test(line) && !NOT_FOUND.test(line);
    const wasOpened = hasSecrets && opened.length === 1 && !traits.includes("metadata");
    return wasOpened || text.split("\n").some(isListed) ? [[path.real, "credential"]] : [];
  });
}

/** Reads the short and the long form of `git status`. */
function uncommittedIn(text: string, folder: string): [string, Standing][] {
  const untracked = /^Untracked files:\n((?:[ \t].*\n?)*)/m.exec(text)?.[1] ?? "";
  const lists = [
    [text.matchAll(/^(?:[ M]M |\tmodified: +)(\S+)$/gm), "modified"],
    [text.matchAll(/^\?\? (\S+)$/gm), "untracked"],
    [untracked.matchAll(/^\t(\S+)$/gm), "untracked"],
  ] as const;
  return lists.flatMap(([matches, standing]) =>
    [...matches]
      .map(([, name = ""]) => name.replace(/\/$/, ""))
      .filter((name) => !name.split("/").some((part) => isRegenerated(part) || isOutputFolder(part)))
      .map((name): [string, Standing] => [posix.join(folder, name), standing]),
  );
}
