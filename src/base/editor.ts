import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "./errors.ts";
import { readTextFile } from "./text-file.ts";

export interface Draft {
  readonly file: string;
  readonly text: string;
  /** Removes the file. Until then it keeps an edit that could not be saved. */
  discard(): void;
}

/** Lets the person edit `text` in their editor, in a file called `name`, and waits for it to end. */
export function editDraft(text: string, name: string): Draft {
  const folder = mkdtempSync(join(tmpdir(), "autospec-"));
  const file = join(folder, name);
  writeFileSync(file, text);
  const editor = process.env.VISUAL || process.env.EDITOR || (process.platform === "win32" ? "notepad" : "vi");
  // The variable may hold arguments, as in `code --wait`, so a shell reads it.
  const { status } =
    process.platform === "win32"
      ? spawnSync(`${editor} "${file}"`, { stdio: "inherit", shell: true })
      : spawnSync("/bin/sh", ["-c", `${editor} "$1"`, "editor", file], { stdio: "inherit" });
  if (status !== 0)
    throw new InputError(`the editor \`${editor}\` failed, so nothing was saved; the draft is in ${file}`);
  return { file, text: readTextFile(file), discard: () => rmSync(folder, { recursive: true, force: true }) };
}
