import { expect, test } from "vitest";
import { newVersion } from "../../support/store.ts";

const score = { precision: 1, recall: 1, f1: 1, falseAlarms: 0, misses: 0 };

export function rulesContract({ open, fresh }) {
  test("of two versions with one parent only one is added", async () => {
    const connect = await fresh();
    const stores = [await connect(), await connect()];
    const added = (await Promise.all(stores.map((store) => store.versions.add(newVersion())))).filter(Boolean);
    const { versions } = stores[0];
    const second = await versions.add(newVersion({ parent: 1, text: "next" }));
    expect(await versions.list()).toEqual([...added, second]);
    expect([await versions.active(), await versions.get(1), await versions.get(3)]).toEqual([
      second,
      added[0],
      undefined,
    ]);
  });

  test("a proposal is closed once", async () => {
    const { proposals } = await open();
    const added = await proposals.add({
      parent: 1,
      text: "",
      edits: [],
      scores: { before: score, after: score },
      reasons: ["why"],
    });
    expect([
      await proposals.close(added.id, "rejected", "a"),
      await proposals.close(added.id, "accepted", "b"),
    ]).toEqual([true, false]);
    expect(await proposals.list()).toEqual([{ ...added, state: "rejected", closedBy: "a" }]);
  });

  test("one run goes at a time, and one whose holder is gone has failed", async () => {
    const connect = await fresh();
    const [one, two] = [await connect(), await connect()];
    const run = await one.runs.begin(3);
    expect([await one.runs.begin(3), await two.runs.begin(3)]).toEqual([undefined, undefined]);
    expect(await two.runs.list(5)).toMatchObject([{ outcome: "running", labelStamp: 3 }]);
    await run.end("applied", "version 2");
    await two.runs.begin(4);
    await two.close();
    await expect
      .poll(() => one.runs.list(5))
      .toMatchObject([{ outcome: "failed" }, { outcome: "applied", detail: "version 2" }]);
    expect(await one.runs.counts()).toEqual({ applied: 1, failed: 1 });
  });

  test("a tool stays pinned as first seen until its change is accepted", async () => {
    const { tools } = await open();
    const [pinned, current] = ["old", "new"].map((description) => ({ name: "t", description }));
    await tools.see("files", [pinned, pinned]);
    await tools.see("files", [current]);
    expect([await tools.list("files"), await tools.list("other")]).toEqual([[{ pinned, current }], []]);
    const pins = [tools.get("files", pinned.name), tools.get("other", pinned.name), tools.get("files", "other")];
    expect(await Promise.all(pins)).toEqual([{ pinned, current }, undefined, undefined]);
    await tools.accept("files", current);
    expect(await tools.list("files")).toEqual([{ pinned: current, current }]);
  });

  test("a revoked token is never found, and frees its name", async () => {
    const { tokens } = await open();
    expect([await tokens.add("ci", "agent", "h1"), await tokens.add("ci", "admin", "h2")]).toEqual([true, false]);
    expect(await tokens.find("h1")).toMatchObject({ name: "ci", role: "agent" });
    expect([await tokens.revoke("ci"), await tokens.revoke("ci"), await tokens.find("h1")]).toEqual([
      true,
      false,
      undefined,
    ]);
    expect(await tokens.add("ci", "admin", "h2")).toBe(true);
    expect((await tokens.list()).map((token) => token.revokedAt !== undefined)).toEqual([true, false]);
  });
}
