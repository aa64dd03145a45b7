import { createRequire } from "node:module";
import { dirname } from "node:path";
import { codeOf, messageOf } from "../../base/errors.ts";

/** SQLite is a native addon, which fits only the major version of Node that it was installed under. */

/** It was built for another Node or machine, or never built, as when npm skips install scripts. */
export function isAddonFailure(error: unknown): boolean {
  return codeOf(error) === "ERR_DLOPEN_FAILED" || messageOf(error).startsWith("Could not locate the bindings file");
}

export function explainAddonFailure(error: unknown): string {
  // The folder whose node_modules holds it: a clone, a project that depends on us, or our folder in a global install.
  const addon = dirname(createRequire(import.meta.url).resolve("better-sqlite3/package.json"));
  const owner = dirname(dirname(addon));
  const cause = codeOf(error)
    ? messageOf(error)
        .replace(/\s*Please try.*/s, "")
        .replaceAll("\n", " ")
    : "it has not been built";
  return [
    `needs SQLite built for Node ${process.versions.node} (${cause})`,
    `help: with ${process.execPath} as \`node\`, run: npm rebuild better-sqlite3 --prefix "${owner}"`,
    "help: on Node 20 that compiles it, which needs Python and a C++ toolchain",
  ].join("\n");
}
