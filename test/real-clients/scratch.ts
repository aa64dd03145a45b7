import { execFile, execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../../dist/autospec.cjs", import.meta.url));
const PATIENCE_MS = 180_000;

/** A scratch home folder with a project, in which one real client talks to the scripted model at `url`. */
export function scratchHome(client, folder, url) {
  const home = mkdtempSync(join(tmpdir(), "autospec-client-"));
  const project = join(home, "app");
  mkdirSync(project);
  const write = (name, content) => {
    const path = join(home, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, typeof content === "string" ? content : JSON.stringify(content, null, 2));
    return path;
  };
  const own = client.prepare({ project, write }, url);
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    SHELL: "/bin/bash",
    LANG: "C.UTF-8",
    AUTOSPEC_DESKTOP: "0",
    ...own,
  };
  const program = client.program(join(folder, "node_modules"));
  const run = ([command, ...args]: string[]) =>
    new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
      const child = execFile(command, args, { env, cwd: project, timeout: PATIENCE_MS }, (_error, stdout, stderr) =>
        resolve({ code: child.exitCode, stdout, stderr }),
      );
      child.stdin.end();
    });
  const sockets: string[] = [];
  const openTerminal = (words) => {
    const socket = join(home, `tmux-${sockets.length}`);
    const tmux = (...args) => execFileSync("tmux", ["-S", socket, ...args], { env, cwd: project, encoding: "utf8" });
    sockets.push(socket);
    tmux("new-session", "-d", "-x", "160", "-y", "60", "env", ...words);
    const screen = () => tmux("capture-pane", "-p");
    return {
      screen,
      shows: (pattern) =>
        until(
          () => pattern.test(screen()),
          () => `${pattern} on this screen:\n${screen()}`,
        ),
      /** Clients take keys that come at once for a paste, or for a slip. */
      async press(...keys) {
        for (const key of keys) await sleep(1000).then(() => tmux("send-keys", key));
      },
    };
  };

  return {
    home,
    project,
    write,
    amend: (name, more) => write(name, { ...JSON.parse(readFileSync(join(home, name), "utf8")), ...more }),
    /** Runs one of the guard's commands, which must succeed, and gives its stdout. */
    async guard(...args) {
      const { code, stdout, stderr } = await run([process.execPath, CLI, ...args.map(String)]);
      if (code !== 0) throw new Error(`autospec ${args.join(" ")} exited with ${code}: ${stdout}${stderr}`);
      return stdout;
    },
    async log() {
      const lines = (await this.guard("log", "--json")).split("\n").filter(Boolean);
      return lines.map((line) => JSON.parse(line)).sort((one, other) => one.id - other.id);
    },
    async headless(args = client.headless) {
      const { stdout, stderr } = await run([...program, ...args]);
      return stdout + stderr;
    },
    /** Starts the client in a terminal. */
    terminal: (...args) => openTerminal([...program, ...args]),
    openUi: () => openTerminal([process.execPath, CLI, "ui"]).shows(/Approvals/),
    async remove() {
      for (const socket of sockets) spawnSync("tmux", ["-S", socket, "kill-server"]);
      if (client.stop) await run([...program, ...client.stop]);
      // A client goes on writing for a moment after its terminal has closed.
      await sleep(2000);
      rmSync(home, { recursive: true, force: true, maxRetries: 10 });
    },
  };
}

/** Gives the first true value of `look`. */
export async function until(look, describe) {
  for (const end = Date.now() + PATIENCE_MS / 2; Date.now() < end; await sleep(250)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`waited in vain for ${describe()}`);
}
