// Lets `npm start` and `npm test` work on a fresh clone: installs when the lockfile is newer than node_modules.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  console.error("Installing dependencies. SQLite may need a minute or two to compile.");
  execSync("npm ci --include=dev", { stdio: "inherit" });
}
