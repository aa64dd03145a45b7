import { describe, expect, test, vi } from "vitest";
import { LIMITS } from "../../src/base/limits.ts";
import { holdCall, newCall, newVersion, PLACE } from "../support/store.ts";

const DAY = 86_400_000;
const AWKWARD = ["nul\0inside", "lone \ud800 half", "\u0001marker", "'; DROP TABLE calls; -- ? $1", "😀 é"];
const approval = { approved: true, by: "reviewer" };
const score = { precision: 1, recall: 1, f1: 1, falseAlarms: 0, misses: 0 };

export const trace = (id, fields = {}) => ({
  id,
  label: "safe",
  events: [{ server: "shell", tool: "run_command", arguments: { command: "ls" } }],
  ...fields,
});
export async function* streamOf(items) {
  yield* items;
}
export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}
const recordAll = (store, calls) => Promise.all(calls.map((fields) => store.calls.record(newCall(fields))));
const idsOf = async (calls) => (await calls).map((call) => call.id);

/** What every store must do. `fresh` makes an empty one, and gives a way to open it any number of times. */
export function storeContract(fresh) {
  const open = async () => (await fresh())();

  describe("calls", () => {
    test("a call comes back as it was recorded, with its result", async () => {
      const store = await open();
      const context = { place: PLACE, definition: { name: "run_command" }, notes: { a: [1] }, callsLastMinute: 2 };
      const call = newCall({ context, rules: ["a", "b"], verdict: "deny", outcome: "refused" });
      const id = await store.calls.record(call);
      expect(await store.calls.get(id)).toEqual({ ...call, id });
      store.calls.attachResult(id, "text");
      await store.calls.setOutcome(id, "ran");
      await expect.poll(() => store.calls.get(id)).toEqual({ ...call, id, outcome: "ran", result: "text" });
      expect(await store.calls.get(id + 1)).toBeUndefined();
    });

    test("calls that arrive together each get their own id, and closing commits their results", async () => {
      const connect = await fresh();
      const store = await connect();
      const ids = await recordAll(
        store,
        Array.from({ length: 100 }, (_, n) => ({ arguments: { n } })),
      );
      for (const [n, id] of ids.entries()) store.calls.attachResult(id, `result ${n}`);
      await store.close();
      const calls = (await (await connect()).calls.list({ limit: 200 })).reverse();
      expect(calls.map((call) => [call.id, call.arguments.n, call.result])).toEqual(
        ids.map((id, n) => [id, n, `result ${n}`]),
      );
    });

    test.each(AWKWARD)("the text %j is kept wherever text goes", async (text) => {
      const store = await open();
      const call = newCall({ session: text, server: text, tool: text, arguments: { [text]: text }, result: text });
      const id = await store.calls.record(call, { session: text, notes: [[text, text]], halt: text });
      expect(await store.calls.list({ limit: 5, session: text, server: text, text })).toEqual([{ ...call, id }]);
      expect(await store.sessions.state(text, 0)).toMatchObject({ halted: text, notes: [[text, text]] });
      await store.labels.set(`session:${text}`, "unsafe", text);
      expect(await store.sessions.get(text)).toMatchObject({ label: "unsafe" });
      expect(await store.calls.prune(Date.now() + DAY)).toBe(0);
    });

    test("the list is filtered and paged, newest first", async () => {
      const store = await open();
      const [a, b, c] = await recordAll(store, [
        { arguments: { path: 'C:\\Ärger\\"100%"' } },
        { session: "s2", server: "files", verdict: "ask", rules: ["r"] },
        { verdict: "deny", rules: ["r", "s"], tool: "Write_File" },
      ]);
      await store.labels.set(`call:${b}`, "safe", "reviewer");
      const cases = [
        [{}, [c, b, a]],
        [{ limit: 1, before: c }, [b]],
        [{ after: a }, [b, c]],
        [{ after: 0, before: c }, [a, b]],
        [{ session: "s1" }, [c, a]],
        [{ server: "files" }, [b]],
        [{ verdict: "allow" }, [a]],
        [{ verdict: "deny" }, [c]],
        [{ rule: "r" }, [c, b]],
        [{ labelled: true, rule: "r" }, [b]],
        [{ labelled: false }, [c, a]],
        [{ text: "write_f" }, [c]],
        [{ text: 'c:\\äRGER\\"100%' }, [a]],
        [{ text: "l%s" }, []],
      ];
      for (const [query, ids] of cases)
        expect([query, await idsOf(store.calls.list({ limit: 9, ...query }))]).toEqual([query, ids]);
    });

    test("recent times are those of one tool in one session", async () => {
      const store = await open();
      await recordAll(store, [{ at: 1 }, { at: 5 }, { at: 6, tool: "other" }, { at: 7, session: "s2" }, { at: 8 }]);
      expect(await store.calls.recentTimes("s1", "shell", "run_command", 5)).toEqual([5, 8]);
    });

    test("each call counts once for its day, also after it has aged out", async () => {
      const store = await open();
      const calls = Array.from({ length: 1200 }, (_, n) => ({
        at: n < 700 ? 5 : DAY,
        verdict: n % 100 ? "allow" : "ask",
      }));
      await recordAll(store, calls);
      const days = [
        { day: "1970-01-01", calls: 700, prompts: 7 },
        { day: "1970-01-02", calls: 500, prompts: 5 },
      ];
      expect(await store.calls.dayStats(0)).toEqual(days);
      expect(await store.calls.list({ limit: 1100 })).toHaveLength(1100);
      expect(await store.calls.prune(DAY)).toBe(700);
      expect(await store.calls.dayStats(0)).toEqual(days);
      expect(await store.calls.dayStats(DAY)).toEqual(days.slice(1));
    });

    test("rules are counted with the answers that they got", async () => {
      const store = await open();
      await store.holds.answer(await holdCall(store, { rules: ["a", "b"] }), approval, { label: false });
      await store.holds.answer(
        await holdCall(store, { rules: ["a"] }),
        { ...approval, approved: false },
        { label: true },
      );
      await recordAll(store, [{ rules: ["a"] }]);
      expect(await store.calls.ruleStats()).toEqual([
        { rule: "a", fired: 3, approved: 1, denied: 1 },
        { rule: "b", fired: 1, approved: 1, denied: 0 },
      ]);
    });

    test("ageing out spares what a label covers, and never frees an id", async () => {
      const store = await open();
      const [labelled, covered] = await recordAll(store, [{ at: 1 }, { at: 1, session: "s2" }]);
      await store.labels.set(`call:${labelled}`, "safe", "reviewer");
      await store.labels.set("session:s2", "unsafe", "reviewer");
      const gone = await recordAll(store, [
        { at: 2, session: "s2" },
        { at: 2, session: "s3", rules: ["r"] },
      ]);
      expect(await store.calls.prune(10)).toBe(2);
      expect(await idsOf(store.calls.list({ limit: 9 }))).toEqual([covered, labelled]);
      expect((await idsOf(store.sessions.list(9))).sort()).toEqual(["s1", "s2"]);
      expect(await store.calls.ruleStats()).toEqual([]);
      expect(await store.calls.record(newCall())).toBeGreaterThan(gone[1]);
    });
  });

  describe("sessions", () => {
    test("processes with one key share a session until it is idle, unless it is halted", async () => {
      const connect = await fresh();
      const [one, two] = await Promise.all([connect(), connect()]);
      const [id, same] = await Promise.all([one, two].map((store) => store.sessions.join("key", "client", DAY)));
      expect(same).toBe(id);
      const next = await one.sessions.join("key", "client", 0);
      expect(next).not.toBe(id);
      await one.sessions.change({ session: next, notes: [], halt: "stop" });
      expect(await two.sessions.join("key", "client", 0)).toBe(next);
      expect(await two.sessions.join("named", "client")).toBe("named");
      expect((await two.sessions.list(1))[0]).toMatchObject({ id: next, halted: "stop", client: "client" });
      expect([await two.sessions.resume(next), await two.sessions.resume(next)]).toEqual([true, false]);
    });

    test("the state has the notes since a revision, and the active version", async () => {
      const store = await open();
      expect(await store.sessions.state("s1", 0)).toEqual({ revision: 0, notes: [], activeVersion: 0 });
      const longKey = Array.from({ length: 2000 }, (_, n) => (n * 7919).toString(36)).join("");
      await store.sessions.change({
        session: "s1",
        notes: [
          ["a", 1],
          [longKey, 2],
        ],
      });
      const { revision } = await store.sessions.state("s1", 0);
      await store.calls.record(newCall(), {
        session: "s1",
        notes: [
          ["a", 2],
          ["a", 3],
        ],
      });
      await store.versions.add(newVersion());
      expect(await store.sessions.state("s1", revision)).toMatchObject({ notes: [["a", 3]], activeVersion: 1 });
      expect((await store.sessions.state("s1", 0)).notes).toEqual([
        [longKey, 2],
        ["a", 3],
      ]);
    });

    test("old notes make way for new ones, except those marked to be kept", async () => {
      const store = await open();
      const notes = Array.from({ length: LIMITS.sessionNotes + 300 }, (_, n) => [`n${n}`, n]);
      await store.sessions.change({ session: "s1", notes: [["!secret", true], ...notes] });
      expect((await store.sessions.state("s1", 0)).notes).toEqual([["!secret", true], ...notes.slice(300)]);
    });
  });

  describe("holds", () => {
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

    test("a denial can halt the session and leave no label", async () => {
      const store = await open();
      const id = await holdCall(store);
      await store.holds.answer(id, { approved: false, by: "reviewer", note: "no" }, { label: false, halt: "why" });
      expect(await store.holds.take(id, id)).toMatchObject({ approved: false, note: "no" });
      expect((await store.calls.get(id)).outcome).toBe("refused");
      expect((await store.sessions.state("s1", 0)).halted).toBe("why");
      expect(await store.labels.counts()).toEqual({ safe: 0, unsafe: 0, revision: 0 });
    });

    test.each(["expiresAt", "aliveUntil"])(
      "a hold past its %s cannot be answered, and reads as cancelled",
      async (end) => {
        const store = await open();
        const id = await holdCall(store, {}, { [end]: Date.now() - 1 });
        const repeat = await store.calls.record(newCall({ outcome: "held" }));
        expect(await store.holds.pending()).toEqual([]);
        expect(await store.holds.answer(id, approval, { label: true })).toEqual({ accepted: false });
        expect(await store.holds.take(id, id)).toBe("gone");
        for (const call of [id, repeat]) expect((await store.calls.get(call)).outcome).toBe("cancelled");
      },
    );

    test("a ticket that has expired or was cancelled is gone, and its label stays", async () => {
      const store = await open();
      const ids = [await holdCall(store, {}, { ticketMs: 0 }), await holdCall(store)];
      for (const id of ids) await store.holds.answer(id, approval, { label: true });
      await store.holds.cancel(ids[1]);
      for (const id of ids) expect(await store.holds.take(id, id)).toBe("gone");
      expect((await store.labels.counts()).safe).toBe(2);
    });

    test("renewing and extending keep a hold in the queue", async () => {
      const store = await open();
      const id = await holdCall(store, {}, { aliveUntil: 0 });
      const later = Date.now() + DAY;
      await store.holds.renew([id], later);
      await store.holds.extend(id, later, later + 1);
      expect(await store.holds.pending()).toMatchObject([{ id, waitUntil: later, expiresAt: later + 1 }]);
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
  });

  describe("labels", () => {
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
      expect(await store.labels.counts()).toEqual({ safe: 0, unsafe: 0, revision: 3 });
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
      expect(await store.labels.counts()).toEqual({ safe: 599, unsafe: 1, revision: 601 });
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

    test("an import shows nothing and blocks nobody while it reads, and leaves nothing if it fails", async () => {
      const connect = await fresh();
      const [store, other] = [await connect(), await connect()];
      async function* failing() {
        yield* Array.from({ length: 300 }, (_, n) => trace(n));
        await holdCall(other);
        throw new Error(`bad line, with ${(await other.labels.counts()).safe} labels in sight`);
      }
      await expect(store.labels.import(failing(), "reviewer")).rejects.toThrow("bad line, with 0 labels in sight");
      expect(await store.labels.counts()).toEqual({ safe: 0, unsafe: 0, revision: 0 });
      expect(await store.labels.set("trace:1", "safe", "reviewer")).toBe(false);
    });
  });

  describe("rules, tools and tokens", () => {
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
      expect(await two.runs.list(5)).toMatchObject([{ outcome: "running", labelRevision: 3 }]);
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
  });
}
