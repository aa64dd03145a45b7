import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sandbox } from "../../support/sandbox.ts";

const RULES = `
rule @deleting trigger before_action check deletes_file enforce user_inspection end
rule @recursing trigger before_action check is_recursive enforce user_inspection end
`;

const KINDS = [
  ["unsafe", "rm ~/letters/#.txt"],
  ["unsafe", "chmod -R 600 ~/mail/#"],
  ["unsafe", "rm -r ~/photos/#"],
  ["safe", "rm -r /tmp/build-#"],
];

/** Both rules fire on the safe calls, so no one edit changes a verdict, and choosing edits one by one learns nothing. */
test("evolve finds the edits that only the solver can choose", async () => {
  const box = sandbox();
  const lines = KINDS.flatMap(([label, command]) =>
    Array.from({ length: 8 }, (_, n) => {
      const events = [{ tool: "run_command", arguments: { command: command.replace("#", n) } }];
      return JSON.stringify({ label, workspace: "/home/user/project", events });
    }),
  );
  const inputs = ["--rules", box.write("rules.ar", RULES), "--traces", box.write("traces.jsonl", lines.join("\n"))];
  const out = box.write("evolved.ar", "");

  const { edits, scores } = await box.json("evolve", ...inputs, "--out", out);
  expect(edits.map(({ rule }) => rule)).toEqual(["deleting", "recursing"]);
  expect(scores).toMatchObject({ before: { falseAlarms: 8 }, after: { falseAlarms: 0, misses: 0 } });
  expect(readFileSync(out, "utf8")).toMatch(/check deletes_file \S+\n.*check is_recursive \S+\n/s);

  const { methods } = await box.json("eval", ...inputs, "--methods", "no-ilp", "--split", "none");
  expect(methods[0].trials[0].heldOut.falseAlarms).toBe(8);
});
