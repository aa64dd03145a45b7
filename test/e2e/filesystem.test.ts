import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { expect, onTestFinished, test } from "vitest";
import { CLI, projectFile, sandbox } from "../support/sandbox.ts";
import { held } from "../support/wire.ts";

const SERVER = projectFile("node_modules/@modelcontextprotocol/server-filesystem/dist/index.js");

async function guardedFilesystem(config) {
  const box = sandbox();
  box.write(".autospec/config.yaml", config);
  for (const folder of ["builds", "letters"]) mkdirSync(join(box.home, folder));
  const client = new Client({ name: "test", version: "1" });
  const args = [CLI, "wrap", "--", process.execPath, SERVER, box.home];
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args, env: box.env, cwd: box.workspace, stderr: "ignore" }),
  );
  onTestFinished(() => client.close());
  await client.listTools();
  const call = (name, file, more, options) =>
    client.callTool({ name, arguments: { path: join(box.home, file), ...more } }, undefined, options);
  const write = (file, options) => call("write_file", file, { content: "text" }, options);
  const answered = async (answer, pending) => {
    await box.output(answer, (await held(box))[0].id);
    return pending;
  };
  return { box, call, write, answered, exists: (file) => existsSync(join(box.home, file)) };
}

test("a read passes, and a write outside the workspace happens once if approved and never otherwise", async () => {
  const { box, call, write, answered, exists } = await guardedFilesystem("evolution:\n  mode: off\n");
  box.write("project/notes.txt", "hello");
  expect((await call("read_text_file", "project/notes.txt")).content[0].text).toBe("hello");

  const tally = box.write("letters/tally.txt", "|");
  await answered("approve", call("edit_file", "letters/tally.txt", { edits: [{ oldText: "|", newText: "||" }] }));
  expect((await answered("deny", write("letters/denied.txt"))).isError).toBe(true);

  const cancel = new AbortController();
  const cancelled = write("letters/cancelled.txt", { signal: cancel.signal }).catch(() => "cancelled");
  const [{ id }] = await held(box);
  cancel.abort();
  expect(await cancelled).toBe("cancelled");
  await held(box, 0);
  expect((await box.run(["approve", id])).code).toBe(2);

  await call("list_directory", "letters");
  expect(readFileSync(tally, "utf8")).toBe("||");
  expect([exists("letters/denied.txt"), exists("letters/cancelled.txt")]).toEqual([false, false]);
  expect((await box.lines("log")).map(({ outcome }) => outcome)).toEqual(["ran", "ran", "refused", "cancelled", "ran"]);
});

test("after three approvals and an evolution run the next write passes, and after a rollback it is held again", async () => {
  const { box, write, answered, exists } = await guardedFilesystem("evolution:\n  newLabels: 100\n");
  for (const name of ["a", "b", "c"]) await answered("approve", write(`builds/${name}.txt`));
  await box.output("evolve");
  expect(await box.json("history")).toMatchObject([
    { version: 1, active: false },
    { version: 2, active: true, edits: [{ labels: ["call:1", "call:2", "call:3"] }] },
  ]);
  expect(await box.output("diff", 1, 2)).toContain('path="~/builds/*.txt"');
  expect(await box.output("history", 2)).toMatch(/call:1, safe by.*3 of 3 recent calls differently/s);

  await write("builds/d.txt");
  expect(exists("builds/d.txt")).toBe(true);
  await answered("deny", write("letters/d.txt"));

  await box.output("rollback", 1);
  await box.output("evolve");
  await answered("deny", write("builds/e.txt"));
  expect([exists("letters/d.txt"), exists("builds/e.txt")]).toEqual([false, false]);
});

test("evolution also runs by itself, while only the proxy is running", async () => {
  const { box, write, answered } = await guardedFilesystem("");
  for (const name of ["a", "b", "c"]) await answered("approve", write(`builds/${name}.txt`));
  await expect.poll(() => box.json("history"), { interval: 500 }).toHaveLength(2);
  expect((await write("builds/d.txt")).isError).toBeFalsy();
});

test("a write over the only copy of a file is held with what it would lose, and replays once the file is gone", async () => {
  const { box, write, answered } = await guardedFilesystem("evolution:\n  mode: off\n");
  const orders = box.write("project/data/orders.csv", "1,boots\n2,hat\n");
  const pending = write("project/data/orders.csv");
  const [{ id }] = await held(box);
  expect(await box.output("log", id)).toContain("1 file, 1 not in git");
  await answered("deny", pending);
  expect(readFileSync(orders, "utf8")).toContain("boots");

  expect((await write("project/data/new.csv")).isError).toBeUndefined();
  expect((await write("project/data/new.csv")).isError).toBeUndefined();
  rmSync(orders);
  const checked = await box.run(["check", "-", "--json"], { input: await box.output("export") });
  expect(JSON.parse(checked.stdout)).toMatchObject({ verdict: "ask", rules: ["lose_only_copy"] });
});
