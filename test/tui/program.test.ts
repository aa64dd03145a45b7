import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { CLI, sandbox } from "../support/sandbox.ts";
import { startServe } from "../support/serve.ts";
import { holdCall, scratchStore } from "../support/store.ts";
import { isRunning, loadToolRules, RECORDING_SERVER, textOf, wrapRecorder } from "../support/wire.ts";
import { inTerminal } from "./pty.ts";

const hasPty = spawnSync("python3", ["-c", "import pty, termios"]).status === 0;

function startUi(box, args = [], env = {}) {
  const terminal = inTerminal([process.execPath, CLI, "ui", ...args], {
    env: { ...box.env, ...env },
    cwd: box.workspace,
  });
  onTestFinished(terminal.hangUp);
  return terminal;
}

/** Presses the key once its entry in the key bar has lit up. */
async function answer(ui, id, key) {
  await ui.shows(`#${id} `);
  const { screen } = ui;
  await expect.poll(() => screen.raw.slice(screen.raw.indexOf(`#${id} `))).toContain("\x1b[36my");
  ui.type(key);
}

test("without a terminal, ui says what to use instead", async () => {
  const { code, stdout, stderr } = await sandbox().run(["ui"]);
  expect([code, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/needs a terminal\nhelp: .*`autospec pending`, `approve ID`/);
});

describe.skipIf(!hasPty)("in a pseudo-terminal", () => {
  test("y lets a held call reach its server and n does not, also where CI is set", async () => {
    const box = sandbox({ CI: "true", NO_COLOR: "" });
    await loadToolRules(box);
    const ui = startUi(box);
    await ui.shows("No call is waiting");
    const proxy = wrapRecorder(box);

    const first = proxy.call("user_inspection", { order: "first" });
    await answer(ui, 1, "y");
    expect(textOf(await first)).toBe("recorded");
    await ui.shows("No call is waiting");
    const second = proxy.call("user_inspection", { order: "second" });
    await ui.shows("second");
    await answer(ui, 2, "n");
    expect((await second).result.isError).toBe(true);
    expect(proxy.ran().map((call) => call.arguments.order)).toEqual(["first"]);

    await ui.shows("Denied #2");
    expect(ui.screen.rows).toHaveLength(24);
    ui.type("q");
    expect(await ui.ended).toEqual({ code: 0, restored: true });
    expect(ui.screen.raw.endsWith("\x1b[?25h\x1b[?1049l")).toBe(true);
  });

  test("--url reviews through a server, with a token that it must accept", async () => {
    const [server, laptop] = [sandbox(), sandbox()];
    const store = await scratchStore(server.guardHome);
    await holdCall(store);
    const token = (await server.output("token", "add", "ben", "--role", "reviewer")).trim();
    const { url } = await startServe(server, ["--", process.execPath, RECORDING_SERVER, join(server.home, "record")]);
    const refused = await laptop.run(["ui", "--url", url], { env: { AUTOSPEC_TOKEN: "wrong" } });
    expect([refused.code, refused.stderr]).toEqual([2, expect.not.stringContaining("needs a terminal")]);
    const ui = startUi(laptop, ["--url", url], { AUTOSPEC_TOKEN: token, NO_COLOR: "" });
    await answer(ui, 1, "y");
    await ui.shows("Approved #1");
    expect((await store.calls.get(1)).answer.by).toBe("ben");
    ui.type("q");
    expect(await ui.ended).toEqual({ code: 0, restored: true });
  });

  test("TERM restores the terminal too", async () => {
    const ui = startUi(sandbox());
    await ui.shows("No call is waiting");
    process.kill(ui.pid(), "SIGTERM");
    expect((await ui.ended).restored).toBe(true);
    expect(ui.screen.raw.endsWith("\x1b[?25h\x1b[?1049l")).toBe(true);
  });

  test("the UI ends when its terminal is closed", async () => {
    const ui = startUi(sandbox());
    await ui.shows("No call is waiting");
    ui.hangUp();
    await expect.poll(() => isRunning(ui.pid())).toBe(false);
  });
});
