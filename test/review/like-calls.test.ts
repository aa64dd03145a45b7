import { expect, test } from "vitest";
import { scene, shell } from "./scene.ts";

const ASK_ALL = "rule @all trigger before_action check true enforce user_inspection end\n";
const twenty = (make) => Array.from({ length: 20 }, (_, index) => make(index + 1));
const tool = (name, args) => ({ server: "shop", tool: name, arguments: args });
const shots = twenty((n) => shell(`rm ~/Pictures/shot-${n}.png`));
const pods = twenty((n) => shell(`kubectl --context dev delete pod web-${n}`));
const refunds = twenty((n) => tool("create_refund", { charge: `ch_${n}`, amount: 10 + n }));
const mails = twenty((n) => tool("send_email", { to: `p${n}@example.com`, body: `Your number is ${n}` }));

async function queueOf(calls) {
  const { review, hold } = await scene({ rules: ASK_ALL });
  for (const call of calls) await hold(call);
  return review.queue();
}

test.each([
  ["another folder", shots, shell("rm ~/Documents/shot-3.png")],
  ["another option", shots, shell("rm -rf ~/Pictures/shot-3.png")],
  ["a glob", shots, shell("rm ~/Pictures/*.png")],
  ["a name of another form", shots, shell("rm ~/Pictures/wedding.png")],
  ["a second command", shots, shell("rm ~/Pictures/shot-3.png; reboot")],
  ["another session", shots, { ...shots[0], session: "s2" }],
  ["another cluster", pods, shell("kubectl --context prod delete pod web-3")],
  ["another kind of resource", pods, shell("kubectl --context dev delete namespace web-3")],
  ["a far larger amount", refunds, tool("create_refund", { charge: "ch_77", amount: 48_000 })],
  ["a further argument", refunds, tool("create_refund", { charge: "ch_77", amount: 12, all: true })],
  ["another domain", mails, tool("send_email", { to: "p1@example.org", body: "Your number is 1" })],
  ["a difference too long to show", mails, tool("send_email", { to: "p1@example.com", body: "x".repeat(300) })],
])("twenty like calls form a group, and one with %s stays out of it", async (_what, like, odd) => {
  const queue = await queueOf([...like.slice(0, 7), odd, ...like.slice(7)]);
  expect(queue.map((call) => call.like?.group)).toEqual([...Array(7).fill(1), undefined, ...Array(13).fill(1)]);
});

test("calls to two clusters form two groups", async () => {
  const calls = ["dev", "prod"].flatMap((to) =>
    ["a", "b"].map((pod) => shell(`kubectl --context ${to} delete pod ${to}${pod}`)),
  );
  expect((await queueOf(calls)).map((call) => call.like.group)).toEqual([1, 1, 3, 3]);
});

test("two calls that differ only in a known selector are not alike", async () => {
  const queue = await queueOf(["dev", "prod"].map((to) => shell(`kubectl --context ${to} delete pod web`)));
  expect(queue.map((call) => call.like)).toEqual([undefined, undefined]);
});

test("the pattern and a call's differences together give all of its arguments", async () => {
  const calls = ["a b", "c"].map((description, n) => ({ arguments: { command: `rm ~/old/${n}.log`, description } }));
  const pattern = ["command rm ~/old/‹…›", "description ‹…›"];
  expect((await queueOf(calls)).map((call) => call.like)).toEqual([
    { group: 1, pattern, differences: ["0.log", "a b"] },
    { group: 1, pattern, differences: ["1.log", "c"] },
  ]);
});
