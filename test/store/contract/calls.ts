import { expect, test } from "vitest";
import { APPROVAL, DAY, holdCall, newCall, PLACE, recordAll } from "../../support/store.ts";

const AWKWARD = ["nul\0inside", "lone \ud800 half", "\u0001marker", "'; DROP TABLE calls; -- ? $1", "😀 é"];
const idsOf = async (calls) => (await calls).map((call) => call.id);

export function callsContract({ open, fresh }) {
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
    await store.holds.answer(await holdCall(store, { rules: ["a", "b"] }), APPROVAL, { label: false });
    await store.holds.answer(
      await holdCall(store, { rules: ["a"] }),
      { ...APPROVAL, approved: false },
      { label: true },
    );
    await recordAll(store, [{ rules: ["a"] }]);
    expect(await store.calls.ruleStats()).toEqual([
      { rule: "a", fired: 3, approved: 1, denied: 1 },
      { rule: "b", fired: 1, approved: 1, denied: 0 },
    ]);
  });

  test("calls dated in the future do not keep later ones from ageing out", async () => {
    const store = await open();
    await recordAll(store, [...Array(600).fill({ at: Date.now() + DAY }), { at: 1 }]);
    expect(await store.calls.prune(10)).toBe(1);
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
}
