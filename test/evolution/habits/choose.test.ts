import { expect, test } from "vitest";
import { chooseBranches, chooseLoosenings } from "../../../src/evolution/habits/choose.ts";
import { withSolver } from "../../../src/evolution/search/solver.ts";

/** Sixty candidates that share no effect. Every pair of them has a call, which is too many for one program. */
const CANDIDATES = Array.from({ length: 60 }, (_, n) => ({ id: `c${n + 10}`, covers: [`effect ${n}`], cost: 2 }));
const PAIRS = CANDIDATES.flatMap((first, n) => CANDIDATES.slice(n + 1).map((second) => [first, second]));

const solving = (choose) => withSolver((solver) => choose((program) => solver.optimise(program)));

test("solved block by block, habits still free no denial and all that they can", async () => {
  const [first, last] = [CANDIDATES[0], CANDIDATES.at(-1)];
  const calls = PAIRS.map((pair) => ({
    isDenied: pair[0] === first && pair[1] === last,
    parts: pair.map((one) => [one]),
  }));
  const chosen = await solving((solve) => chooseLoosenings(calls, new Set(), solve));
  expect(chosen).toHaveLength(CANDIDATES.length - 1);
  expect([first, last].filter((one) => chosen.includes(one))).toHaveLength(1);
});

test("solved block by block, branches still keep within the limit on new prompts", async () => {
  const calls = [
    ...PAIRS.map((askers) => ({ label: "unsafe", askers })),
    ...CANDIDATES.map((one) => ({ label: "recent", askers: [one] })),
  ];
  expect(await solving((solve) => chooseBranches(calls, 20, solve))).toHaveLength(20);
});
