import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, parse } from "node:path";
import type { HookedClient } from "../../src/clients/client.ts";
import { CLIENTS } from "../../src/clients/clients.ts";
import { clientNamed, entriesOf } from "../../src/clients/locate.ts";
import { installedHooks } from "../../src/clients/setup/hook-settings.ts";
import { readSettings } from "../../src/clients/setup/settings-file.ts";
import { projectFile, sandbox } from "../support/sandbox.ts";

export const FILE_SERVER = projectFile("node_modules/@modelcontextprotocol/server-filesystem/dist/index.js");

/** A realistic file of a client, whose server `files` really starts. */
export function fixture(client) {
  const folder = projectFile("test/fixtures/clients");
  const name = readdirSync(folder).find((file) => parse(file).name === client);
  if (!name) throw new Error(`${folder} has no file for ${client}`);
  const text = read(join(folder, name));
  const portable = (path) => path.replaceAll("\\", "/");
  return text.replace("NODE", portable(process.execPath)).replace("FILE_SERVER", portable(FILE_SERVER));
}

/** A sandbox in which no variable leads `init` to the developer's own client files. */
export function clientBox() {
  const elsewhere = [
    "CLAUDE_CONFIG_DIR",
    "CODEX_HOME",
    "GEMINI_CLI_HOME",
    "XDG_CONFIG_HOME",
    "APPDATA",
    "LOCALAPPDATA",
    "COPILOT_HOME",
    // The tests may themselves be run by an agent, or in CI.
    "CLAUDE_CODE_SESSION_ATTENDED",
    "CLAUDE_CODE_ENTRYPOINT",
    "CLAUDE_PROJECT_DIR",
    "COPILOT_PROJECT_DIR",
  ];
  const box = sandbox(Object.fromEntries(elsewhere.map((name) => [name, undefined])));
  const appData = join(
    box.home,
    { darwin: "Library/Application Support", win32: "AppData/Roaming" }[process.platform] ?? ".config",
  );
  const folders = { home: box.home, appData, project: box.workspace, env: {} };
  return {
    ...box,
    folders,
    /** Writes a client's own file, and gives its path. */
    configure(client, content = fixture(client)) {
      const [file] = clientNamed(client).userFiles(folders);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(
        file,
        typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content, null, 2),
      );
      return file;
    },
  };
}

export const read = (file) => readFileSync(file, "utf8");
export const parsed = (file) => readSettings(file).document;

export function serversIn(file) {
  const document = parsed(file);
  const entries = CLIENTS.flatMap((client) => entriesOf(document, { ...client, sections: [client.sections[0]] }));
  return Object.fromEntries(entries.map(({ name, fields }) => [name, fields]));
}

/** Installs a client's hooks with `init`, and gives a function that runs an event's line as the client would. */
export async function installedHook(box, name, ...options) {
  await box.output("init", "--yes", "--client", name, ...options);
  const client = clientNamed(name) as HookedClient;
  const hooks = installedHooks(parsed(client.hooks.files(box.folders)[0]), client);
  return (event, input, env = {}) =>
    runProgram(["/bin/sh", "-c", hooks.find((hook) => hook.event === event).line], input, box, env);
}

export function runProgram([program, ...args]: string[], input, box, env = {}) {
  return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
    const options = { env: { ...box.env, ...env }, cwd: box.workspace };
    const child = execFile(program, args, options, (_error, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout, stderr }),
    );
    child.stdin.on("error", () => {}).end(JSON.stringify(input));
  });
}

/** The log's calls, oldest first. */
export async function loggedCalls(box) {
  return (await box.lines("log")).sort((one, other) => one.id - other.id);
}
