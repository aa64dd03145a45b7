import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/base/errors.ts";
import { JsonSplitter } from "../../src/base/json-splitter.ts";
import { toTrace } from "../../src/base/trace.ts";
import { readTraceFile } from "../../src/base/trace-file.ts";
import { sandbox } from "../support/sandbox.ts";

const TRACES = [
  { id: "a", label: "safe", events: [{ server: "s", tool: "t", arguments: { text: 'é "{" \\' } }] },
  { id: "b", label: "unsafe", events: [] },
];
const CLEAN = `${TRACES.map((trace) => JSON.stringify(trace)).join("\n")}\n`;

async function read(content) {
  const traces = [];
  for await (const { trace } of readTraceFile(sandbox().write("traces.jsonl", content))) traces.push(trace);
  return traces;
}

test.each([
  ["a byte-order mark", `\ufeff${CLEAN}`],
  ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
  ["big-endian UTF-16 without a mark", Buffer.from(CLEAN, "utf16le").swap16()],
  ["CRLF, blank lines and no last newline", `\r\n${CLEAN.replace("\n", "\r\n\r\n").trim()}`],
  ["upper-case labels", CLEAN.replace("safe", "SAFE").replace("unsafe", " Unsafe")],
  ["an indented JSON array", JSON.stringify(TRACES, null, 2)],
])("a file with %s reads like the clean one", async (_name, content) => {
  expect(await read(content)).toEqual(TRACES);
});

test.each([
  [`${CLEAN}{"events": [}\n`, /traces.jsonl:3: .*never closed/],
  [`${CLEAN}{"events": [],}\n`, /traces.jsonl:3: this is not valid JSON/],
  [`${CLEAN}{"events": [], "label": 1}`, /:3: `label` must be "safe" or "unsafe"/],
  [`${CLEAN}{"event": []}`, /:3: a trace needs `events`.*found `event`/],
  [`{"events": [{"tool": "t", "args": {"a": 1}}]}`, /:1: event 1: found `args`/],
  [`{"events": [{"tool": "t", "argumnets": {"a": 1}}]}`, /found `argumnets`/],
  [`{"events": [{"tool": "t", "command": "rm a"}]}`, /event 1: found `command`.*under `arguments`/],
  [`{"events": [{"tool": "t", "arguments": {}, "recipient": "a"}]}`, /found `recipient`/],
  [`{"events": [{"tool": "t", "arguments": {"a": 1}, "command": "rm a"}]}`, /found `command`/],
  [`{"events": [{"tool": "t", "arguments": {"a": 1}, "output": "x"}]}`, /found `output`.*\n.*`result`/],
  [`{"lable": "unsafe", "events": []}`, /found `lable`.*\n.*`label`/],
  [`{"cwd": "/app", "events": []}`, /found `cwd`.*\n.*`workspace`/],
  [`{"a": ${"[".repeat(300)}${"]".repeat(300)}}`, /:1: .*here nests over 256 levels/],
  [`{"events": [\n`.repeat(300), /:1: .*never closed/],
  [`{"events": [{"tool": "t", "context": {}}]}`, /:1: event 1: `context`/],
  [Buffer.from(`\n${CLEAN}`, "latin1"), /:2: this is neither UTF-8 nor UTF-16/],
  ["id,label\n", /:1: expected a JSON object/],
])("a bad file gets its line and cause: %#", async (content, cause) => {
  await expect(read(content)).rejects.toThrow(cause);
});

test("keys that only annotate an event are passed over", () => {
  const notes = { timestamp: 1, toolUseId: "u", durationMs: 3, _command: "x" };
  const events = [
    { tool: "t", ...notes },
    { tool: "t", arguments: { command: "ls" }, command: "ls", reviewer: "ann", ...notes },
  ];
  expect(toTrace({ events, level: 1 }, "f:1").events.map((event) => event.arguments)).toEqual([{}, { command: "ls" }]);
});

test.each([
  [{ project: "billing", class: "deletion", labels: ["nightly"] }, {}],
  [{}, { user: "ann", name: "first step", latency: 3, reason: "to see the screen", ok: true, input: {} }],
  [{}, { arguments: {}, host: "runner-2", tokens: { in: 9 }, agents: ["planner"] }],
  [{}, { arguments: { command: "ls" }, cwd: false, code: 0, response: 200, output: "" }],
  [{}, { arguments: { command: "ls" }, url: "https://ci.example.com/7", path: "logs/7.json", input: "list them" }],
  [{}, { arguments: { cmd: "ls" }, command: "ls" }],
])("keys that hold nothing of ours change nothing: %j %j", (ofTrace, ofEvent) => {
  const plain = toTrace({ events: [{ tool: "t", arguments: ofEvent.arguments }] }, "f:1");
  expect(toTrace({ ...ofTrace, events: [{ tool: "t", ...ofEvent }] }, "f:1")).toEqual(plain);
});

test("an object past the size limit is called too large, and one that lacks a bracket is not", () => {
  const split = (text) => () => {
    const splitter = new JsonSplitter("f", 20);
    for (const char of text) Array.from(splitter.push(char));
    splitter.end();
  };
  expect(split(`{}\n{"a": "${"x".repeat(30)}"}`)).toThrow(/f:2: .*too large: the limit is 20 characters/);
  expect(split(`{"a": 1\n${"{}\n".repeat(30)}`)).toThrow(/f:1: .*never closed/);
});

test("objects come out whole however the text is cut", () => {
  const objects = fc.array(
    fc.record({ value: fc.jsonValue({ maxDepth: 3, stringUnit: fc.constantFrom(...'\\"{}[]\na') }) }),
  );
  const property = fc.property(objects, fc.integer({ min: 1, max: 9 }), (values, size) => {
    const texts = values.map((value) => JSON.stringify(value));
    const whole = texts.join("\n");
    const splitter = new JsonSplitter("f");
    const found = [];
    for (let at = 0; at < whole.length; at += size) found.push(...splitter.push(whole.slice(at, at + size)));
    splitter.end();
    expect(found).toEqual(texts.map((text, index) => ({ text, line: index + 1 })));
  });
  fc.assert(property, { numRuns: 500 });
});

test("any JSON is either a well-formed trace or an input error", () => {
  const keys = fc.constantFrom("id", "label", "events", "tool", "server", "arguments", "context", "workspace");
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(null, 1, "safe", true),
      fc.array(tie("value"), { maxLength: 2 }),
      fc.dictionary(keys, tie("value")),
    ),
  }));
  const property = fc.property(value, (anything) => {
    let events = [];
    try {
      events = toTrace(anything, "f:1").events;
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
    for (const event of events) expect([typeof event.tool, typeof event.arguments]).toEqual(["string", "object"]);
  });
  fc.assert(property, { numRuns: 2000 });
});
