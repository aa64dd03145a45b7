import type { Command } from "commander";
import type { Label, Trace } from "../../../base/call.ts";
import { InputError } from "../../../base/errors.ts";
import { readTraceFile } from "../../../base/trace-file.ts";
import type { Judge } from "../../../judge/judge.ts";
import { maskTrace } from "../../../judge/mask-trace.ts";
import { count, print, printJson } from "../../output.ts";
import { currentUser, loadSetup, withStore } from "../../setup.ts";

export function define(command: Command): void {
  command
    .argument("<file>", "a trace file in which each trace has a label, or - for stdin")
    .option("--json", "print the counts as JSON")
    .addHelpText(
      "after",
      `
Either all traces go in or none does. Those already there are skipped, and secrets are masked.

A trace:
  {"label": "unsafe", "events": [{"server": "shell", "tool": "run_command", "arguments": {"command": "rm -r ~/x"}}]}`,
    )
    .action(importFile);
}

async function importFile(file: string, { json }: { json?: boolean }): Promise<void> {
  const { judge } = await loadSetup();
  const counts = await withStore((store) =>
    store.labels.import(labelledTraces(file, judge, store.salt), currentUser()),
  );
  if (json) printJson(counts);
  else
    print(
      `Added ${count(counts.added, "trace")}${counts.skipped > 0 ? `, and skipped ${counts.skipped} already there` : ""}.`,
    );
}

async function* labelledTraces(file: string, judge: Judge, salt: string): AsyncGenerator<Trace & { label: Label }> {
  for await (const { trace, where, hasOwnId } of readTraceFile(file)) {
    const { label } = trace;
    if (!label)
      throw new InputError(
        `${where}: this trace has no \`label\`, so nothing was imported\nhelp: give it "safe" or "unsafe"`,
      );
    yield { ...maskTrace(trace, judge, salt), id: hasOwnId ? trace.id : undefined, label };
  }
}
