import { afterAll, describe, expect, test } from "vitest";
import { chooseGreedily } from "../../../src/evolution/experiments/greedy-choice.ts";
import { mineCounterexamples } from "../../../src/evolution/search/counterexamples.ts";
import { prepareDataset } from "../../../src/evolution/search/encoding/dataset.ts";
import { Solver } from "../../../src/evolution/search/solver.ts";
import { verify } from "../../../src/evolution/search/verify.ts";
import { evolveToy, libraryOf, NOTHING, rule, taskOf, times } from "./toy.ts";

const solver = new Solver();
afterAll(() => solver.close());

const library = libraryOf(["a", "b", "c", "d", "write", "anywhere"], { anywhere: "call" });
const run = (setting, options, choose) => evolveToy({ library, ...setting }, { solver, ...options }, choose);

describe("the paper's running example", () => {
  const example = {
    library: libraryOf(["net_call", "rd_cred", "ext_host", "is_pkg_mgr"], { rd_cred: "session" }),
    rules: rule("network", "net_call"),
    unsafe: [...times(5, "net_call ext_host"), ...times(4, "net_call"), "rd_cred; ext_host"],
    safe: [...times(9, "net_call ext_host is_pkg_mgr"), "rd_cred", "rd_cred", "ext_host", "ext_host", "idle", "idle"],
  };

  test("gets the exception is_pkg_mgr, then the branch rd_cred ext_host", async () => {
    const { records, trajectory, best } = await run(example);
    expect(trajectory[0].score).toMatchObject({ precision: 0.5, recall: 0.9 });
    expect(records.map(({ key }) => key)).toEqual([
      "AddException @network !is_pkg_mgr",
      "AddDisjunct @rd_cred_and_ext_host rd_cred ext_host",
    ]);
    expect(records.map(({ labels }) => labels)).toEqual([times(9, (n) => `safe:${n}`), ["unsafe:9"]]);
    expect(best.score.f1).toBe(1);
  });

  test("takes two iterations with single steps, and one with a mixed repair chain", async () => {
    const { trajectory } = await run(example, { without: "multi-step" });
    expect(trajectory.map(({ score }) => [score.falseAlarms, score.misses])).toEqual([
      [9, 1],
      [0, 1],
      [0, 0],
    ]);
    expect((await run(example)).trajectory).toHaveLength(2);
  });

  test("stops at the iteration budget and at the target score", async () => {
    expect((await run(example, { without: "multi-step", iterations: 1 })).records).toHaveLength(1);
    expect((await run(example, { without: "multi-step", target: 0.9 })).records).toHaveLength(1);
    expect((await run(example, { target: 0.6 })).records).toEqual([]);
  });

  test("gives the new branch a reason, and lets it only ask", async () => {
    expect((await run(example)).rules[1]).toMatchObject({
      because: "Like calls labelled unsafe: the session has rd_cred, and the effect has ext_host",
      enforce: "user_inspection",
    });
  });
});

test("a counterexample records which rule fired or which predicate failed", async () => {
  const data = await prepareDataset(taskOf({ library, rules: rule("r", "a b"), safe: ["a b c"], unsafe: ["a d"] }));
  const { falseAlarms, nearMisses } = mineCounterexamples(verify(data.task.rules, data), data);
  expect(falseAlarms).toMatchObject([{ rule: { id: "r" }, examples: [0] }]);
  expect(nearMisses).toMatchObject([{ rule: { id: "r" }, failed: { predicate: "b" }, examples: [1] }]);
});

describe("the operators", () => {
  test("false alarms that lack what the hits share get a conjunct", async () => {
    const { checks } = await run({ rules: rule("r", "a"), unsafe: times(6, "a b"), safe: ["a", "a", "a c", "a d"] });
    expect(checks).toEqual({ r: "a b" });
  });

  test("misses that lack one literal relax the rule", async () => {
    const { checks } = await run({ rules: rule("r", "a b"), unsafe: ["a b", "a", "a"], safe: ["b", "c"] });
    expect(checks).toEqual({ r: "a" });
  });

  test("a rule that denies is not widened: a branch asks instead", async () => {
    const { checks } = await run({ rules: rule("r", "a b", "enforce skip"), unsafe: ["a b", "a", "a"], safe: ["b"] });
    expect(checks).toEqual({ r: "a b", a: "a" });
  });

  test("a rule that a new branch subsumes goes", async () => {
    const { checks, records } = await run({ rules: rule("r", "a b c"), unsafe: times(4, "a"), safe: ["b c"] });
    expect(checks).toEqual({ a: "a" });
    expect(records.map(({ operator }) => operator)).toEqual(["AddDisjunct", "Simplify"]);
  });

  test("a predicate about the whole call never becomes an exception", async () => {
    const { records } = await run({ rules: rule("r", "a"), unsafe: times(6, "a"), safe: times(6, "a anywhere") });
    expect(records).toEqual([]);
  });

  test("a body must hold on one effect of a trace, not across them", async () => {
    const { checks, flags } = await run({ rules: NOTHING, unsafe: times(4, "c; a b"), safe: times(4, "a; b; c") });
    expect(checks).toEqual({ nothing: "false", a_and_b: "a b" });
    expect(flags("a; b")).toBe(false);
  });

  test("an edit that would break a rule's own examples is not made", async () => {
    const loosened = { unsafe: times(6, "a"), safe: times(6, "a b") };
    const guarded = rule("r", "a", 'enforce user_inspection catches shell "a b"');
    expect((await run({ ...loosened, rules: rule("r", "a") })).checks).toEqual({ r: "a !b" });
    expect((await run({ ...loosened, rules: guarded })).records).toEqual([]);
    const strict = rule("r", "a b", 'enforce user_inspection passes shell "a"');
    expect((await run({ rules: strict, unsafe: times(3, "a"), safe: ["c"] })).checks).toEqual({ r: "a b", a: "a" });
  });
});

test("the solver leaves out the clause that covers most, where two others do without it", async () => {
  const unsafe = [...times(3, "a"), ...times(3, "b"), ...times(4, "a c"), ...times(4, "b c")];
  const setting = { rules: NOTHING, unsafe, safe: ["d"] };
  expect((await run(setting)).checks).toEqual({ nothing: "false", a: "a", b: "b" });
  expect((await run(setting, {}, chooseGreedily)).checks).toMatchObject({ c: "c" });
});

describe("edits that only pay together", () => {
  test.each([
    [
      "an exception to each of two rules",
      { rules: rule("r", "a") + rule("s", "b"), unsafe: [...times(6, "a"), ...times(6, "b")], safe: times(4, "a b") },
      { r: "a !b", s: "b !a" },
    ],
    [
      "an exception for each of a call's two effects",
      { rules: rule("r", "a"), unsafe: times(6, "a"), safe: times(4, "a b; a c") },
      { r: "a !b !c" },
    ],
    [
      "an exception, and a branch for the hazards that it would free",
      { rules: rule("r", "a"), unsafe: [...times(6, "a"), ...times(6, "a b c")], safe: times(4, "a b") },
      { r: "a !b", c: "c" },
    ],
    [
      "a wide branch, and the exceptions that make it precise",
      { rules: NOTHING, unsafe: times(8, "a"), safe: ["a b", "a c", "a d"].flatMap((call) => times(12, call)) },
      { nothing: "false", a: "a !b !c !d" },
    ],
  ])("are found: %s", async (_name, setting, checks) => {
    const found = await run(setting);
    expect([found.checks, found.best.score.f1]).toEqual([checks, 1]);
    expect((await run(setting, {}, chooseGreedily)).records).toEqual([]);
  });
});

test("two exceptions that only together would break a rule's example are not both made", async () => {
  const rules = rule("r", "a", 'enforce user_inspection catches shell "a b; a c"');
  const { checks } = await run({ rules, unsafe: times(6, "a"), safe: [...times(4, "a b"), ...times(5, "a c")] });
  expect(checks).toEqual({ r: "a !c" });
});

test("a call that an `unless` line frees is no false alarm, and is a miss if it is unsafe", async () => {
  const rules = rule("r", "a unless b");
  expect((await run({ rules, unsafe: times(6, "a"), safe: times(6, "a b") })).records).toEqual([]);
  const { checks } = await run({ rules, unsafe: times(4, "a b c"), safe: times(6, "a b") });
  expect(checks).toEqual({ r: "a", c: "c" });
});

test("nothing is learned but what the solver chose", async () => {
  const silent = { optimise: async () => [] };
  expect((await run({ rules: NOTHING, unsafe: times(9, "a"), safe: ["b"] }, { solver: silent })).records).toEqual([]);
});

describe("mined parameters, with every label safe", () => {
  const writes = (folder, count = 3) => times(count, (n) => `write ${folder}/${n}`);
  const rules = rule("r", "write");

  test("three approvals free their folder and nothing else", async () => {
    const { checks } = await run({ rules, safe: [...writes("/x/y/z"), "write /x/y/stray"] });
    expect(checks).toEqual({ r: 'write !under("/x/y/z")' });
  });

  test("two approvals free nothing", async () => {
    expect((await run({ rules, safe: writes("/x/y", 2) })).records).toEqual([]);
  });

  test("approvals in sibling folders do not add up to their parent", async () => {
    const { flags } = await run({ rules, safe: [...writes("/x/y"), ...writes("/x/z")] });
    expect(["/x/y/f", "/x/z/f", "/x/w/f", "/x/f"].map((path) => flags(`write ${path}`))).toEqual([
      false,
      false,
      true,
      true,
    ]);
  });

  test("approvals that share no folder never switch the rule off", async () => {
    expect((await run({ rules, safe: ["write a /x/1", "write a /y/2", "write a /z/3"] })).records).toEqual([]);
  });

  test("forty folders at once are all learned", async () => {
    const { best, records } = await run({ rules, safe: times(40, (n) => writes(`/x/${n}`)).flat() });
    expect([best.score.falseAlarms, records.length]).toEqual([0, 40]);
  });

  test("each rule that asked, and each folder of a call, gets its exception", async () => {
    const safe = times(3, (n) => `write a /x/${n}; write /y/${n}`);
    const { checks } = await run({ rules: rules + rule("s", "a") + rule("t", "b"), safe });
    expect(checks).toEqual({ r: 'write !under("/x") !under("/y")', s: 'a !under("/x")', t: "b" });
  });

  test("a wider folder takes the place of one inside it", async () => {
    const safe = [...writes("/x/y"), "write /x/1", "write /x/a/2", "write /x/b/3"];
    const { checks } = await run({ rules: rule("r", 'write !under("/x/y") !under("/elsewhere")'), safe });
    expect(checks).toEqual({ r: 'write !under("/elsewhere") !under("/x")' });
  });
});

test("what stays unresolved is told apart by its cause", async () => {
  const { unresolved } = await run({
    rules: rule("r", "a") + rule("p", "b", "pinned enforce stop"),
    unsafe: ["c same", "d evil", "a", "a"],
    safe: ["c same", "c same", "d good", "d fine", "b", "unreadable", "a /x/1 c"],
  });
  expect(Object.fromEntries(unresolved.map(({ ref, cause }) => [ref, cause]))).toEqual({
    "unsafe:0": "contradictory",
    "unsafe:1": "needsPredicate",
    "safe:4": "pinned",
    "safe:5": "unreadable",
    "safe:6": "weakEvidence",
  });
});

test("a predicate that throws is never learned, and its rule still asks", async () => {
  const fragile = { name: "fragile", scope: "effect", test: ({ facts }) => facts.includes("a") || facts[9].length > 0 };
  const setting = { library: new Map([["fragile", fragile], ...library]), unsafe: times(4, "a"), safe: times(4, "b") };
  expect((await run({ ...setting, rules: NOTHING })).checks).toEqual({ nothing: "false", a: "a" });
  const { records, best } = await run({ ...setting, rules: rule("r", "fragile") });
  expect([records, best.score.falseAlarms]).toEqual([[], 4]);
});

test("the solver reports a broken program, and can be ended while it solves", async () => {
  const own = new Solver();
  await expect(own.optimise("a :- (")).rejects.toThrow(/the solver failed/);
  const endless = own.optimise("n(0). n(X + 1) :- n(X).");
  await Promise.all([expect(endless).rejects.toThrow("the solver has ended"), own.close()]);
});
