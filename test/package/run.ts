// Installs the package outside the checkout, as users do, and runs the demo's whole loop there.
// Usage: tsx test/package/run.ts [pack|git]... [20|22]...   (default: all four pairs)
// It is not part of `npm test`: it downloads Node and the dependencies, and SQLite may have to compile.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { installPeer } from "../bench/peers.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "autospec-package-"));

/** What the demo must tell, in this order. A new version shows that the solver ran. */
const STORY = [
  "passes unasked",
  "is refused",
  "Approved",
  "Version 2 is active",
  "passes unasked",
  "The guard holds it",
];
const EXPORTS = 'console.log(Object.keys(await import("autospec-guard")).length)';

/** Both hold what is committed, not what is in the working tree. */
const SOURCES = {
  git: () => `git+${pathToFileURL(clone("git")).href}`,
  pack() {
    const folder = clone("pack");
    run("npm", ["ci", "--ignore-scripts"], folder);
    run("npm", ["pack"], folder);
    return join(
      folder,
      readdirSync(folder).find((name) => name.endsWith(".tgz")),
    );
  },
};

function run(command, args, cwd, env = process.env) {
  return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();
}

function clone(name) {
  run("git", ["clone", "--quiet", ROOT, name], scratch);
  return join(scratch, name);
}

/** An environment in which `node`, and so npm, is of this major version. */
function withNode(major) {
  const isOurs = process.versions.node.startsWith(`${major}.`);
  const prefix = isOurs ? undefined : join(installPeer(`node@${major}`, { scripts: true }), "node_modules/node");
  const bin = prefix ? join(prefix, "bin") : dirname(process.execPath);
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^AUTOSPEC_|^npm_config_(local_prefix|nodedir)$/i.test(name)),
  );
  // The checkout's own tools must not stand in for one that the package lacks.
  env.PATH = [bin, ...process.env.PATH.split(delimiter).filter((folder) => !folder.includes("node_modules"))].join(
    delimiter,
  );
  // With the headers at hand, compiling SQLite needs no download.
  const platformPackage = prefix && join(prefix, "node_modules", `node-${process.platform}-${process.arch}`);
  const headers = [dirname(bin), platformPackage].find(
    (folder) => folder && existsSync(join(folder, "include/node/node.h")),
  );
  return headers ? { ...env, npm_config_nodedir: headers } : env;
}

/** Gives what went wrong, if anything. */
function check(spec, major, folder) {
  const env = withNode(major);
  mkdirSync(join(folder, "home"), { recursive: true });
  const version = run("node", ["--version"], folder, env);
  if (!version.startsWith(`v${major}.`)) return `found Node ${version}`;
  const allowScripts = { "better-sqlite3": true, "autospec-guard": true };
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, allowScripts }));
  run("npm", ["install", "--no-audit", "--no-fund", spec], folder, env);

  const asUser = { ...env, HOME: join(folder, "home") };
  if (!(Number(run("node", ["--input-type=module", "-e", EXPORTS], folder, asUser)) > 0))
    return "the API exports nothing";
  if (!existsSync(join(folder, "node_modules/autospec-guard/dist/types/src/index.d.ts"))) return "the API has no types";
  const demo = spawnSync(join(folder, "node_modules/.bin/autospec"), ["demo"], {
    cwd: folder,
    env: asUser,
    encoding: "utf8",
    timeout: 300_000,
  });
  if (demo.status === 0 && new RegExp(STORY.join(".*"), "s").test(demo.stdout)) return undefined;
  return `the demo ended with ${demo.error?.message ?? demo.status}:\n${demo.stdout}${demo.stderr}`;
}

function chosen(choices) {
  const named = choices.filter((choice) => process.argv.includes(choice));
  return named.length > 0 ? named : choices;
}

try {
  for (const source of chosen(["pack", "git"])) {
    const spec = SOURCES[source]();
    for (const major of chosen(["20", "22"])) {
      let fault: string | undefined;
      try {
        fault = check(spec, major, join(scratch, `${source}-${major}`));
      } catch (error) {
        fault = error.message;
      }
      console.log(`${source}, Node ${major}: ${fault ? `FAILED: ${fault}` : "the demo ran its whole loop"}`);
      if (fault) process.exitCode = 1;
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
