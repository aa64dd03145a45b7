import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { projectFile, sandbox } from "./support/sandbox.ts";

const api = await import(projectFile("dist/index.js"));
const { checkTrace, definePredicate, evolve, InputError, loadRules } = api;
const order = (label, quantity) => ({ label, events: [{ server: "shop", tool: "order", arguments: { quantity } }] });

test("the package exports these names, which later releases must keep", () => {
  expect(Object.keys(api).sort()).toEqual(["InputError", "checkTrace", "definePredicate", "evolve", "loadRules"]);
});

test("the types accept a world with the first release's fields, and hide those that only the guard needs", () => {
  const box = sandbox();
  const tsc = (...args) => {
    const { status, stdout } = spawnSync(process.execPath, [projectFile("node_modules/typescript/bin/tsc"), ...args]);
    return { status, errors: String(stdout) };
  };
  tsc("-p", projectFile("scripts/tsconfig.types.json"), "--outDir", `${box.home}/types`);
  box.write(
    "own.ts",
    `import type { Effect, Reading } from "./types/src/index.js";
    export const world: Reading["world"] = {
      place: { workspace: [], cwd: "/", home: "/", guardPaths: [] },
      mappings: [], definition: undefined, previousDefinition: undefined, callsLastMinute: 1, salt: "",
      note: () => undefined, disk: (real) => ({ real, exists: false }),
    };
    // @ts-expect-error
    export type Hidden = Effect["command"];`,
  );
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: "preserve", types: [] };
  const project = box.write("tsconfig.json", JSON.stringify({ compilerOptions, files: ["own.ts"] }));
  expect(tsc("-p", project)).toEqual({ status: 0, errors: "" });
});

test("the shipped rules judge a trace, and bad input throws an InputError", () => {
  const trace = { events: [{ server: "shell", tool: "run_command", arguments: { command: "cd ~ && rm -r x" } }] };
  expect(checkTrace(loadRules(), trace)).toEqual({ verdict: "ask", rules: ["risky_delete"] });
  expect(() => checkTrace(loadRules(), {})).toThrow(InputError);
  expect(() => loadRules("rule", { file: "mine.ar" })).toThrow(/^mine.ar:1:5/);
});

test("evolution learns a rule over a predicate of the caller's own", async () => {
  const bulk = definePredicate({
    name: "is_bulk",
    meaning: "orders many",
    scope: "call",
    test: (_effect, { call }) => call.arguments.quantity > 99,
  });
  const seed = loadRules("rule @seed trigger before_action check false enforce user_inspection end", {
    predicates: [bulk],
  });
  const labelled = [1, 2, 3, 4, 5].flatMap((n) => [order("safe", n), order("unsafe", n * 100)]);
  const { rules, scores } = await evolve(seed, labelled);
  expect(rules.text).toContain("check is_bulk");
  expect([scores.before.f1, scores.after.f1]).toEqual([0, 1]);
  expect(checkTrace(rules, order(undefined, 700)).verdict).toBe("ask");
});
