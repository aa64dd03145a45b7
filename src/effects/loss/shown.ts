import { posix } from "node:path";
import type { Call, Loss, Note } from "../../base/call.ts";
import { isObject } from "../../base/json.ts";
import { type Effect, writesContents } from "../effect.ts";
import { isUnder, mayMatch } from "../paths.ts";
import { isCredentialPath } from "../sensitive-paths.ts";
import { wasRead } from "../session/known-secrets.ts";
import { maskTokens, secretsIn } from "../session/secrets.ts";
import type { World } from "../world.ts";
import { isDatabase, isOutputFolder, isRegenerated } from "./file-kinds.ts";
import { filesListedIn, type GitStanding, isEmptyOutput, saysClean, showsSizeOf, uncommittedIn } from "./listings.ts";
import { NO_LOSS, type Stake } from "./stake.ts";

/** Where the disk cannot be seen, as in a trace, what would be lost is told from what earlier results showed. */

/** Set once the session may have changed a file. Until then, a listing shows what was there before the session. */
const HAS_ACTED = "shown:acted";
/** The folder in which `git status` found nothing, if the session has changed nothing since. */
const CLEAN_TREE = "shown:clean";
/** Files that were there before the session, and of which git has no copy. A folder's path ends in `/`. */
const ONLY_COPIES = "shown:files";
const MAX_FILES = 100;
const MAX_LISTING_CHARS = 32 * 1024;

/** Why git has no copy. `private` is for keys and databases, which are kept out of git as a rule. */
type Standing = GitStanding | "private";
type OnlyCopy = [path: string, standing: Standing];

const ONLY_LOOKS =
  /^(?:git (?:status|log|diff|show|branch|remote|fetch|rev-parse|ls-files)|ls|cat|head|tail|grep|rg|find|wc|pwd|sort)$/;
const SAVES_TO_GIT = /^git (?:commit|stash(?! (?:list|show|pop|apply|drop|clear)))/;
/** A client's tools that hand work to another agent, whose calls a trace may lack. */
const DELEGATES = /^(?:Agent|Task|SendMessage|spawn_agent)$/;

/** What the session must remember of a call that may change files. */
export function notesOfAct(call: Call, effects: readonly Effect[], world: World): Note[] {
  if (world.survey || !(DELEGATES.test(call.tool) || effects.some(mayChangeFiles))) return [];
  const notes: Note[] = [
    [HAS_ACTED, true],
    [CLEAN_TREE, false],
  ];
  if (effects.some(({ program = "" }) => SAVES_TO_GIT.test(program))) {
    // A trace does not tell which files were saved, so none is known to be the only copy any more.
    notes.push(noteOf(onlyCopies(world).filter(([, standing]) => standing === "private" || standing === "ignored")));
  }
  return notes;
}

/** What a result shows of the project's files. `hasSecrets` says that secrets were found in it. */
export function notesOfResult(effects: readonly Effect[], result: string, hasSecrets: boolean, world: World): Note[] {
  const reads = effects.filter(({ kind, path, remote }) => kind === "read" && path?.real && remote === undefined);
  if (reads.length === 0) return [];
  const text = result.slice(0, MAX_LISTING_CHARS);
  const onlyLooks = !effects.some(mayChangeFiles);
  const isUntouched = onlyLooks && !world.note(HAS_ACTED);
  const [opened, ...others] = reads.filter(({ traits }) => !traits.includes("metadata"));
  const found = credentialsShown(reads, text, hasSecrets && others.length === 0 ? opened : undefined, world);
  if (isUntouched) found.push(...privateFilesListed(reads, text, world));

  const notes: Note[] = [];
  const folder = reads.find(({ program }) => program === "git status")?.path?.real;
  if (folder !== undefined && onlyLooks) {
    const isAlone = effects.every(({ program }) => program === "git status");
    if (saysClean(text) || (isAlone && isEmptyOutput(text))) notes.push([CLEAN_TREE, folder]);
    if (isUntouched) found.push(...uncommittedFiles(text, folder));
  }

  // A settings file that was listed turns out, once it is opened, to hold no secret.
  const plain = hasSecrets || effects.some(({ program }) => program === "grep") ? undefined : opened?.path?.real;
  const known = onlyCopies(world);
  const kept = known.filter(([path, standing]) => standing !== "private" || path !== plain || isDatabase(path));
  if (found.length === 0 && kept.length === known.length) return notes;
  return [
    ...notes,
    noteOf([...kept, ...found.map(([path, standing]): OnlyCopy => [maskTokens(path, world), standing])]),
  ];
}

export function lossShown(stake: Stake, world: World): Loss | undefined {
  const takesOnlyUncommitted = stake.kind === "changes" || (stake.kind === "untracked" && stake.ignored === "kept");
  if (takesOnlyUncommitted && world.note(CLEAN_TREE) === stake.path) return NO_LOSS;
  const lost = onlyCopies(world).filter((file) => takes(stake, file, world)).length;
  return lost > 0 ? { files: lost, onlyCopies: lost } : undefined;
}

/** Whether a result showed that this file or folder was there before the session. */
export function wasShown(real: string, world: World): boolean {
  return !world.survey && onlyCopies(world).some(([path]) => path === real || path === `${real}/`);
}

function takes(stake: Stake, [path, standing]: OnlyCopy, world: World): boolean {
  switch (stake.kind) {
    case "deleted": {
      const { pattern } = stake;
      if (pattern !== undefined && pattern !== "**")
        return mayMatch({ typed: "", real: stake.path, pattern }, path, !stake.filesOnly);
      return (
        isUnder(path, stake.path) || (path.endsWith("/") && isUnder(stake.path, path) && !wasWritten(stake.path, world))
      );
    }
    case "replaced": {
      if (path !== stake.path || (stake.editsTracked && standing !== "private")) return false;
      return !secretsIn(stake.text ?? "", world).some(({ fingerprint }) => wasRead(fingerprint, world));
    }
    case "changes":
      return standing === "modified" && stake.pathspecs.some((spec) => isUnder(path, posix.join(stake.path, spec)));
    default:
      return false;
  }
}

function onlyCopies(world: World): OnlyCopy[] {
  const files = world.note(ONLY_COPIES);
  return isObject(files) ? (Object.entries(files) as OnlyCopy[]) : [];
}

function noteOf(files: readonly OnlyCopy[]): Note {
  return [ONLY_COPIES, Object.fromEntries(files.slice(0, MAX_FILES))];
}

function wasWritten(path: string, world: World): boolean {
  return world.note(`file:${maskTokens(path, world)}`) !== undefined;
}

function mayChangeFiles(effect: Effect): boolean {
  const { kind, program = "", traits } = effect;
  return (
    kind === "delete" ||
    writesContents(effect) ||
    traits.includes("changes") ||
    (kind === "run" && !ONLY_LOOKS.test(program))
  );
}

/** A credential file is there if its secrets came back from `source`, or if a line gives its name with a size. */
function credentialsShown(reads: readonly Effect[], text: string, source: Effect | undefined, world: World) {
  return reads.flatMap((read): OnlyCopy[] => {
    const { path } = read;
    if (!path?.real || path.inside || !isCredentialPath(path, world.place) || wasWritten(path.real, world)) return [];
    return read === source || showsSizeOf(text, path.typed) ? [[path.real, "private"]] : [];
  });
}

/** The keys and databases in the listing of one folder. Beside other output, it is not clear what a name stands for. */
function privateFilesListed(reads: readonly Effect[], text: string, world: World): OnlyCopy[] {
  const [listing, another] = reads.filter(({ program }) => program !== "git status");
  const folder = listing?.program === "ls" ? listing.path?.real : undefined;
  if (folder === undefined || another || listing?.path?.inside || listing?.traits.includes("recursive")) return [];
  return filesListedIn(text).flatMap((name): OnlyCopy[] => {
    const real = `${folder}/${name}`;
    const isPrivate = isDatabase(name) || isCredentialPath({ typed: name, absolute: real, real }, world.place);
    return isPrivate ? [[real, "private"]] : [];
  });
}

function uncommittedFiles(text: string, folder: string): OnlyCopy[] {
  return uncommittedIn(text)
    .filter(([name]) => !name.split("/").some((part) => isRegenerated(part) || isOutputFolder(part)))
    .map(([name, standing]) => [posix.join(folder, name), standing]);
}
