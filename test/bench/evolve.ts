/**
 * Measures evolution on the labelled corpora in a folder, and prints the tables of docs/evaluation.md.
 * Usage: npm run bench:evolve -- DIR [SECTION…]. It exits with 1 if a target is missed.
 */
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { packageFile } from "../../src/base/package-files.ts";
import { accuracy, baselines, noise, shipped } from "./evolve/accuracy.ts";
import { habits } from "./evolve/simulated-user.ts";
import { scale, speed } from "./evolve/speed.ts";

const SECTIONS = { accuracy, shipped, baselines, noise, habits, speed, scale };

const [folder, ...wanted] = process.argv.slice(2);
if (!folder || !existsSync(join(folder, "code.jsonl")) || wanted.some((name) => !(name in SECTIONS))) {
  console.error(`usage: npm run bench:evolve -- DIR [${Object.keys(SECTIONS).join(" ")}]`);
  console.error("DIR holds the corpora that docs/evaluation.md lists.");
  process.exit(2);
}

const names = wanted.length > 0 ? wanted : Object.keys(SECTIONS);
if (names.includes("speed") || names.includes("scale")) {
  execFileSync(process.execPath, ["scripts/build.js", "--no-types"], { cwd: packageFile("."), stdio: "inherit" });
}
for (const name of names) await SECTIONS[name](resolve(folder));
