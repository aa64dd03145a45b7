import { rmSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../base/errors.ts";
import type { JsonObject } from "../../base/json.ts";
import { backUp, retrace, stepsOf } from "./backups.ts";
import { checkWritable, readSettings, type SettingsFile, writeSettings } from "./settings-file.ts";
import { rewrite } from "./syntax/rewrite.ts";

/** What happens to one server or hook, as the person is shown it. */
export interface Change {
  readonly name: string;
  readonly action: "wrap" | "mend" | "unwrap" | "add" | "remove" | "keep" | "skip";
  readonly before?: string;
  readonly after?: string;
  readonly note?: string;
}

export interface FileRevision {
  readonly document: JsonObject;
  readonly changes: readonly Change[];
}

/** What `init` means to do to one file. */
export interface Job {
  readonly file: string;
  readonly undo: boolean;
  /** `earlier` is what the file said before each past `init`, newest first. It is given only for an undo. */
  revise(document: JsonObject, earlier: readonly JsonObject[]): FileRevision | Promise<FileRevision>;
}

export interface Plan {
  readonly changes: readonly Change[];
  readonly settings: SettingsFile;
  /** Absent when the file stays as it is. */
  readonly edit?: { readonly text: string; readonly gone?: boolean };
}

/** Writes nothing. Throws `InputError` for a file that has to be left alone. */
export async function plan(job: Job, home: string): Promise<Plan> {
  const settings = readSettings(job.file);
  const { file, text, syntax } = settings;
  const steps = job.undo ? stepsOf(home, file) : [];
  const earlier = steps.map(({ before = "" }) => syntax.parse(before, `a backup of ${file}`));
  const { document, changes } = await job.revise(settings.document, earlier);
  if (isDeepStrictEqual(document, settings.document)) return { changes, settings };
  checkWritable(settings);
  const retraced = retrace(settings, steps, document);
  if (retraced) return { changes, settings, edit: retraced };
  const rewritten = rewrite(text, syntax, settings.document, document);
  if (rewritten === undefined) throw new InputError(`${file}: its layout cannot be kept\nhelp: edit this file by hand`);
  return { changes, settings, edit: { text: rewritten } };
}

/**
 * Makes the changes that were shown, and gives the backup's path. It plans again, because a running client may have
 * written to its file while the person was reading.
 */
export async function carryOut(job: Job, shown: readonly Change[], home: string): Promise<string | undefined> {
  const { changes, settings, edit } = await plan(job, home);
  if (!edit || !isDeepStrictEqual(changes, shown)) {
    throw new InputError(`${job.file}: it has changed since it was shown\nhelp: run the command again`);
  }
  const backup = backUp(home, settings, job.undo ? undefined : edit.text);
  if (edit.gone) rmSync(job.file);
  else writeSettings(settings, edit.text);
  return backup;
}
