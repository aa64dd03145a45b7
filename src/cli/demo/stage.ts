import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { programFile } from "../../base/package-files.ts";
import { SHELL_TOOL, startPretendShell } from "./pretend-shell.ts";

/** The demo's user may take their time, and evolution runs when the story says so. */
const HOLD_SECONDS = 3600;

const FILES: Readonly<Record<string, string>> = {
  "project/README.md": "# Orchard\nCounts the apples.\n",
  "Documents/taxes.txt": "Years of careful records.\n",
  ".autospec/config.yaml": `hold:\n  seconds: ${HOLD_SECONDS}\nevolution:\n  newLabels: 1000\n`,
};

/**
 * Makes a scratch home folder, removed at exit, and moves this process into it. The store, the proxy and evolution
 * all follow the environment, so nothing of the user's own is touched.
 */
export function enterScratchHome(): string {
  const home = realpathSync(mkdtempSync(join(tmpdir(), "autospec-demo-")));
  process.on("exit", () => rmSync(home, { recursive: true, force: true, maxRetries: 5 }));
  for (const [name, content] of Object.entries(FILES)) {
    mkdirSync(dirname(join(home, name)), { recursive: true, mode: 0o700 });
    writeFileSync(join(home, name), content);
  }
  Object.assign(process.env, { HOME: home, USERPROFILE: home, AUTOSPEC_HOME: join(home, ".autospec") });
  for (const name of ["AUTOSPEC_STORE", "AUTOSPEC_SESSION", "CLAUDE_PROJECT_DIR"]) delete process.env[name];
  return home;
}

export interface Agent {
  /** Whether the server carried the call out. */
  call(tool: string, args: Record<string, string>): Promise<boolean>;
  close(): Promise<void>;
}

/** SDK clients that reach the real filesystem server and a pretend shell, each through the real proxy. */
export async function startAgent(home: string): Promise<Agent> {
  const filesystem = createRequire(import.meta.url).resolve("@modelcontextprotocol/server-filesystem/dist/index.js");
  const [files, shell] = await Promise.all([
    connect(home, ["--name", "files", "--", process.execPath, filesystem, home]),
    connect(home, ["--name", "shell", "--url", await startPretendShell()]),
  ]);
  return {
    async call(name, args) {
      const client = name === SHELL_TOOL ? shell : files;
      const result = await client.callTool({ name, arguments: args }, undefined, {
        timeout: (HOLD_SECONDS + 60) * 1000,
      });
      return result.isError !== true;
    },
    async close() {
      await Promise.all([files.close(), shell.close()]);
    },
  };
}

async function connect(home: string, wrapArguments: readonly string[]): Promise<Client> {
  const client = new Client({ name: "demo-agent", version: "1.0.0" });
  const transport = new StdioClientTransport({
    command: process.execPath,
    args: [programFile(), "wrap", ...wrapArguments],
    env: { ...process.env, NO_PROXY: "*", no_proxy: "*" },
    cwd: join(home, "project"),
    stderr: "ignore",
  });
  await client.connect(transport);
  await client.listTools();
  return client;
}
