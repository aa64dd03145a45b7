import { execFile, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const projectFile = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const CLI = projectFile("dist/autospec.cjs");

export const jsonLines = (text) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** A scratch home folder with a workspace in it, and the built program pointed at both. Removed after the test. */
export function sandbox(extraEnv = {}) {
  const home = realpathSync(mkdtempSync(join(tmpdir(), "autospec-test-")));
  const workspace = join(home, "project");
  const guardHome = join(home, ".autospec");
  mkdirSync(workspace);
  const env = {
    ...process.env,
    HOME: home,
    USERPROFILE: home,
    AUTOSPEC_HOME: guardHome,
    AUTOSPEC_DESKTOP: "0",
    ...extraEnv,
  };
  const children = [];
  onTestFinished(() => {
    for (const child of children) child.kill("SIGKILL");
    rmSync(home, { recursive: true, force: true, maxRetries: 10 });
  });

  /** Runs a command to its end. */
  const run = (args, { input = "", env: more = {} } = {}) =>
    new Promise((resolve) => {
      const options = { env: { ...env, ...more }, cwd: workspace, maxBuffer: 1 << 28 };
      const child = execFile(process.execPath, [CLI, ...args.map(String)], options, (_error, stdout, stderr) =>
        resolve({ code: child.exitCode, stdout, stderr }),
      );
      child.stdin.on("error", () => {}).end(input);
    });

  /** Runs a command that must succeed, and gives its stdout. */
  const output = async (...args) => {
    const { code, stdout, stderr } = await run(args);
    if (code !== 0) throw new Error(`autospec ${args.join(" ")} exited with ${code}: ${stderr}`);
    return stdout;
  };

  return {
    home,
    workspace,
    guardHome,
    env,
    run,
    output,
    json: async (...args) => JSON.parse(await output(...args, "--json")),
    lines: async (...args) => jsonLines(await output(...args, "--json")),
    /** Starts a long-running command. */
    start(args, more = {}) {
      const child = spawn(process.execPath, [CLI, ...args.map(String)], { env: { ...env, ...more }, cwd: workspace });
      children.push(child);
      return child;
    },
    /** Writes a file under the home folder, and gives its path. */
    write(name, content) {
      const path = join(home, name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
      return path;
    },
  };
}
