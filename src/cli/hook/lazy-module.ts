// Stands in for src/base/lazy-module.ts in the hook's bundle. The packages that most calls need are part of the bundle,
// because finding and compiling their files would take a tenth of each run.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type * as Usual from "../../base/lazy-module.ts";
import { packageFile } from "../../base/package-files.ts";

/** From start.ts: a script that is compiled from a cache cannot use `import()` itself. */
declare const importModule: typeof Usual.importUrl;
/** From the build. */
declare const BUNDLED_SQLITE_VERSION: string;

const BUNDLED: Readonly<Record<string, () => unknown>> = {
  unbash: () => require("unbash"),
  "better-sqlite3": bundledSqlite,
};

export const lazyModule: typeof Usual.lazyModule = <Module>(name: string) => {
  let module: Module | undefined;
  return () => {
    module ??= (BUNDLED[name]?.() ?? require(name)) as Module;
    return module;
  };
};

export const importUrl: typeof Usual.importUrl = (url) => importModule(url);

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
