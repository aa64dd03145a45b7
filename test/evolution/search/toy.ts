import { prepareDataset } from "../../../src/evolution/search/encoding/dataset.ts";
import { evolveRules } from "../../../src/evolution/search/evolve.ts";
import { applyLearned, learnedEdits } from "../../../src/evolution/search/revision.ts";
import { reportUnresolved } from "../../../src/evolution/search/unresolved.ts";
import { evaluate } from "../../../src/rules/evaluate.ts";
import { parseRules } from "../../../src/rules/parse.ts";
import { printCheck } from "../../../src/rules/print.ts";

/**
 * A world small enough to reason about. A call is written `net_call ext_host; rd_cred`: its effects, each with the
 * predicates that hold on it. A word that starts with `/` is the effect's path.
 */

function readingsOf(text) {
  const effects = text.split(";").map((part) => {
    const facts = part.trim().split(/\s+/);
    const absolute = facts.find((fact) => fact.startsWith("/"));
    const kind = facts.includes("unreadable") ? "unreadable" : "action";
    return { kind, facts, traits: [], span: { argument: [] }, path: absolute && { typed: absolute, absolute } };
  });
  return [{ trigger: "before_action", call: { server: "toy", tool: "toy", arguments: { text } }, effects, world: {} }];
}

const under = {
  name: "under",
  meaning: "is in this folder",
  scope: "effect",
  parameters: [{ name: "folder" }],
  test: ({ path }, _reading, [folder]) => path?.absolute.startsWith(`${folder}/`) ?? false,
  suggest: ({ path }) => {
    const parts = path?.absolute.split("/").slice(0, -1) ?? [];
    return parts.map((_, dropped) => parts.slice(0, parts.length - dropped).join("/")).filter(Boolean);
  },
};

/** Predicates of effect scope by these names, unless `scopes` says otherwise, and `under`. */
export function libraryOf(names, scopes = {}) {
  const plain = names.map((name) => ({
    name,
    meaning: `has ${name}`,
    scope: scopes[name] ?? "effect",
    test: ({ facts }) => facts.includes(name),
  }));
  return new Map([...plain, under].map((predicate) => [predicate.name, predicate]));
}

export const rule = (id, check, more = "enforce user_inspection") =>
  `rule @${id} trigger before_action check ${check} ${more} end\n`;
export const NOTHING = rule("nothing", "false");

export const times = (count, make) => Array.from({ length: count }, (_, n) => (make.call ? make(n) : make));

export function taskOf({ rules, library, safe = [], unsafe = [] }) {
  const labels = Object.entries({ safe, unsafe }).flatMap(([label, calls]) =>
    calls.map((text, n) => ({ ref: `${label}:${n}`, label, readings: readingsOf(text) })),
  );
  return {
    rules: parseRules(rules).ruleSet.rules,
    library,
    labels: () => labels,
    readExample: ({ steps }) => readingsOf(steps[0].source),
  };
}

export async function evolveToy(setting, options, choose) {
  const task = taskOf(setting);
  const data = await prepareDataset(task);
  const search = await evolveRules(data, options, choose);
  const edits = learnedEdits(search.best.rules, data);
  const { rules, records } = applyLearned(task.rules, edits);
  return {
    ...search,
    task,
    edits,
    rules,
    records,
    checks: Object.fromEntries(rules.map(({ id, check }) => [id, printCheck(check)])),
    unresolved: reportUnresolved(rules, data),
    flags: (text) => evaluate(rules, readingsOf(text)[0], task.library).verdict !== "allow",
  };
}
