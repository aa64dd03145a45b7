import { InputError } from "../base/errors.ts";
import type { Judge } from "../judge/judge.ts";
import { habitsIn, withoutHabits } from "../rules/habits.ts";
import { printLiteral, printRule, printRules } from "../rules/print.ts";
import type { Rule } from "../rules/rule.ts";
import type { Store } from "../store/store.ts";
import { activeVersion, changeRules, rulesOf, versionNumbered } from "../versions/versions.ts";
import { versionWarnings } from "../versions/warnings.ts";
import type { Review, RuleListing, Saved } from "./review.ts";

export async function activeRules(store: Store, { library }: Judge): Promise<RuleListing> {
  const [version, stats] = await Promise.all([activeVersion(store), store.calls.ruleStats()]);
  const rules = rulesOf(version).rules.map((rule) => {
    const { id, because, pinned, enforce } = rule;
    const { fired = 0, approved = 0, denied = 0 } = stats.find((one) => one.rule === id) ?? {};
    const predicates = rule.check.flatMap((literal) => {
      const meaning = library.get(literal.predicate)?.meaning;
      return meaning ? [{ literal: printLiteral({ ...literal, negated: false }), meaning }] : [];
    });
    const habits = habitsIn([rule]).filter(({ origin }) => origin !== "written");
    const lines = habits.filter(({ does }) => does === "frees").map((habit) => habit.id);
    const [written = rule] = withoutHabits([rule], (habit) => lines.includes(habit.id));
    const isHabit = habits.length > lines.length;
    return {
      id,
      because,
      pinned,
      enforce,
      text: ownText(written),
      habits: lines.length,
      isHabit,
      predicates,
      fired,
      approved,
      denied,
    };
  });
  return { version: version.version, text: version.text, rules };
}

/** A rule with the comment right above it. A comment before a blank line is about the file, and is left out. */
function ownText(rule: Rule): string {
  const lines = printRule(rule).split("\n");
  const start = lines.findIndex((line) => line.startsWith("rule @"));
  return lines.slice(lines.lastIndexOf("", start) + 1).join("\n");
}

/** Saving edited rules, and changing one rule's pin or enforcement. */
export function ruleChanges(store: Store, judge: Judge, author: string): Pick<Review, "changeRule" | "saveRules"> {
  const save = async (parent: number, text: string, summary: string): Promise<Saved> => {
    const change = { origin: "edit", author, summary, text, file: "rules.ar" } as const;
    const { version } = await changeRules(store, judge, { ...change, parent: await versionNumbered(store, parent) });
    return { version };
  };
  return {
    async saveRules({ parent, text }) {
      const { version } = await save(parent, text, "Edited the rules");
      const warnings = await versionWarnings(store, judge, await versionNumbered(store, version));
      return warnings.length > 0 ? { version, warnings } : { version };
    },
    async changeRule({ parent, rule: id, pinned, enforce }) {
      const ruleSet = rulesOf(await versionNumbered(store, parent));
      if (!ruleSet.rules.some((rule) => rule.id === id)) throw new InputError(`version ${parent} has no rule @${id}`);
      if (pinned === undefined && enforce === undefined) throw new InputError("give `pinned` or `enforce`");
      const rules = ruleSet.rules.map((rule) =>
        rule.id === id ? { ...rule, pinned: pinned ?? rule.pinned, enforce: enforce ?? rule.enforce } : rule,
      );
      const summary = enforce ? `Set @${id} to ${enforce}` : `${pinned ? "Pinned" : "Unpinned"} @${id}`;
      return save(parent, printRules({ ...ruleSet, rules }), summary);
    },
  };
}
