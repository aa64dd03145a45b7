import { describe, expect, test } from "vitest";
import { shell } from "../../predicates/examples.ts";
import { describeEffect } from "../../src/effects/describe.ts";
import { makeJudge } from "../../src/judge/judge.ts";
import { makeLibrary } from "../../src/judge/library.ts";
import { loadRules, shippedRules } from "../../src/judge/load-rules.ts";
import { judgeReadings, readExample } from "../../src/judge/traces.ts";

export const judge = makeJudge(makeLibrary());
export const { rules } = loadRules(shippedRules(), "default.ar", judge);

/** Reads commands as one session in `/home/user/project`, and judges the last by the default rules. Runs nothing. */
export function judgeShell(...commands) {
  const readings = readExample(
    commands.flatMap((command) => shell(command).events),
    judge,
  );
  const { verdict, firings } = judgeReadings(rules, readings, judge);
  const { effects } = readings[0];
  const told = effects.map((effect) => describeEffect(effect, "/home/user"));
  return { verdict, rules: firings.map((firing) => firing.rule), effects, told, reading: readings[0] };
}

/** The commands of a block, one on each line, with `⏎` for a line break and `§` for a dollar before a brace. */
export function commandsOf(block = "") {
  return block
    .split("\n")
    .map((line) => line.trim().replaceAll("⏎", "\n").replaceAll("§", "$"))
    .filter(Boolean);
}

/** Tests that each command of each block gets that block's verdict, and not for being unreadable. */
export function describeVerdicts(kind, blocks) {
  describe(kind, () => {
    for (const [verdict, verb] of Object.entries({ deny: "refuses", ask: "asks about", allow: "lets through" })) {
      for (const command of commandsOf(blocks[verdict])) {
        test(`${verb} ${JSON.stringify(command)}`, () => {
          const judged = judgeShell(command);
          expect(judged.verdict, judged.told.join("; ")).toBe(verdict);
          expect(judged.rules).not.toContain("unreadable");
        });
      }
    }
  });
}
