/**
 * Measures evolution on the labelled corpora in a folder, and prints the tables of docs/evaluation.md.
 * It exits with 1 if a target is missed.
 */
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { packageFile } from "../../src/base/package-files.ts";
import { accuracy, baselines, noise, shipped, small, withheld } from "./evolve/accuracy.ts";
import { habits } from "./evolve/habits.ts";
import { latency } from "./evolve/latency.ts";
import { prompts } from "./evolve/simulated-user.ts";
import { scale, speed } from "./evolve/speed.ts";

const SECTIONS = { accuracy, shipped, withheld, small, baselines, noise, habits, prompts, speed, latency, scale };

const USAGE = `usage: npm run bench:evolve -- DIR [${Object.keys(SECTIONS).join(" ")}] [--only NAME]… [--wrong]
DIR holds the corpora that docs/evaluation.md lists. For \`habits\`:
  --only NAME  only this set (cases, people), kind of history or person
  --wrong      list what was learned for each person who comes out wrong, and the calls`;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: "string", multiple: true }, wrong: { type: "boolean" } },
});
const [folder, ...wanted] = positionals;
if (!folder || !existsSync(join(folder, "code.jsonl")) || wanted.some((name) => !(name in SECTIONS))) {
  console.error(USAGE);
  process.exit(2);
}

const names = wanted.length > 0 ? wanted : Object.keys(SECTIONS);
if (["speed", "latency", "scale"].some((name) => names.includes(name))) {
  execFileSync(process.execPath, ["scripts/build.js", "--no-types"], { cwd: packageFile("."), stdio: "inherit" });
}
for (const name of names) await SECTIONS[name](resolve(folder), options);
