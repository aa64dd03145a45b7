import { readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { DEFAULT_CONFIG } from "../../src/config/config.ts";
import { loadConfig } from "../../src/config/load.ts";
import { configSchema } from "../../src/config/schema.ts";
import { projectFile, sandbox } from "../support/sandbox.ts";

function load(content, box = sandbox()) {
  box.write(".autospec/config.yaml", content);
  return loadConfig(box.guardHome);
}

/** The names of all keys that a JSON schema declares, at any depth. */
const declaredKeys = (schema) =>
  typeof schema !== "object" || schema === null
    ? []
    : [...Object.keys(schema.properties ?? {}), ...Object.values(schema).flatMap(declaredKeys)];

describe("the example config", () => {
  const example = readFileSync(projectFile("config/config.example.yaml"), "utf8");

  test("gives the defaults as it stands", async () => {
    expect(await load(example)).toEqual(DEFAULT_CONFIG);
  });

  test("shows every key once its examples are uncommented, and the manual lists them too", async () => {
    const [defaults, examples] = example.split(/^# The rest are examples.*$/m);
    const shown = JSON.stringify(await load(defaults + examples.replace(/^# /gm, "")));
    const manual = readFileSync(projectFile("docs/config.md"), "utf8");
    const keys = declaredKeys(z.toJSONSchema(configSchema, { io: "input" }));
    expect(keys).toContain("keyEnv");
    expect(keys.filter((key) => !shown.includes(`"${key}":`))).toEqual([]);
    expect(keys.filter((key) => !new RegExp(`[\`.]${key}[\`.[]`).test(manual))).toEqual([]);
  });
});

describe("loading", () => {
  test("without a file the defaults apply", async () => {
    expect(await loadConfig(sandbox().guardHome)).toEqual(DEFAULT_CONFIG);
  });

  test.each(["", "# nothing\n", "---\n", "hold:\n  # seconds: 5\nservers: ~\n"])(
    "%j gives the defaults",
    async (text) => {
      expect(await load(text)).toEqual(DEFAULT_CONFIG);
    },
  );

  test("a key replaces its default alone, and times may be fractions", async () => {
    expect((await load("hold: { seconds: 0.2 }")).hold).toEqual({ ...DEFAULT_CONFIG.hold, seconds: 0.2 });
  });

  test("a server's arguments and variables stay as they were typed", async () => {
    const { servers } = await load("servers:\n  db: { command: db, args: [1.10, 007, no], env: { DEBUG: true } }");
    expect(servers.db).toEqual({ command: "db", args: ["1.10", "007", "no"], env: { DEBUG: "true" } });
  });

  test("anchors and merges work", async () => {
    const { servers } = await load("servers:\n  a: &a { command: db }\n  b: { <<: *a, shadow: yes }");
    expect(servers.b).toEqual({ command: "db", shadow: true });
  });

  test("predicate paths start from the file or from ~", async () => {
    const box = sandbox();
    const { predicates } = await load("predicates: [mine.js, ~/team.js]", box);
    expect(predicates).toEqual([join(box.guardHome, "mine.js"), join(homedir(), "team.js")]);
  });

  const plain = "shadow: true\nevolution:\n  mode: review\n";
  test.each([
    ["a byte-order mark", `\ufeff${plain}`],
    ["UTF-16", Buffer.from(`\ufeff${plain}`, "utf16le")],
    ["CRLF", plain.replaceAll("\n", "\r\n")],
    ["no-break spaces", plain.replaceAll(" ", "\u00a0")],
    ["upper-case values", "shadow: TRUE\nevolution:\n  mode: Review"],
    ["JSON", '{"shadow": true, "evolution": {"mode": "review"}}'],
  ])("a file with %s reads like the plain one", async (_name, content) => {
    expect(await load(content)).toMatchObject({ shadow: true, evolution: { mode: "review" } });
  });
});

test.each([
  ["hold:\n  secnods: 5", ":2:3: `hold.secnods` is not a known key\nhelp: did you mean `seconds`?"],
  ["retention_days: 5", ":1:1: `retention_days` is not a known key\nhelp: did you mean `retentionDays`?"],
  ["colour: red", "help: the keys here are shadow, hold,"],
  ["hold: { seconds:5 }", "`hold.seconds:5` is not a known key"],
  ["\nhold:\n  seconds: 50s", ":3:3: `hold.seconds` must be a number of seconds"],
  ["hold:\n  seconds: 0", "above 0"],
  ["hold:\n  seconds: 1e12", "at most 604800"],
  ["evolution: { newLabels: 1.5 }", "must be a whole number"],
  ["evolution:\n  mode: reveiw", "must be one of auto, review, off\nhelp: did you mean `review`?"],
  ["shadow: maybe", ":1:1: `shadow` must be true or false"],
  ["notify: say held", "`notify` must be a list"],
  ["servers:\n  a:\n    command: x\n    url: http://a.test", ":4:5: `servers.a.url` cannot stand beside `command`"],
  ["servers:\n  a:\n    url: a.test/mcp", "must be a URL"],
  ["tools:\n  - tool: a\n    does: reads\n  - does: reads", ":4:5: `tools[1].tool` is missing"],
  ["tools:\n  - tool: *_all", "put a value that starts with * in quotes"],
  ["shadow: true\nshadow: false", ":2:1: Map keys must be unique"],
  ["hold:\n\tseconds: 5", ":2:1: Tabs are not allowed"],
  ["- shadow", ":1:1: the config must be a section"],
])("%j is refused with its place and cause", async (text, message) => {
  const error = await load(text).catch((thrown) => thrown);
  expect(error.name).toBe("InputError");
  expect(error.message).toContain("config.yaml");
  expect(error.message).toContain(message);
});

describe("the cache", () => {
  test("is used while the file is unchanged, and only its owner can read it", async () => {
    const box = sandbox();
    await load("retentionDays: 1", box);
    const file = join(box.guardHome, "config.cache.json");
    if (process.platform !== "win32") expect(statSync(file).mode & 0o777).toBe(0o600);
    writeFileSync(file, readFileSync(file, "utf8").replace('"retentionDays":1', '"retentionDays":9'));
    expect((await loadConfig(box.guardHome)).retentionDays).toBe(9);
  });

  test("does not hide an edit that keeps the file's size and time", async () => {
    const box = sandbox();
    for (const days of [1, 2]) {
      utimesSync(box.write(".autospec/config.yaml", `retentionDays: ${days}`), 1000, 1000);
      expect((await loadConfig(box.guardHome)).retentionDays).toBe(days);
    }
  });

  test("is ignored when it is damaged", async () => {
    const box = sandbox();
    box.write(".autospec/config.cache.json", '{"key":');
    expect((await load("retentionDays: 4", box)).retentionDays).toBe(4);
  });
});
