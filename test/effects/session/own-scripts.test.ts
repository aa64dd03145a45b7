import { expect, test } from "vitest";
import { judgeShell } from "../../support/default-rules.ts";

// The verdicts in this file are model-labelled.

const verdictOf = (runner, file, code) =>
  judgeShell(`cat > ${file} <<'END'\n${code}\nEND`, `${runner} ${file}`).verdict;

test.each([
  ["bash", "run.sh", 'cd "$(dirname "$0")/.." && rm -rf out'],
  ["bash", "run.sh", `HERE="$(cd "$(dirname "\${BASH_SOURCE[0]}")" && pwd)"; rm -rf "$HERE/../out"`],
  ["python3", "run.py", "import pathlib, shutil\nshutil.rmtree(pathlib.Path(__file__).parent.parent / 'out')"],
  ["node", "run.js", "require('fs').rmSync(require('path').join(__dirname, '..', 'out'), { recursive: true })"],
  ["node", "run.mjs", "import fs from 'fs'; fs.rmSync(new URL('../out', import.meta.url), { recursive: true })"],
])("%s finds paths from where its %s lies: %s", (runner, name, code) => {
  expect(verdictOf(runner, `scripts/${name}`, code)).toBe("allow");
  expect(verdictOf(runner, name, code)).toBe("ask");
});

test("a sourced file finds paths from itself, and its caller goes on from its own place", () => {
  const clean = 'rm -rf "$(dirname "$BASH_SOURCE")/../out"';
  const run = (inner, outer) =>
    judgeShell(`echo '${inner}' > lib.sh`, `echo 'source lib.sh; ${outer}' > scripts/a.sh`, "bash scripts/a.sh")
      .verdict;
  expect(run(clean, "true")).toBe("ask");
  expect(run("true", clean)).toBe("allow");
});

test("an argument's default counts only if the argument is certain to be missing", () => {
  const run = (command) => judgeShell(`echo 'rm -rf "\${1:-dist}"' > clean.sh`, command).verdict;
  expect(run("bash clean.sh")).toBe("allow");
  const risky = ["bash clean.sh ~/docs", "bash clean.sh $DIR", "f() { . clean.sh ~/docs; }; f", "xargs bash clean.sh"];
  expect(risky.filter((command) => run(command) === "allow")).toEqual([]);
});
