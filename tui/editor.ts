import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../src/base/errors.ts";
import { readTextFile } from "../src/base/text-file.ts";

/** Lets the person change `text` in their editor, as a private file named `fileName`. Throws `InputError`. */
export async function editText(text: string, fileName: string): Promise<string> {
  const windows = process.platform === "win32";
  const editor = process.env.VISUAL || process.env.EDITOR || (windows ? "notepad" : "vi");
  const folder = mkdtempSync(join(tmpdir(), "autospec-edit-"));
  const file = join(folder, fileName);
  try {
    writeFileSync(file, text);
    // As for git, the setting is a piece of shell, such as `code --wait`.
    const child = windows
      ? spawn(`${editor} "${file}"`, { stdio: "inherit", shell: true })
      : spawn("/bin/sh", ["-c", `${editor} "$1"`, "sh", file], { stdio: "inherit" });
    const [code, signal] = await once(child, "exit");
    if (code !== 0) {
      throw new InputError(
        `the editor \`${editor}\` ended with ${signal ?? `status ${code}`}, so nothing was saved\nhelp: set EDITOR to the editor that you use`,
      );
    }
    return readTextFile(file);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
