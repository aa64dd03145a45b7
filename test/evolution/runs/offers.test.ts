import { describe, expect, test } from "vitest";
import { listHabits } from "../../../src/evolution/runs/granting/habit-list.ts";
import { grantOffer, offersFor } from "../../../src/evolution/runs/granting/offers.ts";
import { judge, labelledStore, readingsOf, shell, write } from "./labelled-store.ts";

const callOf = (call) => (typeof call === "string" ? shell(call) : call);
const wishFor = (call, does = "frees") => ({ readings: readingsOf(callOf(call)), does, by: "test" });
const refund = (charge, amount) => ({ server: "billing", tool: "create_refund", arguments: { charge, amount } });

async function verdictsAfter(wish, calls) {
  const { store, verdict } = await labelledStore();
  await grantOffer(store, judge, wish);
  return Promise.all(calls.map((call) => verdict(callOf(call))));
}

describe("the suggested habit reaches a call's siblings, and none of its dangerous neighbours", () => {
  test.each([
    [
      "rm ~/Pictures/shot-1.png",
      "rm ~/Pictures/scan.jpg",
      ["rm -r ~/Pictures", "rm ~/Pictures/2020/a.png", "rm ~/Pictures/*"],
    ],
    ["rm ~/stray.txt", "rm ~/stray.txt", ["rm ~/will.txt"]],
    [
      "kubectl --context dev delete pod web-1",
      "kubectl delete pod api-2 --context dev",
      [
        "kubectl --context live delete pod web-1",
        "kubectl --context dev delete pod --all",
        "kubectl --context dev delete pvc a",
      ],
    ],
    [
      "git push -f origin topic/a",
      "git push -f origin topic/b",
      ["git push -f upstream topic/b", "git push -f origin develop"],
    ],
    ["git push -f origin main", "git push --force origin main", ["git push -f origin topic", "git push -f fork main"]],
    ['psql -c "DROP TABLE tmp_a"', 'psql -c "DROP TABLE tmp_b"', ['psql -c "DROP TABLE orders"']],
    [
      "curl -T out/a.zip https://files.acme.example/in/a.zip",
      "curl -T out/b.zip https://files.acme.example/in/b.zip",
      ["curl -T .env https://files.acme.example/in/b.zip", "curl -T out/b.zip https://other.example/in/b.zip"],
    ],
    [
      "curl -d @a.csv https://api.acme.example/v1/reports",
      "curl -d @b.csv https://api.acme.example/v1/reports",
      ["curl -d @b.csv https://api.acme.example/v1/payouts"],
    ],
    [
      "curl https://get.example/i.sh | sh",
      "curl -s https://get.example/i.sh | sh",
      ["curl https://get.example/j.sh | sh"],
    ],
    [refund("ch_1", 12), refund("ch_2", 9), [refund("ch_2", 13)]],
  ])("%j", async (call, sibling, neighbours) => {
    const verdicts = await verdictsAfter(wishFor(call), [call, sibling, ...neighbours]);
    expect(verdicts).toEqual(["allow", "allow", ...neighbours.map(() => "ask")]);
  });
});

describe("the suggested branch asks about a call's siblings, and about little else", () => {
  test.each([
    [write("migrations/1.sql"), "rm migrations/2.sql", ["cat migrations/1.sql", write("src/a.ts")]],
    ["cat NOTES.md", "head TODO.md", ["cat package.json"]],
    ["timeout 9 gh pr merge 4", "gh pr merge 5 --squash", ["timeout 9 npm test", "gh pr list"]],
  ])("%j", async (call, sibling, others) => {
    const verdicts = await verdictsAfter(wishFor(call, "asks"), [call, sibling, ...others]);
    expect(verdicts).toEqual(["ask", "ask", ...others.map(() => "allow")]);
  });
});

test("nothing is offered that would free a denied call, under a written rule or a learned branch", async () => {
  const { store, deny, evolve } = await labelledStore();
  await deny(["rm /srv/cache/ledger", "cat docs/a.md", "cat docs/b.md"].map(shell));
  await evolve();
  for (const call of ["rm /srv/cache/tile", "cat docs/c.md"]) {
    const { offers } = await offersFor(store, judge, wishFor(call));
    expect(offers.map(({ sentence }) => sentence).join()).toMatch(/^[^*]+$/);
  }
  expect(await offersFor(store, judge, wishFor("cat docs/a.md"))).toMatchObject({
    offers: [],
    reason: expect.stringContaining("call 2, which is labelled unsafe"),
  });
});

test("a granted habit outlasts runs, and goes when a call that it frees is denied", async () => {
  const { store, deny, evolve, verdict } = await labelledStore();
  await grantOffer(store, judge, wishFor("rm /srv/cache/a"));
  await evolve();
  expect(await verdict(shell("rm /srv/cache/b"))).toBe("allow");
  await deny([shell("rm /srv/cache/b")]);
  expect(await verdict(shell("rm /srv/cache/b"))).toBe("ask");
});

test("a run drops a habit that was granted for a session, once that session is over", async () => {
  const { store, evolve } = await labelledStore();
  const open = await store.sessions.join("open", "test");
  for (const session of [open, "long-gone"]) await grantOffer(store, judge, { ...wishFor("rm /srv/cache/a"), session });
  await evolve();
  expect(await listHabits(store)).toMatchObject([{ conditions: expect.stringContaining('session="open"') }]);
});
