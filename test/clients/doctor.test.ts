import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, projectFile } from "../support/sandbox.ts";
import { isRunning } from "../support/wire.ts";
import { clientBox, FILE_SERVER, read } from "./support.ts";

const node = (...args) => ({ command: process.execPath, args });
const containing = (text) => expect.stringContaining(text);

async function doctor(box, ...flags) {
  const { code, stdout } = await box.run(["doctor", "--json", ...flags]);
  const { ok, findings } = JSON.parse(stdout);
  expect(code).toBe(ok ? 0 : 1);
  for (const finding of findings) if (finding.status !== "ok") expect(finding.help).toBeTruthy();
  return { ok, ...Object.fromEntries(findings.map((finding) => [finding.server ?? finding.check, finding])) };
}

test("it names unguarded servers and a missing hook, and after init lists the tools of both eras", async () => {
  const box = clientBox();
  const mcpServers = {
    files: node(FILE_SERVER, "${NO_SUCH_VARIABLE:-.}"),
    modern: node(projectFile("test/clients/stateless-server.js")),
  };
  box.configure("claude-code", { mcpServers });
  const unguarded = { status: "warning", help: containing("autospec init --client claude-code") };
  expect(await doctor(box)).toMatchObject({ ok: true, files: unguarded, modern: unguarded, hook: unguarded });

  await box.output("init", "--yes");
  const fine = { status: "ok" };
  expect(await doctor(box)).toMatchObject({
    ok: true,
    config: fine,
    store: fine,
    rules: fine,
    hook: fine,
    files: { ...fine, tools: expect.arrayContaining(["read_text_file"]) },
    modern: { ...fine, tools: ["first", "second"] },
  });
  expect(await box.lines("log")).toEqual([]);
});

test("it says why a wrapped server does not start", async () => {
  const box = clientBox();
  const servers = {
    crashes: node("-e", "console.error('API_KEY is not set'); process.exit(3)"),
    absent: { command: "no-such-program" },
    prompted: { command: "db-mcp", env: { KEY: "${input:key}" } },
    stale: { command: join(box.home, "old/node"), args: [CLI, "wrap", "--", "db-mcp"] },
  };
  const file = box.configure("vscode", { servers });
  await box.output("init", "--yes");
  writeFileSync(file, JSON.stringify({ servers: { ...JSON.parse(read(file)).servers, stale: servers.stale } }));
  expect(await doctor(box)).toMatchObject({
    ok: false,
    crashes: { status: "error", message: containing("API_KEY is not set") },
    absent: { status: "error", message: containing("no-such-program") },
    prompted: { status: "ok", message: containing("${input:key}") },
    stale: { status: "error", message: containing("is gone"), help: containing("autospec init") },
  });
});

test("it gives up on a silent server and leaves nothing running", async () => {
  const box = clientBox();
  const pidFile = join(box.home, "pid");
  box.configure("cursor", {
    mcpServers: {
      silent: node("-e", "fs.writeFileSync(process.argv[1], `${process.pid}`); setInterval(() => {}, 1e3)", pidFile),
    },
  });
  await box.output("init", "--yes");
  expect((await doctor(box, "--timeout", "5")).silent).toMatchObject({
    status: "error",
    message: containing("within 5 s"),
  });
  await expect.poll(() => isRunning(Number(read(pidFile)))).toBe(false);
});

test("a broken config and client file are each reported, and the other checks still run", async () => {
  const box = clientBox();
  box.write(".autospec/config.yaml", "\nshadwo: true");
  box.configure("codex", "[mcp_servers.a\n");
  const { code, stdout } = await box.run(["doctor"]);
  expect(code).toBe(1);
  expect(stdout).toMatch(/error +config: .*config.yaml:2:1: .*\n +help: did you mean `shadow`\?/);
  expect(stdout).toMatch(/ok +store: SQLite/);
  expect(stdout).toMatch(/config.toml:1:\d+: not valid TOML/);
});

test("it reports a store that cannot be opened", async () => {
  const box = clientBox();
  box.write(".autospec", "a file, not a folder");
  expect(await doctor(box)).toMatchObject({ ok: false, store: { status: "error" } });
});

test("it reports rules whose predicate has gone", async () => {
  const box = clientBox();
  box.write(
    ".autospec/mine.mjs",
    'export default { name: "mine", meaning: "Never", scope: "effect", test: () => false };',
  );
  box.write(".autospec/config.yaml", "predicates: [mine.mjs]");
  await box.output("rules", "load", box.write("rules.ar", "rule @a trigger before_action check mine enforce skip end"));
  box.write(".autospec/config.yaml", "");
  expect((await doctor(box)).rules).toMatchObject({ status: "error", message: containing("`mine`") });
});

test.runIf(process.platform !== "win32")(
  "it reports an entry whose own installation cannot open the store",
  async () => {
    const box = clientBox();
    const script = `#!/bin/sh\n[ "$1" = wrap ] && exec "${process.execPath}" "${CLI}" "$@"\necho "built for another Node" >&2; exit 1`;
    const command = box.write("bin/autospec", script);
    chmodSync(command, 0o755);
    box.configure("cursor", {
      mcpServers: { files: { command, args: ["wrap", "--", process.execPath, FILE_SERVER, "."] } },
    });
    expect((await doctor(box)).files).toMatchObject({ status: "error", message: containing("built for another Node") });
  },
);
