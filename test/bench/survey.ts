import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { summariseLosses } from "../../src/effects/loss/stake.ts";
import type { RecordingWorld } from "../../src/judge/context.ts";
import { checkTrace, readTrace } from "../../src/judge/traces.ts";

const ROUNDS = 15;
const COMMANDS = [
  "npm test",
  "git status",
  "date > new.txt",
  "rm -rf node_modules",
  "rm src/1",
  "rm -r uploads",
  "git reset --hard",
  "rm -r archive",
];

/** A repository with 2,375 committed files, 37 uploads that git lacks, and two folders past the survey's limit. */
function makeRepository(home) {
  const root = join(home, "surveyed");
  const fill = (folder, from, to) => {
    mkdirSync(join(root, folder), { recursive: true });
    for (let name = from; name < to; name++) writeFileSync(join(root, folder, String(name)), `${folder} ${name}\n`);
  };
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.com", ...args], {
      cwd: root,
      env: { PATH: process.env.PATH, HOME: home },
    });
  fill("src", 0, 2000);
  fill("uploads", 0, 375);
  git("init", "-q");
  git("add", ".");
  git("commit", "-qm", "Start");
  fill("uploads", 375, 412);
  fill("node_modules", 0, 6000);
  fill("archive", 0, 6000);
  return root;
}

/** For each command: what the survey finds, the verdict, and the best time without the survey and with it. */
export function surveyRows(rules, judge, home) {
  const workspace = makeRepository(home);
  return COMMANDS.map((command) => {
    const trace = { workspace, events: [{ server: "", tool: "run_command", arguments: { command } }] };
    const decide = (surveysDisk) => checkTrace(rules, trace, { ...judge, surveysDisk }).verdict;
    const time = (surveysDisk) => {
      const start = performance.now();
      decide(surveysDisk);
      return performance.now() - start;
    };
    const best = (surveysDisk) => Math.min(...Array.from({ length: ROUNDS }, () => time(surveysDisk))).toFixed(2);
    const world = readTrace(trace, { ...judge, surveysDisk: true })[0][0].world as RecordingWorld;
    const losses = Object.values(world.context(new Map()).losses ?? {});
    const finding = losses.length === 0 ? "no survey" : (summariseLosses(losses) ?? "nothing lost");
    return [`\`${command}\``, finding, decide(true), best(false), best(true)];
  });
}
