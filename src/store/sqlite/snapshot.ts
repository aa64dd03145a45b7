import { randomUUID } from "node:crypto";
import { closeSync, existsSync, fsyncSync, openSync, renameSync, rmSync, statSync } from "node:fs";
import type Sqlite from "better-sqlite3";
import { codeOf, InputError, messageOf } from "../../base/errors.ts";
import { refuseNewerFormat } from "../schema.ts";
import { explainFailure, sqlite, storePath } from "./files.ts";

/** A connection that cannot write, for reading all of a store that others may be using. */
export function openReader(home: string): Sqlite.Database {
  const path = storePath(home);
  if (!existsSync(path)) throw new InputError(`there is no store at ${path}\nhelp: AUTOSPEC_HOME names its folder`);
  let reader: Sqlite.Database | undefined;
  try {
    reader = new (sqlite())(path, { readonly: true });
    refuseNewerFormat(reader.pragma("user_version", { simple: true }) as number);
    return reader;
  } catch (error) {
    reader?.close();
    throw explainFailure(path, error);
  }
}

/** Copies the store, as it is at one moment, to a new file that appears whole or not at all. Gives its size. */
export function backUp(home: string, target: string): number {
  if (existsSync(target)) throw new InputError(`${target} already exists\nhelp: name a new file`);
  const reader = openReader(home);
  const partial = `${target}.${randomUUID().slice(0, 8)}.partial`;
  let file: number | undefined;
  try {
    file = openSync(partial, "wx", 0o600);
    reader.prepare("VACUUM INTO ?").run(partial);
    fsyncSync(file);
    renameSync(partial, target);
    return statSync(target).size;
  } catch (error) {
    if (codeOf(error)?.startsWith("SQLITE_CORRUPT")) throw explainFailure(storePath(home), error);
    const message = `cannot write ${target}: ${messageOf(error).replace(/, open .*/, "")}`;
    throw file === undefined ? new InputError(message) : new Error(message);
  } finally {
    reader.close();
    if (file !== undefined) {
      closeSync(file);
      rmSync(partial, { force: true });
    }
  }
}
