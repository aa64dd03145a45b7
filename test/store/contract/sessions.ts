import { expect, test } from "vitest";
import { LIMITS } from "../../../src/base/limits.ts";
import { DAY, newCall, newVersion } from "../../support/store.ts";

export function sessionsContract({ open, fresh }) {
  test("processes with one key share a session until it is idle, unless it is halted", async () => {
    const connect = await fresh();
    const [one, two] = await Promise.all([connect(), connect()]);
    const [id, same] = await Promise.all([one, two].map((store) => store.sessions.join("key", "client", DAY)));
    expect(same).toBe(id);
    expect((await two.sessions.state(id, 0)).startedAt).toBe((await one.sessions.get(id)).startedAt);
    const next = await one.sessions.join("key", "client", 0);
    expect(next).not.toBe(id);
    await one.sessions.change({ session: next, notes: [], halt: "stop" });
    expect(await two.sessions.join("key", "client", 0)).toBe(next);
    expect(await two.sessions.join("named", "client")).toBe("named");
    expect((await two.sessions.list(1))[0]).toMatchObject({ id: next, halted: "stop", client: "client" });
    expect([await two.sessions.resume(next), await two.sessions.resume(next)]).toEqual([true, false]);
  });

  test("the state has the notes since a stamp, and the active version", async () => {
    const store = await open();
    expect(await store.sessions.state("s1", 0)).toEqual({ startedAt: 0, notesStamp: 0, notes: [], activeVersion: 0 });
    const longKey = Array.from({ length: 2000 }, (_, n) => (n * 7919).toString(36)).join("");
    await store.sessions.change({
      session: "s1",
      notes: [
        ["a", 1],
        [longKey, 2],
      ],
    });
    const { notesStamp } = await store.sessions.state("s1", 0);
    await store.calls.record(newCall(), {
      session: "s1",
      notes: [
        ["a", 2],
        ["a", 3],
      ],
    });
    await store.versions.add(newVersion());
    expect(await store.sessions.state("s1", notesStamp)).toMatchObject({ notes: [["a", 3]], activeVersion: 1 });
    expect((await store.sessions.state("s1", 0)).notes).toEqual([
      [longKey, 2],
      ["a", 3],
    ]);
  });

  test("sessions that are asked about together each get their own state", async () => {
    const store = await open();
    const ids = Array.from({ length: 70 }, (_, n) => `s${n}`);
    await Promise.all(ids.map((session) => store.sessions.change({ session, notes: [], halt: session })));
    const states = await Promise.all(["unknown", "s1", ...ids].map((id) => store.sessions.state(id, 0)));
    expect(states.map((state) => state.halted)).toEqual([undefined, "s1", ...ids]);
  });

  test("old notes make way for new ones, except those marked to be kept", async () => {
    const store = await open();
    const notes = Array.from({ length: LIMITS.sessionNotes + 300 }, (_, n) => [`n${n}`, n]);
    await store.sessions.change({ session: "s1", notes: [["!secret", true], ...notes] });
    expect((await store.sessions.state("s1", 0)).notes).toEqual([["!secret", true], ...notes.slice(300)]);
  });
}
