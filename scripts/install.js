// Lets `npm start` and `npm test` work on a fresh clone. It installs when the lockfile is newer than node_modules, and
// rebuilds SQLite when that was built for another major version of Node.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

const TOOLCHAINS = {
  darwin: "xcode-select --install",
  win32: 'install Python, and the Visual Studio Build Tools with "Desktop development with C++"',
  linux: "apt install build-essential python3, or your distribution's equivalent",
};

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sqliteLoads = () =>
  spawnSync(process.execPath, ["-e", 'new (require("better-sqlite3"))(":memory:")']).status === 0;

function npm(command) {
  if (spawnSync(`npm ${command}`, { stdio: "inherit", shell: true }).status === 0) return;
  console.error(`
\`npm ${command}\` failed; npm's own message is above.
If it names better-sqlite3 or node-gyp, SQLite had to be compiled, as it always is on Node 20. That needs Python and a
C++ toolchain: ${TOOLCHAINS[process.platform] ?? "install make, a C++ compiler and Python"}.
On Node 22 and later a built SQLite is downloaded instead.`);
  process.exit(1);
}

if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  console.error("Installing dependencies. SQLite may need a minute or two to compile.");
  npm("ci --include=dev");
} else if (!sqliteLoads()) {
  console.error(`Building SQLite for Node ${process.versions.node}, which may take a minute or two.`);
  npm("rebuild better-sqlite3");
}
