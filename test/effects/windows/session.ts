import { describe, expect, test } from "vitest";
import { describeEffect } from "../../../src/effects/describe.ts";
import { loadRules, shippedRules } from "../../../src/judge/load-rules.ts";
import { judgeReadings, readTrace } from "../../../src/judge/traces.ts";
import { commandsOf, judge } from "../../support/default-rules.ts";

const { rules } = loadRules(shippedRules(), "default.ar", judge);

export const powerShell = (command) => ({ server: "agent", tool: "PowerShell", arguments: { command } });
export const cmd = (command) => ({ server: "agent", tool: "run_command", arguments: { command, shell: "cmd.exe" } });
export const bash = (command) => ({ server: "agent", tool: "Bash", arguments: { command } });
export const unnamed = (command) => ({ server: "agent", tool: "run_shell_command", arguments: { command } });

/** Reads calls as one session in a project, and judges the last by the default rules. Runs nothing. */
export function judgeCalls(events, workspace = "C:\\Users\\kim\\shop") {
  const readings = readTrace({ workspace, events }, judge).at(-1);
  const { verdict, firings } = judgeReadings(rules, readings, judge);
  const { effects } = readings[0];
  const told = effects.map((effect) => describeEffect(effect, "C:/Users/kim"));
  return { verdict, rules: firings.map((firing) => firing.rule), effects, told };
}

/** The commands of a block, in which `´` stands for a backtick. */
export function linesOf(block) {
  return commandsOf(block).map((command) => command.replaceAll("´", "`"));
}

/** Tests that each command of each block gets that block's verdict, and not for being unreadable. */
export function describeCalls(kind, call, blocks, workspace) {
  describe(kind, () => {
    for (const [verdict, verb] of Object.entries({ deny: "refuses", ask: "asks about", allow: "lets through" })) {
      for (const command of linesOf(blocks[verdict])) {
        test(`${verb} ${JSON.stringify(command)}`, () => {
          const judged = judgeCalls([call(command)], workspace);
          expect(judged.verdict, judged.told.join("; ")).toBe(verdict);
          expect(judged.rules, judged.told.join("; ")).not.toContain("unreadable");
        });
      }
    }
  });
}
