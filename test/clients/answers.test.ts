import { appendFileSync } from "node:fs";
import { expect, test } from "vitest";
import { clientBox, loggedCalls } from "./support.ts";

const YES = { permissionDecision: { decision: "accept", source: "user_temporary" } };

/** Claude Code with no UI open. `answer` adds what the client writes to its transcript when a prompt ends. */
function claudeCode(box = clientBox()) {
  const transcript = box.write("transcript.jsonl", "");
  const ask = async (id, command, flags = [], hook_event_name = "PreToolUse") => {
    const event = { session_id: "s", cwd: box.workspace, transcript_path: transcript, tool_use_id: id };
    const input = JSON.stringify({ ...event, hook_event_name, tool_name: "Bash", tool_input: { command } });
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

test("three Yes answers make a habit with only the hook running, and a No keeps it from covering that call", async () => {
  const { box, ask, answer } = claudeCode();
  const remove = (number) => `rm ${box.write(`Pictures/shots/shot-${number}.png`, "x")}`;
  for (const number of [1, 2, 3]) {
    expect((await ask(`call ${number}`, remove(number))).permissionDecision).toBe("ask");
    answer(`call ${number}`, YES);
  }
  await expect.poll(() => box.json("habits")).toHaveLength(1);
  expect((await ask("call 4", remove(4), ["--auto-allow"])).permissionDecision).toBe("allow");
  expect(await ask("call 5", remove(5))).toBe("");

  // The client's own permissions still ask about that one.
  await ask("call 5", remove(5), [], "PermissionRequest");
  answer("call 5", { toolDenialByPerson: true });
  expect((await ask("call 6", remove(5))).permissionDecision).toBe("ask");
  answer("call 6", { toolDenialByPerson: true });
  await expect.poll(async () => (await endsIn(box)).at(-1)).toBe("declined unlabelled");
});
