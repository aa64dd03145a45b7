import { expect, test } from "vitest";
import { remoteReview } from "../../src/review/http/client.ts";
import { addToken } from "../../src/serve/tokens.ts";
import { scene, shell } from "../review/scene.ts";
import { sandbox } from "../support/sandbox.ts";
import { startServe } from "../support/serve.ts";
import { RECORDING_SERVER } from "../support/wire.ts";
import { openUi } from "./open-ui.ts";

/** A UI that reaches three like calls and a different one through a real `serve`. */
async function through(role) {
  const box = sandbox();
  box.write(".autospec/config.yaml", "evolution:\n  newLabels: 1000\n");
  const world = await scene({ home: box.guardHome });
  for (const file of ["a/1", "a/2", "b/3", "a/4"]) await world.hold(shell(`rm ~/${file}`));
  const token = await addToken(world.store, "kim", role);
  const { url } = await startServe(box, ["--", process.execPath, RECORDING_SERVER, box.write("record", "")]);
  const ui = openUi(remoteReview({ url, token }));
  await ui.sees("#1 test →");
  return { ...world, ui };
}

test("a reviewer answers like calls together and reads the stats", async () => {
  const { ui, store } = await through("reviewer");
  await ui.press("l", "y");
  await ui.sees("Approved 3 calls");
  expect(await store.holds.queued()).toMatchObject([{ id: 3 }]);
  await ui.press("6");
  await ui.sees("4 calls: 4 asked");
});

test("a reviewer is not offered the keys that change the rules, and is told why they do nothing", async () => {
  const { ui } = await through("reviewer");
  expect(ui.screen.rows.at(-1)).not.toContain("always");
  await ui.press("a");
  await ui.sees("Ignored a: only an admin's token may change the rules");
  await ui.press("3");
  await ui.sees("Rules of version 1");
  expect(ui.screen.rows.at(-1)).not.toMatch(/pin|edit|enforcement/);
  await ui.press("p");
  await ui.sees("Ignored p: only an admin's token may change the rules");
  await ui.press("4");
  await ui.sees("Version 1 by");
  expect(ui.screen.rows.at(-1)).not.toContain("evolve");
});

test("an admin grants a habit, narrows it and forgets it, under the token's name", async () => {
  const { ui, store, review } = await through("admin");
  await ui.press("a");
  await ui.sees("Lets 3 held calls run, and leaves 1 held");
  await ui.press("down", "y");
  await ui.sees("approved 3 held calls");
  expect(await store.holds.queued()).toMatchObject([{ id: 3 }]);
  await ui.press("5");
  await ui.sees("granted by kim");
  await ui.press("n");
  await ui.sees("Would ask again");
  await ui.press("y");
  await ui.sees(/granted by kim in version 3/);
  await ui.press("f", "y");
  await ui.sees("Forgot habit");
  expect(await review.habits()).toEqual([]);
});

test("a revoked token is named as the cause", async () => {
  const { ui, store } = await through("reviewer");
  await store.tokens.revoke("kim");
  await ui.sees(/does not accept this token/);
  expect(ui.screen.text).not.toContain("store is away");
});
