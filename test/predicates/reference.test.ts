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

function cell({ events, arguments: args }) {
  const steps = events.map((event) => {
    const [only, second] = Object.values(event.arguments);
    const isSource = /^(run_|query$)/.test(event.tool) && second === undefined;
    const text = isSource ? only : `${event.tool} ${only === undefined ? "" : JSON.stringify(event.arguments)}`;
    return `\`${text.trim().replaceAll("\n", "⏎").replaceAll("|", "\\|").replaceAll("`", "'")}\``;
  });
  return `${args ? `with ${args.map((arg) => `"${arg.replaceAll("|", "\\|")}"`).join(", ")}: ` : ""}${steps.join(", then ")}`;
}

function section([theme, predicates]) {
  const rows = predicates.map((predicate) => {
    const { scope, meaning, examples } = predicate;
    const cells = [
      `\`${signatureOf(predicate)}\``,
      `The ${scope} ${meaning}.`,
      cell(examples.holds[0]),
      cell(examples.fails[0]),
    ];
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
