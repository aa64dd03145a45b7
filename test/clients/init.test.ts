import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { CLIENTS } from "../../src/clients/clients.ts";
import { readWrapCommand } from "../../src/clients/command-line.ts";
import { entriesOf, findFiles } from "../../src/clients/locate.ts";
import { CLI } from "../support/sandbox.ts";
import { request, wire } from "../support/wire.ts";
import { clientBox, fixture, parsed, read, serversIn } from "./support.ts";

const posix = process.platform !== "win32";
const comments = (text) => text.match(/(?<=^|\s)(\/\/|\/\*|#) [^\r\n]*/g) ?? [];

/** Starts an entry as a desktop app would: with no PATH to speak of, and none of our variables. */
async function start(box, { command, args, env }) {
  const child = spawn(command, args, { cwd: box.workspace, env: { PATH: "", HOME: box.home, ...env } });
  onTestFinished(() => child.kill());
  const client = wire(child);
  await client.ask("initialize", {
    protocolVersion: "2025-11-25",
    capabilities: {},
    clientInfo: { name: "test", version: "1" },
  });
  client.send(request(undefined, "notifications/initialized"));
  return client;
}

describe.each(CLIENTS)("$title", (client) => {
  test("init guards every server, they start with a bare PATH, and --undo restores each byte", async () => {
    const box = clientBox();
    const file = box.configure(client.name);
    const shown = await box.output("init", "--yes", "--no-hook");
    const wrapped = read(file);
    expect(shown).toContain("wrap --name files -- ");
    expect(shown).not.toContain("s3cret");
    expect(comments(wrapped).sort()).toEqual(comments(fixture(client.name)).sort());
    for (const { fields } of entriesOf(parsed(file), client)) {
      expect(readWrapCommand(fields).launcher).toEqual([process.execPath, CLI]);
      expect(fields.args.join(" ")).not.toContain("s3cret");
    }

    const server = await start(box, serversIn(file).files);
    expect((await server.call("list_allowed_directories")).result.content[0].text).toContain(box.workspace);
    expect(await box.lines("log")).toMatchObject([{ server: "files", tool: "list_allowed_directories" }]);

    expect(await box.json("init", "--yes", "--no-hook")).toMatchObject([{ state: "unchanged" }]);
    expect(read(file)).toBe(wrapped);
    await box.output("init", "--undo", "--yes");
    expect(read(file)).toBe(fixture(client.name));
  });
});

describe("init", () => {
  test("only shows the change without a terminal and without --yes", async () => {
    const box = clientBox();
    const file = box.configure("cursor");
    const { code, stdout, stderr } = await box.run(["init"], { input: "y\n" });
    expect(stdout).toContain("- clock-mcp\n");
    expect(stderr).toContain("add --yes");
    expect([code, read(file), existsSync(box.guardHome)]).toEqual([0, fixture("cursor"), false]);
  });

  test("--client leaves the other clients alone, and suggests a name for a slip", async () => {
    const box = clientBox();
    const [cursor, gemini] = [box.configure("cursor"), box.configure("gemini")];
    await box.output("init", "--client", "gemini-cli", "--yes");
    expect(read(cursor)).toBe(fixture("cursor"));
    expect(read(gemini)).toContain('"wrap"');
    expect(await box.run(["init", "--client", "curser"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("`cursor`?"),
    });
  });

  test.runIf(posix)("keeps a link and the file's mode, and keeps a private backup", async () => {
    const box = clientBox();
    const real = box.write("dotfiles/mcp.json", fixture("cursor"));
    chmodSync(real, 0o640);
    mkdirSync(join(box.workspace, ".cursor"));
    const link = join(box.workspace, ".cursor/mcp.json");
    symlinkSync(real, link);
    const [{ backup }] = await box.json("init", "--yes");
    expect(lstatSync(link).isSymbolicLink()).toBe(true);
    expect([read(real).includes('"wrap"'), statSync(real).mode & 0o777]).toEqual([true, 0o640]);
    expect([read(backup), statSync(backup).mode & 0o777]).toEqual([fixture("cursor"), 0o600]);
  });

  test.each([
    ["a byte-order mark and CRLF", (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["big-endian UTF-16", (text) => Buffer.from(text, "utf16le").swap16()],
  ])("keeps %s", async (_name, save) => {
    const box = clientBox();
    const files = ["vscode", "codex"].map((client) => box.configure(client));
    await box.output("init", "--yes");
    const expected = files.map((file) => save(read(file)));
    for (const client of ["vscode", "codex"]) box.configure(client, save(fixture(client)));
    await box.output("init", "--yes");
    expect(files.map((file) => readFileSync(file))).toEqual(expected);
  });

  test("leaves alone, with the reason, a file that it cannot read and servers that it cannot carry", async () => {
    const box = clientBox();
    const broken = box.configure("cursor", '{\n  "mcpServers": {\n    "a": { "command": "a" }\n    "b": {}\n');
    const odd = {
      socket: { type: "ws", url: "wss://example.com" },
      helper: { type: "http", url: "https://example.com", headersHelper: "print-headers" },
      line: { command: "npx -y some-server" },
      empty: {},
    };
    const file = box.configure("claude-code", { mcpServers: { ...odd, plain: { command: "plain" } } });
    const { code, stdout, stderr } = await box.run(["init", "--yes"]);
    expect(code).toBe(1);
    expect(stderr).toContain(`${broken}:4:5: not valid JSON: comma expected`);
    expect(stdout.match(/^ {2}\w+(?=: left unguarded: )/gm).map((name) => name.trim())).toEqual(Object.keys(odd));
    expect(serversIn(file)).toEqual({ ...odd, plain: expect.objectContaining({ command: process.execPath }) });
  });

  test.each([
    ["a link that leads nowhere", (file) => symlinkSync(`${file}.gone`, file), "no such file"],
    ["a folder", (file) => mkdirSync(file), "this is a folder"],
    ["a list of servers", (file) => writeFileSync(file, '{"mcpServers": [{"command": "a"}]}'), "`mcpServers` must be"],
  ])("exits with 1 on %s in the place of a client's file, as doctor does", async (_name, make, cause) => {
    const box = clientBox();
    const file = box.configure("claude-desktop");
    rmSync(file);
    make(file);
    const named = expect.stringContaining(`${file}: ${cause}`);
    expect(await box.run(["init", "--yes"])).toMatchObject({ code: 1, stderr: named });
    expect(await box.run(["doctor"])).toMatchObject({ code: 1, stdout: named });
  });

  test("mends an entry whose Node has gone, and leaves working hand-written ones", async () => {
    const box = clientBox();
    const tail = ["wrap", "--workspace", "/srv", "--", "db-mcp"];
    const byHand = {
      short: { command: "autospec", args: tail },
      npx: { command: "npx", args: ["-y", "autospec-guard", ...tail] },
    };
    const stale = { command: join(box.home, "node-18/bin/node"), args: [CLI, ...tail] };
    const file = box.configure("cursor", { mcpServers: { ...byHand, stale } });
    await box.output("init", "--yes");
    expect(serversIn(file)).toEqual({ ...byHand, stale: { command: process.execPath, args: [CLI, ...tail] } });
    await box.output("init", "--yes", "--undo");
    expect(Object.values(serversIn(file))).toEqual(Array(3).fill({ command: "db-mcp" }));
  });

  test("a wrapped remote server receives the entry's headers", async () => {
    const box = clientBox();
    const server = createServer().listen(0, "127.0.0.1");
    onTestFinished(() => server.close().closeAllConnections());
    await once(server, "listening");
    const url = `http://127.0.0.1:${server.address().port}/api`;
    const file = box.configure("cursor", { mcpServers: { docs: { url, headers: { "X-Api-Key": "a $b ${c}" } } } });
    await box.output("init", "--yes");
    void start(box, serversIn(file).docs);
    const [{ headers }] = await once(server, "request");
    expect(headers["x-api-key"]).toBe("a $b ${c}");
  });

  test("finds the files of a Windows Store build and of editor profiles", () => {
    const box = clientBox();
    const files = [
      "local/Packages/Claude_x7/LocalCache/Roaming/Claude/claude_desktop_config.json",
      "roaming/Code/User/profiles/4a/mcp.json",
    ];
    const paths = files.map((file) => box.write(file, "{}"));
    const folders = {
      ...box.folders,
      appData: join(box.home, "roaming"),
      env: { LOCALAPPDATA: join(box.home, "local") },
    };
    expect(findFiles(CLIENTS, folders).map(({ file }) => file)).toEqual(paths);
  });
});

describe("--undo", () => {
  test("keeps what the user has edited since", async () => {
    const box = clientBox();
    const file = box.configure("vscode");
    await box.output("init", "--yes");
    const edit = (text) =>
      text
        .replace('".", // its root', '".", // its root\n\t\t\t\t"/srv",')
        .replace("// Servers for", "// My servers for");
    writeFileSync(file, edit(read(file)));
    await box.output("init", "--undo", "--yes");
    expect(read(file)).toBe(edit(fixture("vscode")));
  });

  test("keeps an edit to the very lines that init wrote", async () => {
    const box = clientBox();
    const file = box.configure("claude-code");
    await box.output("init", "--yes");
    const edit = (text) =>
      text.replace("Bearer s3cret", "Bearer renewed").replace("example.com/stream", "example.org/stream");
    writeFileSync(file, edit(read(file)));
    await box.output("init", "--undo", "--yes");
    expect(parsed(file)).toEqual(JSON.parse(edit(fixture("claude-code"))));
    expect(read(file)).toContain("1766300000123456789");
  });

  test("unwraps entries that the user has put in shadow mode", async () => {
    const box = clientBox();
    const wrapped = (...args) => ({ command: "autospec", args: ["wrap", "--shadow", ...args] });
    const url = "https://example.com/mcp";
    const mcpServers = { local: wrapped("--name", "local", "--", "npx", "tool"), remote: wrapped("--url", url) };
    const file = box.configure("cursor", { mcpServers });
    await box.output("init", "--undo", "--yes");
    expect(serversIn(file)).toEqual({ local: { command: "npx", args: ["tool"] }, remote: { url } });
  });

  test("works without the backups", async () => {
    const box = clientBox();
    const files = ["cursor", "vscode", "codex", "windsurf"].map((client) => box.configure(client));
    const state = () => files.map((file) => [parsed(file), comments(read(file)).sort()]);
    const before = state();
    await box.output("init", "--yes");
    rmSync(box.guardHome, { recursive: true });
    await box.output("init", "--undo", "--yes");
    expect(state()).toEqual(before);
  });
});

describe("installing the hook", () => {
  const own = { matcher: "Bash", hooks: [{ type: "command", command: "lint-command" }] };
  const settings = `${JSON.stringify({ model: "opus", hooks: { PreToolUse: [own] } }, null, 2)}\n`;

  test("adds it once beside the user's hooks, and --undo takes out only it", async () => {
    const box = clientBox();
    const file = box.write(".claude/settings.json", settings);
    for (let time = 0; time < 2; time++) await box.output("init", "--yes");
    const ours = {
      matcher: "*",
      hooks: [{ type: "command", command: expect.stringMatching(/ hook \|\| exit 2$/), timeout: 600 }],
    };
    expect(JSON.parse(read(file))).toEqual({
      model: "opus",
      hooks: {
        PreToolUse: [own, ours],
        PostToolUse: [ours],
        PostToolUseFailure: [ours],
        PermissionRequest: [{ ...ours, hooks: [{ ...ours.hooks[0], async: true }] }],
      },
    });
    expect(read(file)).toBe(`${JSON.stringify(parsed(file), null, 2)}\n`);
    await box.output("init", "--undo", "--yes");
    expect(read(file)).toBe(settings);
  });

  test("is offered only to those who use Claude Code, and --undo removes a file that init made", async () => {
    const box = clientBox();
    const file = join(box.home, ".claude/settings.json");
    await box.output("init", "--yes");
    expect(existsSync(file)).toBe(false);
    await box.output("init", "--yes", "--client", "claude-code");
    expect(Object.keys(JSON.parse(read(file)).hooks)).toContain("PreToolUse");
    await box.output("init", "--undo", "--yes");
    expect(existsSync(file)).toBe(false);
  });

  test.runIf(posix)("a hook whose Node has gone denies, until init mends it", async () => {
    const box = clientBox();
    const file = box.write(".claude/settings.json", "{}");
    await box.output("init", "--yes");
    const working = read(file);
    const exitCode = async () => {
      const child = spawn("/bin/sh", ["-c", parsed(file).hooks.PreToolUse[0].hooks[0].command], {
        env: { PATH: "", HOME: box.home },
      });
      child.stdin
        .on("error", () => {})
        .end(JSON.stringify({ tool_name: "Bash", tool_input: { command: "ls" }, cwd: box.workspace }));
      return (await once(child, "exit"))[0];
    };
    writeFileSync(file, working.replaceAll(process.execPath, "'/gone with the upgrade/node'"));
    expect(await exitCode()).toBe(2);
    await box.output("init", "--yes");
    expect([read(file), await exitCode()]).toEqual([working, 0]);
  });
});
