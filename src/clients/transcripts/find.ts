import { type Dirent, readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { cannotRead } from "../../base/text-file.ts";
import { portablePath } from "../../judge/disk.ts";
import { CLAUDE_CODE_TRANSCRIPTS } from "../claude-code/transcript.ts";
import type { Folders } from "../client.ts";
import { CODEX_TRANSCRIPTS } from "../codex/transcript.ts";
import { GEMINI_TRANSCRIPTS } from "../gemini/transcript.ts";
import type { TranscriptFormat } from "./format.ts";

export const TRANSCRIPT_FORMATS: readonly TranscriptFormat[] = [
  CLAUDE_CODE_TRANSCRIPTS,
  CODEX_TRANSCRIPTS,
  GEMINI_TRANSCRIPTS,
];

export interface TranscriptFile {
  readonly path: string;
  readonly bytes: number;
  readonly modifiedMs: number;
}

/** The transcripts in the clients' own folders, oldest first. */
export function findTranscripts(formats: readonly TranscriptFormat[], folders: Folders): TranscriptFile[] {
  return inOrder(formats.flatMap((format) => format.folders(folders).flatMap((one) => filesUnder(one, [format]))));
}

/** The named files, and the transcripts in the named folders. Throws `InputError` for a path that is not there. */
export function namedTranscripts(paths: readonly string[]): TranscriptFile[] {
  return inOrder(
    paths.flatMap((path) => {
      try {
        const stats = statSync(path);
        return stats.isDirectory() ? filesUnder(resolve(path), TRANSCRIPT_FORMATS) : [fileOf(resolve(path), stats)];
      } catch (error) {
        throw cannotRead(path, error);
      }
    }),
  );
}

function inOrder(files: readonly TranscriptFile[]): TranscriptFile[] {
  const unique = new Map(files.map((file) => [file.path, file]));
  return [...unique.values()].sort((a, b) => a.modifiedMs - b.modifiedMs || (a.path < b.path ? -1 : 1));
}

function fileOf(path: string, { size, mtimeMs }: Stats): TranscriptFile {
  return { path, bytes: size, modifiedMs: mtimeMs };
}

/** Links are followed, each folder once. A client may delete old transcripts meanwhile, so what has gone is passed over. */
function filesUnder(folder: string, formats: readonly TranscriptFormat[], seen = new Set<string>()): TranscriptFile[] {
  const real = attempt(() => realpathSync(folder));
  if (real === undefined || seen.has(real)) return [];
  seen.add(real);
  const entries: Dirent[] = attempt(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    const isNamedSo = formats.some(({ files }) => files.test(portablePath(path)));
    if (entry.isFile() && !isNamedSo) return [];
    const stats = attempt(() => statSync(path));
    if (stats?.isDirectory()) return filesUnder(path, formats, seen);
    return stats?.isFile() && isNamedSo ? [fileOf(path, stats)] : [];
  });
}

function attempt<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
