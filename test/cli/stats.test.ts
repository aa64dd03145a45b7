import { expect, test } from "vitest";
import { pastTime } from "../../src/cli/arguments.ts";
import { RULES, scene, shell } from "../review/scene.ts";
import { sandbox } from "../support/sandbox.ts";
import { DAY, recordAll } from "../support/store.ts";

async function week() {
  const box = sandbox();
  const { store, record } = await scene({ home: box.guardHome });
  await record({ ...shell("rm ~/old/a"), at: Date.now() - 9 * DAY });
  await record({ ...shell("rm ~/Pictures/a"), at: Date.now() - 2 * DAY, outcome: "refused" });
  await record({ ...shell("rm ~/Pictures/b"), client: "editor" });
  await record({ tool: "pay", arguments: {} });
  await recordAll(store, Array(1100).fill({}));
  return box;
}

test("stats counts a week by day, rule and client, and says what is asked most", async () => {
  const box = await week();
  const stats = await box.json("stats");
  expect(stats).toMatchObject({
    calls: 1103,
    asked: 3,
    refused: 1,
    rules: [
      { rule: "risky_delete", calls: 2, asked: 2, refused: 1 },
      { rule: "payments", asked: 1 },
    ],
    clients: [
      { client: "test", calls: 1102, asked: 2 },
      { client: "editor", calls: 1 },
    ],
    mostAsked: [
      { what: "rm in ~/Pictures", asked: 2, lastCall: 3 },
      { what: "pay", asked: 1 },
    ],
  });
  expect(stats.days).toHaveLength(8);
  expect(stats.days.filter(({ calls }) => calls > 0).map(({ asked }) => asked)).toEqual([1, 2]);
  expect(await box.output("stats", "--since", "all")).toMatch(/^1104 calls in the log: 4 asked, 1 refused[\s\S]*█/);
  expect((await box.lines("log", "--since", "3d", "--verdict", "ask")).map(({ id }) => id)).toEqual([2, 3, 4]);
});

test("a call that a habit let pass counts as a saved prompt, also for the habit's rule", async () => {
  const box = sandbox();
  const rules = RULES.replace("  enforce", '  unless path="~/old/*"\n  enforce');
  const { record } = await scene({ home: box.guardHome, rules });
  for (const command of ["rm ~/old/a", "rm ~/old/b ~/old/c", "rm ~/old/d ~/new/e", "ls"]) await record(shell(command));
  expect(await box.json("stats")).toMatchObject({ calls: 4, asked: 1, saved: 2, rules: [{ asked: 1, saved: 2 }] });
});

test("stats on an empty log gives zeros", async () => {
  expect(await sandbox().json("stats")).toMatchObject({ calls: 0, asked: 0, refused: 0, saved: 0, rules: [] });
});

test("--since takes spans, days and times, and refuses anything else", () => {
  const since = pastTime("--since");
  for (const text of ["2d", "48h", "2 days ago"]) expect((Date.now() - since(text)) / DAY).toBeCloseTo(2, 1);
  expect(since("2025-03-01")).toBe(new Date(2025, 2, 1).getTime());
  expect(since("2025-03-01T14:30:00Z")).toBe(Date.UTC(2025, 2, 1, 14, 30));
  expect(since("yesterday")).toBeLessThan(since("today"));
  for (const text of ["", "7", "-1d", "1 month", "5ms", "2025-02-30", "2025-03-01T25:00"]) {
    expect(() => since(text), text).toThrow("--since must be a span or a date");
  }
});
