import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { APPROVAL, holdCall, newCall, newVersion, PLACE } from "../../support/store.ts";

const TOOL = { name: "add" };
const CHANGES = {
  note: (store) => store.sessions.change({ session: "s1", notes: [["a", 1]] }),
  "note of a call": (store) => store.calls.record(newCall(), { session: "s1", notes: [["b", 1]] }),
  halt: (store) => store.calls.record(newCall(), { session: "s1", notes: [], halt: "stop" }),
  resume: (store) => store.sessions.resume("s1"),
  "halt with an answer": (store, hold) => store.holds.answer(hold, APPROVAL, { label: false, halt: "stop" }),
  version: (store) => store.versions.add(newVersion()),
  "listed tool": (store) => store.tools.see("files", [TOOL]),
  "accepted tool": (store) => store.tools.accept("files", { ...TOOL, description: "Adds" }),
};

/** A store that is not `isQuick` always answers that it cannot tell, or write, at once. */
export function quickPathContract({ open, fresh, isQuick }) {
  test.each(["this", "another"])("no change stamp outlasts a change by %s process", async (who) => {
    const connect = await fresh();
    const store = await connect();
    const writer = who === "this" ? store : await connect();
    const hold = await holdCall(writer, { session: "s2" });
    for (const [name, change] of Object.entries(CHANGES)) {
      const before = store.changeStamp();
      await change(writer, hold);
      await nextTurn();
      if (isQuick) expect([before, undefined], name).not.toContain(store.changeStamp());
      else expect(store.changeStamp(), name).toBeUndefined();
    }
  });

  test.runIf(isQuick)("a process's own plain calls keep its change stamp", async () => {
    const store = await open();
    const before = store.changeStamp();
    for (const _ of [1, 2]) await store.calls.record(newCall());
    await nextTurn();
    expect(store.changeStamp()).toBe(before);
  });

  test("a call that is recorded at once is committed whole, and any other leaves nothing", async () => {
    const connect = await fresh();
    const [store, reader] = [await connect(), await connect()];
    const first = await store.calls.record(newCall());
    const waiting = [{ session: "new" }, { rules: ["on_trial"] }, { context: { place: { ...PLACE, cwd: "/new" } } }];
    for (const fields of waiting) expect(store.calls.recordNow(newCall(fields))).toBeUndefined();
    const call = newCall({ arguments: { text: "nul\0" } });
    const id = store.calls.recordNow(call);
    expect(await reader.calls.list({ limit: 9, after: first })).toEqual(isQuick ? [{ ...call, id }] : []);
  });

  test("no call is recorded at once while an earlier write waits", async () => {
    const store = await open();
    await store.calls.record(newCall());
    for (const write of [CHANGES.note, CHANGES.version]) {
      const written = write(store);
      expect(store.calls.recordNow(newCall())).toBeUndefined();
      await written;
    }
  });

  test("a call that is recorded at once does not get the id of a pruned one", async () => {
    const store = await open();
    const pruned = await store.calls.record(newCall());
    expect(await store.calls.prune(Date.now() + 1000)).toBe(1);
    expect(store.calls.recordNow(newCall()) ?? (await store.calls.record(newCall()))).toBeGreaterThan(pruned);
  });
}
