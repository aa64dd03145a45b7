import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { packageFile } from "../../base/package-files.ts";

/** From the build. */
declare const BUNDLED_SQLITE_VERSION: string;

/**
 * The packages that most calls need. They are part of the hook's bundle, and so of its cached code. A loader that gives
 * `undefined` leaves it to the installed package.
 */
export const BUNDLED_PACKAGES: Readonly<Record<string, () => unknown>> = {
  unbash: () => require("unbash"),
  "better-sqlite3": bundledSqlite,
};

/** The bundled JavaScript over the installed addon, unless that is of another version or in an unusual place. */
function bundledSqlite(): unknown {
  const installed = installedFolder("better-sqlite3");
  if (installed === undefined) return undefined;
  const addon = join(installed, "build/Release/better_sqlite3.node");
  const { version } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
  if (version !== BUNDLED_SQLITE_VERSION || !existsSync(addon)) return undefined;
  const binding = { exports: {} };
  process.dlopen(binding, addon);
  const Database = require("better-sqlite3");
  return class extends Database {
    constructor(path: string, options: object) {
      super(path, { ...options, nativeBinding: binding.exports });
    }
  };
}

function installedFolder(name: string, from = packageFile(".")): string | undefined {
  const folder = join(from, "node_modules", name);
  if (existsSync(folder)) return folder;
  return from === dirname(from) ? undefined : installedFolder(name, dirname(from));
}
