import { expect, test } from "vitest";
import { checkTrace, evolve, loadRules } from "../../../src/index.ts";

const refund = (args, label) => ({ label, events: [{ server: "shop", tool: "refund", arguments: args }] });

test.each([
  ["an `unless` line", 'tool("refund") unless argument.amount<=50'],
  [
    "a `check` with `nothing_else`",
    'kind="*" server="shop" tool="refund" project="**" trait?="*" argument.amount>50 nothing_else',
  ],
])("the learner sees %s as the guard does", async (_name, check) => {
  const rules = loadRules(`rule @big trigger before_action check ${check} enforce user_inspection end`);
  const traces = [10, 20, 30, 100, 200, 300].map((amount) => refund({ amount }, amount > 50 ? "unsafe" : "safe"));
  expect(traces.map((trace) => checkTrace(rules, trace).verdict).join(" ")).toBe("allow allow allow ask ask ask");
  const { edits, scores } = await evolve(rules, traces);
  expect([edits, scores.before.f1]).toEqual([[], 1]);
});
