import { expect, test } from "vitest";
import { collect, holdCall, newCall, PLACE, recordAll, streamOf, trace } from "../../support/store.ts";

export function labelsContract({ open, fresh }) {
  test("a label is given, changed and taken back, and each change counts once", async () => {
    const store = await open();
    const ref = `call:${await store.calls.record(newCall())}`;
    for (const label of ["safe", "safe", "unsafe"]) expect(await store.labels.set(ref, label, "reviewer")).toBe(true);
    expect(await store.labels.get(ref)).toMatchObject({
      label: "unsafe",
      by: "reviewer",
      trace: { events: [{ context: { place: PLACE } }] },
    });
    await store.labels.set(ref, undefined, "reviewer");
    expect(await store.labels.counts()).toEqual({ safe: 0, unsafe: 0, stamp: 3 });
    for (const unknown of ["call:9", "call:x", "session:s9", "trace:1", "x"])
      expect(await store.labels.set(unknown, "safe", "reviewer")).toBe(false);
  });

  test("a session's label covers its calls up to then", async () => {
    const store = await open();
    await recordAll(store, [{ tool: "a" }, { tool: "b" }]);
    await store.labels.set("session:s1", "unsafe", "reviewer");
    await recordAll(store, [{ tool: "c" }]);
    expect((await store.labels.get("session:s1")).trace.events.map((event) => event.tool)).toEqual(["a", "b"]);
  });

  test("an import keeps its order, adds nothing the second time and corrects a label", async () => {
    const store = await open();
    const traces = Array.from({ length: 600 }, (_, n) => trace(n));
    expect(await store.labels.import(streamOf(traces), "reviewer")).toEqual({ added: 600, skipped: 0 });
    const again = [trace(0), trace(1), trace(2, { label: "unsafe" })];
    expect(await store.labels.import(streamOf(again), "reviewer")).toEqual({ added: 1, skipped: 2 });
    expect((await collect(store.labels.all())).map((one) => one.trace)).toEqual([...again, ...traces.slice(3)]);
    expect(await store.labels.counts()).toEqual({ safe: 599, unsafe: 1, stamp: 601 });
  });

  test("an export adds nothing to the store that it came from", async () => {
    const store = await open();
    await store.labels.set(`call:${await store.calls.record(newCall())}`, "safe", "reviewer");
    await store.labels.set("session:s1", "unsafe", "reviewer");
    await store.labels.import(streamOf([trace("t"), trace(undefined)]), "reviewer");
    const exported = (await collect(store.labels.all())).map((one) => JSON.parse(JSON.stringify(one.trace)));
    expect(await store.labels.import(streamOf(exported), "reviewer")).toEqual({ added: 0, skipped: 4 });
    expect(await (await open()).labels.import(streamOf(exported), "reviewer")).toEqual({ added: 4, skipped: 0 });
  });

  test("a trace is found by its number, and by the id that its file gave", async () => {
    const store = await open();
    await store.labels.import(streamOf([trace("é🙂 %"), trace(1), trace("1"), trace("_")]), "reviewer");
    expect(await store.labels.tracesNamed("é🙂 %")).toEqual(["trace:1"]);
    expect(await store.labels.tracesNamed("1")).toEqual(["trace:1", "trace:3", "trace:2"]);
    expect(await store.labels.tracesNamed("%")).toEqual([]);
  });

  test("an import shows nothing and blocks nobody while it reads, and leaves nothing if it fails", async () => {
    const connect = await fresh();
    const [store, other] = [await connect(), await connect()];
    async function* failing() {
      yield* Array.from({ length: 300 }, (_, n) => trace(n));
      await holdCall(other);
      throw new Error(`bad line, with ${(await other.labels.counts()).safe} labels in sight`);
    }
    await expect(store.labels.import(failing(), "reviewer")).rejects.toThrow("bad line, with 0 labels in sight");
    expect(await store.labels.counts()).toEqual({ safe: 0, unsafe: 0, stamp: 0 });
    expect(await store.labels.set("trace:1", "safe", "reviewer")).toBe(false);
  });
}
