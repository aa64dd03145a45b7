import { expect, test } from "vitest";
import { effectsOf } from "./code/reading.ts";

const nested = (open, close, depth) => `${open.repeat(depth)}1${close.repeat(depth)}`;
const faultsOf = (language, source) =>
  effectsOf(language, source).flatMap(({ kind, detail }) => (kind === "unreadable" ? [detail] : []));
const TOO_DEEP = ["its brackets nest more than 200 levels deep"];

test.each(["shell", "powershell", "cmd", "python", "javascript", "sql"])("deep %s is not parsed", (language) => {
  expect(faultsOf(language, nested("(", ")", 100_000))).toEqual(TOO_DEEP);
});

test.each([
  ["$(", ")"],
  ["$(", ""],
  ['echo "$(', ')"'],
  ["cat <(", ""],
  ["{a,", "}"],
])("nor is %s repeated in a shell", (open, close) => {
  expect(faultsOf("shell", nested(open, close, 50_000))).toEqual(TOO_DEEP);
});

test("stray brackets in text are not nesting", () => {
  expect(faultsOf("shell", "printf '\\e[1m:( {'; echo $(date)\n".repeat(500))).toEqual([]);
});

test("a script with hundreds of branches or appends is read whole", () => {
  const lines = (line) => Array.from({ length: 800 }, (_, n) => line(n)).join("\n");
  expect(
    faultsOf(
      "shell",
      lines((n) => `if [ -f a${n} ]; then V${n}=a; else V${n}=b; fi`),
    ),
  ).toEqual([]);
  expect(
    faultsOf(
      "shell",
      lines((n) => `echo ${n} >> out.txt`),
    ),
  ).toEqual([]);
});
