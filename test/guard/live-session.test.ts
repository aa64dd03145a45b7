import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { LiveSession } from "../../src/guard/session/live-session.ts";
import { DAY, scratchStore } from "../support/store.ts";

test.each([
  ["by this process", (session, _store, commit) => session.halt("stop", commit)],
  ["that a later look has found", (session, store, commit) => commit.then(() => session.catchUp(store, "test"))],
])("a slow look at the store does not undo a halt %s", async (_, learnOfHalt) => {
  const store = await scratchStore();
  const session = new LiveSession({ sessionKey: "s1", sessionIsNamed: true }, () => DAY);
  await session.catchUp(store, "test");
  let arrive = () => {};
  const arrived = new Promise<void>((resolve) => {
    arrive = resolve;
  });
  const state = (id, since) => store.sessions.state(id, since).finally(() => arrived);
  const slowLook = session.catchUp({ ...store, sessions: { ...store.sessions, state } }, "test");
  await nextTurn();
  await learnOfHalt(session, store, store.sessions.change({ session: "s1", notes: [], halt: "stop" }));
  arrive();
  await slowLook;
  expect(session.halted).toBe("stop");
});
