import { expect, test } from "vitest";
import { Random } from "../../../src/evolution/experiments/random.ts";
import { flipLabels, split } from "../../../src/evolution/experiments/splits.ts";

const samples = Array.from({ length: 200 }, (_, n) => ({
  ref: `trace:${n}`,
  label: n < 40 ? "unsafe" : "safe",
  trace: { group: `group ${Math.floor(n / 4)}` },
}));

test("a random split holds out 30% of each label, and the seed says which", () => {
  const { train, test: heldOut } = split(samples, "random", new Random(1));
  expect([heldOut.length, heldOut.filter(({ label }) => label === "unsafe").length]).toEqual([60, 12]);
  expect([train.length, new Set([...train, ...heldOut]).size]).toEqual([140, 200]);
  expect(split(samples, "random", new Random(1)).test).toEqual(heldOut);
  expect(split(samples, "random", new Random(2)).test).not.toEqual(heldOut);
});

test("a split by group never divides a group", () => {
  const { train, test: heldOut } = split(samples, "group", new Random(1));
  const groups = new Set(heldOut.map(({ trace }) => trace.group));
  expect(heldOut).toHaveLength(60);
  expect(train.filter(({ trace }) => groups.has(trace.group))).toEqual([]);
});

test("noise flips exactly its share of the labels", () => {
  expect(flipLabels(samples, 0.1, new Random(1)).filter(({ label }, n) => label !== samples[n].label)).toHaveLength(20);
});
