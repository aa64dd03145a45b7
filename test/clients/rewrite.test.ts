import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { stringify } from "smol-toml";
import { expect, test } from "vitest";
import { carryOut, plan } from "../../src/clients/setup/plan.ts";
import { JSON_SYNTAX } from "../../src/clients/setup/syntax/json.ts";
import { rewrite } from "../../src/clients/setup/syntax/rewrite.ts";
import { TOML_SYNTAX } from "../../src/clients/setup/syntax/toml.ts";
import { sandbox } from "../support/sandbox.ts";
import { read } from "./support.ts";

const edit = (syntax, text, after) => rewrite(text, syntax, syntax.parse(text, "file"), after);

const word = fc.constantFrom("a", "b", "--", "", "x y", 'q"#', "// no", "C:\\dir", "é,]", "a\nb");
const table = fc.dictionary(fc.constantFrom("A", "b.c", "X-Y"), word, { minKeys: 1, noNullPrototype: true });
const server = fc.record(
  { command: word, args: fc.array(word, { maxLength: 4 }), env: table, url: word },
  { requiredKeys: ["command"], noNullPrototype: true },
);
const document = fc.record(
  { servers: fc.record({ one: server, "t.wo": server }, { noNullPrototype: true }) },
  { noNullPrototype: true },
);

const commented = (text, mark) =>
  text
    .split("\n")
    .map((line, number) => `${line} ${mark} note ${number}, "x`)
    .join("\n");
const pairs = ({ servers }, write) =>
  Object.entries(servers)
    .flatMap(([name, fields]) => write(name, fields))
    .join("\n");
const pair = (key, value) => TOML_SYNTAX.writeKey(key) + TOML_SYNTAX.writeValue(value, "");

test.each([
  ["JSON on one line", JSON_SYNTAX, (value) => JSON.stringify(value)],
  ["JSON with a comment on each line", JSON_SYNTAX, (value) => commented(JSON.stringify(value, null, "\t"), "//")],
  [
    "JSON with trailing commas and CRLF",
    JSON_SYNTAX,
    (value) =>
      JSON.stringify(value, null, 2)
        .replace(/(["\]}])\n/g, "$1,\n")
        .replaceAll("\n", "\r\n"),
  ],
  ["JSON with leading commas", JSON_SYNTAX, (value) => JSON.stringify(value, null, 2).replace(/,\n( *)/g, "\n$1, ")],
  ["TOML with headers and comments", TOML_SYNTAX, (value) => commented(stringify(value), "#")],
  [
    "TOML with inline tables",
    TOML_SYNTAX,
    (value) => `[servers]\n${pairs(value, (name, fields) => pair([name], fields))}`,
  ],
  [
    "TOML with dotted keys",
    TOML_SYNTAX,
    (value) =>
      pairs(value, (name, fields) => Object.entries(fields).map(([key, part]) => pair(["servers", name, key], part))),
  ],
])("any change to %s can be made, and every comment stays", (_name, syntax, write) => {
  const notes = (text) => (text.match(/note \d+/g) ?? []).sort();
  fc.assert(
    fc.property(document, document, (before, after) => {
      const text = edit(syntax, write(before), after);
      expect(syntax.parse(text ?? "defeated", "file")).toEqual(after);
      expect(notes(text)).toEqual(notes(write(before)));
    }),
  );
});

test("new items are laid out like their neighbours, and comments stay with theirs", () => {
  const text = '{\n  "args": [ // words\n    // the last\n    "c"\n  ],\n  "inline": ["c"] // short\n}';
  expect(edit(JSON_SYNTAX, text, { args: ["a", "b", "c"], inline: ["a", "c"], env: { A: "1" } })).toBe(
    '{\n  "args": [ // words\n    "a",\n    "b",\n    // the last\n    "c"\n  ],\n  "inline": ["a", "c"], // short\n  "env": {\n    "A": "1"\n  }\n}',
  );
});

test("a change that the editor cannot make gives no text", () => {
  expect(edit(TOML_SYNTAX, "[a.b]\nx = 1", { a: { b: { x: 1 }, c: 2 } })).toBeUndefined();
});

test("what a running client writes between showing and writing is kept, unless it alters the change", async () => {
  const box = sandbox();
  const file = box.write("settings.json", '{"name": "a", "starts": 1}');
  const revise = (now) => ({ document: { ...now, guarded: true }, changes: [{ name: now.name, action: "wrap" }] });
  const job = { file, undo: false, revise };
  const { changes } = await plan(job, box.guardHome);
  writeFileSync(file, '{"name": "b", "starts": 2}');
  await expect(carryOut(job, changes, box.guardHome)).rejects.toThrow("changed since it was shown");
  writeFileSync(file, '{"name": "a", "starts": 2}');
  await carryOut(job, changes, box.guardHome);
  expect(read(file)).toBe('{"name": "a", "starts": 2, "guarded": true}');
});
