import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/**
 * Installs a package that only a benchmark compares with, in a folder of its own, and gives that folder.
 * Kept out of the project's dependencies, which every `npm test` would otherwise download.
 */
export function installPeer(spec, { scripts = false } = {}) {
  const folder = join(tmpdir(), "autospec-peers", spec.replace(/[^\w.-]+/g, "_"));
  const done = join(folder, "installed");
  if (!existsSync(done)) {
    console.error(`Installing ${spec}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "package.json"), '{ "private": true }');
    const flags = ["--no-audit", "--no-fund", "--loglevel=error", ...(scripts ? [] : ["--ignore-scripts"])];
    execFileSync("npm", ["install", ...flags, spec], { cwd: folder, stdio: ["ignore", 2, 2] });
    writeFileSync(done, "");
  }
  return folder;
}
