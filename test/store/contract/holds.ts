import { expect, test, vi } from "vitest";
import { APPROVAL, DAY, holdCall, newCall } from "../../support/store.ts";

export function holdsContract({ open, fresh }) {
  test("the first answer wins and one taker gets it", async () => {
    const connect = await fresh();
    const stores = [await connect(), await connect()];
    const [store] = stores;
    const id = await holdCall(store);
    expect(await store.holds.pending()).toMatchObject([{ id, outcome: "held" }]);
    expect([await store.holds.take(id, id), await store.holds.settled([id])]).toEqual(["pending", []]);
    const results = await Promise.all(
      stores.map((one, n) => one.holds.answer(id, { approved: true, by: `r${n}` }, { label: true })),
    );
    const winner = `r${results.findIndex((result) => result.accepted)}`;
    expect(results.filter((result) => !result.accepted)).toMatchObject([{ answer: { by: winner } }]);
    expect([await store.holds.pending(), await store.holds.settled([id])]).toEqual([[], [id]]);
    expect([await store.holds.find("s1", "digest"), await store.holds.find("s2", "digest")]).toEqual([id, undefined]);
    const taken = await Promise.all(stores.map((one) => one.holds.take(id, id)));
    expect(taken.filter((answer) => answer !== "gone")).toMatchObject([{ approved: true, by: winner }]);
    expect(await store.calls.get(id)).toMatchObject({ outcome: "ran", label: "safe", answer: { by: winner } });
    expect(await store.holds.find("s1", "digest")).toBeUndefined();
  });

  test("a halt refuses its session's held calls, also one that is held just after it, and serves no repeat", async () => {
    const store = await open();
    const [before, other] = [await holdCall(store), await holdCall(store, { session: "s2" })];
    await store.sessions.change({ session: "s1", notes: [], halt: "why" });
    const after = await holdCall(store);
    expect((await store.holds.queued()).map(({ id }) => id)).toEqual([other]);
    expect(await store.holds.find("s1", "digest")).toBeUndefined();
    for (const id of [before, after]) {
      expect(await store.holds.take(id, id)).toMatchObject({ approved: false, halted: true, automatic: true });
    }
  });

  test("a denial can halt the session and leave no label", async () => {
    const store = await open();
    const id = await holdCall(store);
    await store.holds.answer(id, { approved: false, by: "reviewer", note: "no" }, { label: false, halt: "why" });
    expect(await store.holds.take(id, id)).toMatchObject({ approved: false, note: "no" });
    expect((await store.calls.get(id)).outcome).toBe("refused");
    expect((await store.sessions.state("s1", 0)).halted).toBe("why");
    expect(await store.labels.counts()).toEqual({ safe: 0, unsafe: 0, stamp: 0 });
  });

  test.each(["expiresAt", "aliveUntil"])(
    "a hold past its %s cannot be answered, and reads as cancelled",
    async (end) => {
      const store = await open();
      const id = await holdCall(store, {}, { [end]: Date.now() - 1 });
      const repeat = await store.calls.record(newCall({ outcome: "held" }));
      expect(await store.holds.pending()).toEqual([]);
      expect(await store.holds.answer(id, APPROVAL, { label: true })).toEqual({ accepted: false });
      for (const call of [id, repeat]) expect((await store.calls.get(call)).outcome).toBe("cancelled");
    },
  );

  test("a proxy that was kept from renewing still has its hold, unless that has expired", async () => {
    const store = await open();
    const [late, expired] = [await holdCall(store, {}, { aliveUntil: 0 }), await holdCall(store, {}, { expiresAt: 0 })];
    expect(await store.holds.settled([late, expired])).toEqual([expired]);
    expect([await store.holds.take(late, late), await store.holds.take(expired, expired)]).toEqual(["pending", "gone"]);
  });

  test("a repeat finds a request on which no call waits, and a ticket before that", async () => {
    const store = await open();
    const [approved, later] = [await holdCall(store), await holdCall(store, {}, { waitUntil: 0 })];
    await holdCall(store);
    expect(await store.holds.find("s1", "digest")).toBe(later);
    await store.holds.answer(approved, APPROVAL, { label: false });
    expect(await store.holds.find("s1", "digest")).toBe(approved);
  });

  test("a ticket that has expired or was cancelled is gone, and its label stays", async () => {
    const store = await open();
    const ids = [await holdCall(store, {}, { ticketMs: 0 }), await holdCall(store)];
    for (const id of ids) await store.holds.answer(id, APPROVAL, { label: true });
    await store.holds.cancel(ids[1]);
    for (const id of ids) expect(await store.holds.take(id, id)).toBe("gone");
    expect((await store.labels.counts()).safe).toBe(2);
  });

  test("renewing and extending keep a hold in the queue", async () => {
    const store = await open();
    const id = await holdCall(store, {}, { aliveUntil: 0 });
    const later = Date.now() + DAY;
    for (const until of [later, 1]) await store.holds.renew([id], until);
    await store.holds.extend(id, later, later + 1);
    expect(await store.holds.pending()).toMatchObject([{ id, waitUntil: later, expiresAt: later + 1 }]);
    expect(await store.holds.queued()).toEqual([{ id, waitUntil: later, expiresAt: later + 1 }]);
  });

  test("the queue is attended while a reviewer says so", async () => {
    const store = await open();
    await store.holds.attend("reviewer", Date.now() + DAY);
    expect(await store.holds.isAttended()).toBe(true);
    await store.holds.attend("reviewer", 0);
    expect(await store.holds.isAttended()).toBe(false);
  });

  test("a watcher hears of another connection's hold without polling", async () => {
    const connect = await fresh();
    const [watcher, writer] = [await connect(), await connect()];
    vi.useFakeTimers({ toFake: ["setInterval"] });
    const heard = vi.fn();
    const stop = watcher.watch(heard);
    vi.useRealTimers();
    // Twice, because a watcher may also be woken as it starts.
    for (const _ of [1, 2]) {
      heard.mockClear();
      await holdCall(writer);
      await expect.poll(() => heard).toHaveBeenCalled();
    }
    stop();
  });
}
