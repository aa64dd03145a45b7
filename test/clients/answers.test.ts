import { appendFileSync } from "node:fs";
import { expect, test } from "vitest";
import { clientBox, loggedCalls } from "./support.ts";

const YES = { permissionDecision: { decision: "accept", source: "user_temporary" } };

/** Claude Code with no UI open. `answer` adds what the client writes to its transcript when a prompt ends. */
function claudeCode(box = clientBox()) {
  const transcript = box.write("transcript.jsonl", "");
  const ask = async (id, command, flags = []) => {
    const event = { session_id: "s", cwd: box.workspace, transcript_path: transcript, tool_use_id: id };
    const input = JSON.stringify({ ...event, tool_name: "Bash", tool_input: { command } });
    const { stdout } = await box.run(["hook", ...flags], { input });
    return stdout && JSON.parse(stdout).hookSpecificOutput;
  };
  const answer = (id, marks) => {
    const message = { content: [{ type: "tool_result", tool_use_id: id }] };
    appendFileSync(transcript, `${JSON.stringify({ type: "user", message, ...marks })}\n`);
  };
  return { box, ask, answer };
}

const endsIn = async (box) =>
  (await loggedCalls(box)).map(({ outcome, label }) => `${outcome} ${label ?? "unlabelled"}`);

test.each([
  ["Yes", YES, "ran safe"],
  ["No", { toolDenialByPerson: true, toolDenialBeforeRun: true }, "declined unlabelled"],
  ["No with a note", { permissionDecision: { decision: "reject", source: "user_reject" } }, "declined unlabelled"],
  ["a setting that allows", { permissionDecision: { decision: "accept", source: "config" } }, "ran unlabelled"],
  ["a setting that refuses", { permissionDecision: { decision: "reject", source: "config" } }, "refused unlabelled"],
  ["Yes to an edited call", { ...YES, toolUseResult: { userModified: true } }, "ran unlabelled"],
])("%s at the client's prompt is logged, with no further event", async (_name, marks, end) => {
  const { box, ask, answer } = claudeCode();
  box.write(".autospec/config.yaml", "evolution: { mode: off }");
  expect(await ask("a", "git push --force origin main")).toMatchObject({
    permissionDecision: "ask",
    permissionDecisionReason: expect.stringContaining("Yes labels this call safe"),
  });
  answer("another", YES);
  answer("a", marks);
  await expect.poll(() => endsIn(box)).toEqual([end]);
});

test("three Yes answers make a habit with only the hook running, and a No to a call keeps it from the habit", async () => {
  const { box, ask, answer } = claudeCode();
  const remove = (number) => `rm ${box.write(`Pictures/shots/shot-${number}.png`, "x")}`;
  for (const number of [1, 2, 3, 4])
    expect((await ask(`call ${number}`, remove(number))).permissionDecision).toBe("ask");
  answer("call 4", { toolDenialByPerson: true });
  for (const number of [1, 2, 3]) answer(`call ${number}`, YES);
  await expect.poll(() => box.json("habits")).toHaveLength(1);
  expect(await ask("call 5", remove(5))).toBe("");
  expect((await ask("call 6", remove(6), ["--auto-allow"])).permissionDecision).toBe("allow");
  expect((await ask("call 7", remove(4))).permissionDecision).toBe("ask");
  answer("call 7", { toolDenialByPerson: true });
  await expect.poll(async () => (await endsIn(box)).at(-1)).toBe("declined unlabelled");
});
