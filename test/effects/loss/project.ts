import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describeEffect } from "../../../src/effects/describe.ts";
import { readCall } from "../../../src/effects/read.ts";
import { RecordingWorld } from "../../../src/judge/context.ts";
import { lookAtDisk } from "../../../src/judge/disk.ts";
import { DiskSurvey } from "../../../src/judge/survey/survey.ts";
import { judgeReadings, readingsBefore } from "../../../src/judge/traces.ts";
import { judge, rules } from "../../support/default-rules.ts";

/** No test may depend on how busy the machine is. */
const UNHURRIED = { files: 5000, ms: 60_000 };
/** Longer than a tick of the clock that files get their times from. */
const TICK_MS = 25;

/** A real repository in a scratch home folder. The calls that tests judge in it never run. */
export function makeProject(committed) {
  const home = realpathSync(mkdtempSync(join(tmpdir(), "autospec-loss-")));
  const root = join(home, "shop");
  const env = { PATH: process.env.PATH, HOME: home, GIT_CONFIG_NOSYSTEM: "1" };
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
  const git = (...args) => execFileSync("git", [...identity, ...args], { cwd: root, env, stdio: "pipe" }).toString();
  const write = (files) => {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), text);
    }
  };
  const commit = (files) => {
    write(files);
    git("add", ...Object.keys(files));
    git("commit", "-m", "Work");
  };
  mkdirSync(root);
  if (committed) {
    git("init", "-b", "main");
    commit(committed);
  }
  const session = (options) => startSession({ workspace: root, home, ...options });
  return { home, root, git, write, commit, session, remove: () => rmSync(home, { recursive: true, force: true }) };
}

/** Gives a function that judges the session's next call: a shell command, or a tool with its arguments. */
async function startSession({ workspace, home, limits = UNHURRIED }) {
  const place = { workspace: [workspace], cwd: workspace, home, guardPaths: [] };
  const notes = new Map();
  await sleep(TICK_MS);
  const startedAt = Date.now();
  await sleep(TICK_MS);
  return (commandOrTool, args) => {
    const call = { server: "", tool: args ? commandOrTool : "Bash", arguments: args ?? { command: commandOrTool } };
    const survey = new DiskSurvey(place, startedAt, limits);
    const world = new RecordingWorld({
      place,
      mappings: [],
      salt: "",
      notes,
      disk: lookAtDisk,
      callsLastMinute: 1,
      survey,
    });
    const read = readCall(call, world);
    const { verdict, firings } = judgeReadings(rules, readingsBefore(call, read.effects, world), judge);
    const context = JSON.parse(JSON.stringify(world.context(new Map())));
    for (const [key, value] of verdict === "allow" ? read.notes : []) notes.set(key, value);
    const told = read.effects.map((effect) => describeEffect(effect, home)).join("; ");
    return { verdict, rules: firings.map((firing) => firing.rule), told, event: { ...call, context } };
  };
}
