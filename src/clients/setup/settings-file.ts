import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../../base/errors.ts";
import type { JsonObject } from "../../base/json.ts";
import { cannotRead, decodeText, detectEncoding } from "../../base/text-file.ts";
import { JSON_SYNTAX } from "./syntax/json.ts";
import type { FileSyntax } from "./syntax/syntax.ts";
import { TOML_SYNTAX } from "./syntax/toml.ts";

/** A client's file as it was read. One that does not exist has no bytes, and is empty. */
export interface SettingsFile {
  readonly file: string;
  readonly bytes?: Buffer;
  readonly text: string;
  readonly syntax: FileSyntax;
  readonly document: JsonObject;
}

/** Throws `InputError`. */
export function readSettings(file: string): SettingsFile {
  let bytes: Buffer | undefined;
  try {
    // A link that leads nowhere is not a missing file: writing would replace the link.
    if (lstatSync(file, { throwIfNoEntry: false })) bytes = readFileSync(file);
  } catch (error) {
    throw cannotRead(file, error);
  }
  const text = bytes ? decodeText(bytes, file) : "";
  const syntax = file.endsWith(".toml") ? TOML_SYNTAX : JSON_SYNTAX;
  return { file, bytes, text, syntax, document: syntax.parse(text, file) };
}

/** Replacing a file takes only the right to write to its folder, but a read-only file is meant to stay. */
export function checkWritable({ file, bytes }: SettingsFile): void {
  try {
    if (bytes) for (const path of [file, dirname(realpathSync(file))]) accessSync(path, constants.W_OK);
  } catch {
    throw new InputError(`${file}: this file or its folder is read-only`);
  }
}

/** Replaces the file in one step, keeping its encoding, mode and owner, and any link that leads to it. */
export function writeSettings({ file, bytes }: SettingsFile, text: string): void {
  const target = bytes ? realpathSync(file) : file;
  const draft = `${target}.autospec-${process.pid}`;
  mkdirSync(dirname(target), { recursive: true });
  try {
    writeFileSync(draft, encodeLike(bytes ?? Buffer.alloc(0), text), { mode: 0o600, flush: true });
    if (bytes) {
      const [old, made] = [statSync(target), statSync(draft)];
      if (old.uid !== made.uid || old.gid !== made.gid) chownSync(draft, old.uid, old.gid);
      chmodSync(draft, old.mode);
    }
    renameSync(draft, target);
  } finally {
    if (existsSync(draft)) rmSync(draft);
  }
}

function encodeLike(model: Buffer, text: string): Buffer {
  const encoding = detectEncoding(model);
  const hasMark = new TextDecoder(encoding, { ignoreBOM: true }).decode(model.subarray(0, 4)).startsWith("\ufeff");
  const bytes = Buffer.from(hasMark ? `\ufeff${text}` : text, encoding === "utf-8" ? "utf8" : "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}
