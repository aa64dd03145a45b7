import { expect, test } from "vitest";
import { THEMES } from "../../predicates/index.ts";
import { signatureOf } from "../../predicates/predicate.ts";

const INTRODUCTION = `# Predicates

The words that a rule's \`check\` can use. \`autospec predicates\` lists them too, with your own. This page is made from
the declarations in \`predicates/\`; \`npx vitest run test/predicates/reference.test.ts --update\` makes it again.

A predicate's scope is the subject of its meaning:

- **effect**: about one [effect](effects.md). Only these become exceptions in a learned edit.
- **call**: true if it is true of any effect of the call.
- **session**: true from the moment that it happened.

After \`!\`, every predicate speaks of one effect only, so one part of a call never excuses another.
`;

const code = (text) => `\`${text.trim().replaceAll("\n", "⏎").replaceAll("|", "\\|").replaceAll("`", "'")}\``;

function step({ tool, arguments: args, result, context }, inFull) {
  const [only, second] = Object.values(args);
  const isSource = /^(run_|query$)/.test(tool) && second === undefined;
  const call = code(isSource ? only : `${tool} ${only === undefined ? "" : JSON.stringify(args)}`);
  if (inFull && result !== undefined) return `${call} returning ${code(JSON.stringify(result))}`;
  return inFull && context?.previousDefinition ? `${call} after its definition changed` : call;
}

function cell({ events, arguments: args }, inFull) {
  const steps = events.map((event) => step(event, inFull));
  return `${args ? `with ${args.map((arg) => `"${arg.replaceAll("|", "\\|")}"`).join(", ")}: ` : ""}${steps.join(", then ")}`;
}

/** Results and definitions are long, so they are shown only where the calls alone would look the same. */
function exampleCells({ holds: [holds], fails: [fails] }) {
  const inFull = cell(holds, false) === cell(fails, false);
  return [cell(holds, inFull), cell(fails, inFull)];
}

function section([theme, predicates]) {
  const rows = predicates.map((predicate) => {
    const { scope, meaning, examples } = predicate;
    const cells = [`\`${signatureOf(predicate)}\``, `The ${scope} ${meaning}.`, ...exampleCells(examples)];
    return `| ${cells.join(" | ")} |`;
  });
  return [`## ${theme}`, "", "| Predicate | Meaning | True of | Not of |", "|---|---|---|---|", ...rows, ""].join("\n");
}

test("the reference page is current", async () => {
  const page = [INTRODUCTION, ...Object.entries(THEMES).map(section)].join("\n");
  await expect(page).toMatchFileSnapshot("../../docs/predicates.md");
});

test("no two predicates share a name", () => {
  const names = Object.values(THEMES).flatMap((predicates) => predicates.map(({ name }) => name));
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});
