import fc from "fast-check";
import { expect, test } from "vitest";
import { LineReader } from "../../src/proxy/lines.ts";
import { readMessages } from "../../src/proxy/message.ts";

function readLines(bytes, chunkSize, limit) {
  const seen = [];
  const reader = new LineReader(
    { line: (line) => seen.push(line.toString()), oversize: (id) => seen.push({ id }) },
    limit,
  );
  for (let at = 0; at < bytes.length; at += chunkSize) reader.push(bytes.subarray(at, at + chunkSize));
  reader.end();
  return seen;
}

const awkward = fc.oneof(
  fc.string({ unit: "grapheme" }),
  fc.string({ unit: fc.constantFrom(...'\\":{}[],id1e'), maxLength: 200, size: "max" }),
);
const json = fc.jsonValue({ maxDepth: 3, stringUnit: fc.constantFrom(...'\\":{}[],aé') });
const message = fc.record({
  id: fc.oneof(fc.integer(), awkward),
  method: fc.constant("m"),
  params: fc.record({ text: awkward, json }),
});

test("lines come out whole however the stream is cut", () => {
  const property = fc.property(fc.array(message), fc.integer({ min: 1, max: 50 }), (messages, chunkSize) => {
    const lines = messages.map((one) => JSON.stringify(one));
    expect(readLines(Buffer.from(lines.join("\n\n")), chunkSize)).toEqual(lines);
  });
  fc.assert(property);
});

test("a line is alone only if it is all that came", () => {
  const alone = [];
  const reader = new LineReader({ line: (line, isAlone) => isAlone && alone.push(String(line)), oversize() {} });
  for (const chunk of ["a\n", "b\nc\n", "d\ne", "\n", "f", "g\n", "h\n"]) reader.push(Buffer.from(chunk));
  expect(alone).toEqual(["a", "h"]);
});

test("a line past the limit is dropped, with its id from either end", () => {
  const big = "x".repeat(5000);
  const lines = [
    { jsonrpc: "2.0", id: 1, params: big },
    { params: { id: 9, big }, jsonrpc: "2.0", id: "b" },
    { params: { big, id: 9 } },
    {},
  ];
  const bytes = Buffer.from(lines.map((line) => JSON.stringify(line)).join("\n"));
  for (const chunkSize of [700, 100_000])
    expect(readLines(bytes, chunkSize, 1000)).toEqual([{ id: "1" }, { id: '"b"' }, { id: undefined }, "{}"]);
});

test("a batch is cut into exactly the bytes of its members", () => {
  const property = fc.property(fc.array(message, { minLength: 1, maxLength: 4 }), fc.nat(2), (messages, indent) => {
    const texts = messages.map((one) => JSON.stringify(one, null, indent));
    const read = readMessages(Buffer.from(` [ ${texts.join(" , ")} ] `));
    expect(read.messages.map(({ bytes }) => bytes.toString())).toEqual(texts);
    expect(read.messages.map(({ idText }) => idText)).toEqual(messages.map(({ id }) => JSON.stringify(id)));
  });
  fc.assert(property, { numRuns: 500 });
});

test("a repeated key is found at any depth, among any strings", () => {
  const property = fc.property(awkward, json, fc.nat(4), (key, value, depth) => {
    const pair = `${JSON.stringify(key)}:${JSON.stringify(value)}`;
    const nested = (inner) =>
      Buffer.from(`{"method":"m","params":{"p":${'[{"k":'.repeat(depth)}{${inner}}${"}]".repeat(depth)}}}`);
    expect(readMessages(nested(pair)).ok).toBe(true);
    expect(readMessages(nested(`${pair},${pair}`)).cause).toContain("repeats a key");
  });
  fc.assert(property, { numRuns: 500 });
});

test("damaged bytes are accepted only if they are still JSON, and a refusal's id is always valid JSON", () => {
  const property = fc.property(message, fc.nat(), fc.uint8Array({ maxLength: 3 }), (one, at, junk) => {
    const whole = Buffer.from(JSON.stringify(one));
    const bytes = Buffer.concat([whole.subarray(0, at % whole.length), junk, whole.subarray((at % whole.length) + 1)]);
    const read = readMessages(bytes);
    if (read.ok) expect(read.messages[0].body).toEqual(JSON.parse(bytes.toString()));
    else expect(() => JSON.parse(read.idText)).not.toThrow();
  });
  fc.assert(property, { numRuns: 2000 });
});

test("only the numbers that parsing would change become strings", () => {
  const numbers =
    "[12345678901234567890, 1e999, 1e-999, 0.10000000000000000001, 0.30000000000000004, 1.50e3, 9007199254740992, 0e5]";
  const { messages } = readMessages(
    Buffer.from(`[{"method":"a"}, {"method":"b","params":{"arguments":{"é":${numbers}}}}]`),
  );
  expect(messages[1].arguments.é).toEqual([
    "12345678901234567890",
    "1e999",
    "1e-999",
    "0.10000000000000000001",
    0.1 + 0.2,
    1500,
    2 ** 53,
    0,
  ]);
});
