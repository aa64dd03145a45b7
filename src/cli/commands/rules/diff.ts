import type { Command } from "commander";
import { visible } from "../../../base/visible.ts";
import { lineDiff } from "../../../review/line-diff.ts";
import { diffRules } from "../../../rules/diff.ts";
import { activeVersion, rulesOf, versionNumbered } from "../../../versions/versions.ts";
import { wholeNumber } from "../../arguments.ts";
import { print, printJson, say } from "../../output.ts";
import { describeDiff } from "../../print/version-report.ts";
import { withStore } from "../../setup.ts";

export function define(command: Command): void {
  command
    .argument("<from>", "the earlier version", wholeNumber("the version"))
    .argument("[to]", "the later version (default: the active one)", wholeNumber("the version"))
    .option("--json", "print the edits and the lines as JSON")
    .addHelpText("after", "\nExample:\n  autospec diff 1 4")
    .action(diff);
}

async function diff(from: number, to: number | undefined, { json }: { json?: boolean }): Promise<void> {
  const [before, after] = await withStore(
    async (store) =>
      [await versionNumbered(store, from), await (to ? versionNumbered(store, to) : activeVersion(store))] as const,
  );
  const edits = diffRules(rulesOf(before), rulesOf(after));
  const lines = before.text === after.text ? [] : lineDiff(before.text, after.text);
  if (json) printJson({ from, to: after.version, edits, lines });
  else if (lines.length === 0) say(`Versions ${from} and ${after.version} are the same.`);
  else
    print(
      [...edits.map((edit) => `${visible(edit.sentence)} (${edit.direction})`), "", describeDiff(lines)].join("\n"),
    );
}
