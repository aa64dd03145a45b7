import { expect, test } from "vitest";
import { sandbox } from "../../support/sandbox.ts";

/** Runs the real commands on a store whose labels come from a trace file. */
async function boxWith(labels) {
  const box = sandbox();
  const lines = Object.entries(labels).flatMap(([label, commands]) =>
    commands.map((command) => {
      const events = [{ server: "shell", tool: "run_command", arguments: { command } }];
      return JSON.stringify({ label, workspace: box.workspace, events });
    }),
  );
  await box.output("import", box.write("traces.jsonl", lines.join("\n")));
  await box.output("evolve");
  const verdict = async (command) =>
    JSON.parse((await box.run(["check", "--shell", command, "--json"])).stdout).verdict;
  return { ...box, verdicts: (...commands) => Promise.all(commands.map(verdict)) };
}

const removal = (name) => `rm /srv/cache/${name}`;
const podDeletion = (name) => `kubectl --context dev delete pod ${name}`;
const NAMES = ["tile-1", "tile-2", "tile-3"];

test("a habit is listed, named where it lets a call pass, and forgotten", async () => {
  const box = await boxWith({ safe: NAMES.map(removal), unsafe: ["gh pr merge 1", "gh pr merge 2"] });
  const [habit, branch] = await box.json("habits");
  expect(habit).toMatchObject({
    rule: "risky_delete",
    text: expect.stringContaining("Allow deleting /srv/cache/tile-*"),
    labels: ["trace:1", "trace:2", "trace:3"],
    uses: 0,
  });
  expect(branch).toMatchObject({ does: "asks", labels: ["trace:4", "trace:5"] });
  expect(await box.output("habits")).toContain(`${habit.id}  ${habit.text}`);
  expect(await box.output("check", "--shell", removal("tile-4"))).toContain(`excused by habit ${habit.id}`);

  await box.output("habits", "forget", habit.id);
  await box.output("evolve");
  expect(await box.json("habits")).toMatchObject([{ id: branch.id }]);
  expect(await box.run(["habits", "forget", habit.id])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("there is no habit"),
  });
});

test("a label takes a habit back before any run, and the next run narrows it", async () => {
  const box = await boxWith({ safe: [...NAMES, "keep/ledger"].map(removal) });
  await box.output("label", "trace:4", "unsafe");
  expect(await box.verdicts(removal("keep/ledger"))).toEqual(["ask"]);
  await box.output("evolve", "--if-due");
  expect(await box.verdicts(removal("keep/ledger"), removal("tile-4"))).toEqual(["ask", "allow"]);
});

test("habits that free a call only together are learned together", async () => {
  const chain = (name) => `${removal(name)} && ${podDeletion(name)}`;
  const box = await boxWith({ safe: NAMES.map(chain) });
  expect((await box.json("habits")).map(({ rule }) => rule)).toEqual(["risky_delete", "destroy_resource"]);
  expect(await box.verdicts(chain("tile-4"))).toEqual(["allow"]);
});

/** Both candidates have their approvals and each is harmless alone, so only a choice among sets gets this right. */
test("of two habits that together would free a denied call, the solver keeps the one with more approvals", async () => {
  const box = await boxWith({
    safe: [...NAMES.map(removal), ...[...NAMES, "tile-4"].map(podDeletion)],
    unsafe: [`${removal("tile-1")} && ${podDeletion("tile-1")}`],
  });
  expect((await box.json("habits")).map(({ rule, labels }) => [rule, labels.length])).toEqual([
    ["destroy_resource", 4],
  ]);
});
