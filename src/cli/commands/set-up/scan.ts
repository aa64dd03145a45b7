import { existsSync } from "node:fs";
import type { Command } from "commander";
import { InputError } from "../../../base/errors.ts";
import { visible } from "../../../base/visible.ts";
import { clientNamed, systemFolders } from "../../../clients/locate.ts";
import { findTranscripts, namedTranscripts, TRANSCRIPT_FORMATS } from "../../../clients/transcripts/find.ts";
import type { TranscriptFormat } from "../../../clients/transcripts/format.ts";
import { shippedRules } from "../../../judge/load-rules.ts";
import { judgeFor } from "../../../judge/specialities.ts";
import { parseRules } from "../../../rules/parse.ts";
import type { RuleSet } from "../../../rules/rule.ts";
import { Scan } from "../../../scan/scan.ts";
import { storePath } from "../../../store/sqlite/files.ts";
import { rulesOf } from "../../../versions/versions.ts";
import { collect, pastTime } from "../../arguments.ts";
import { printJson, say } from "../../output.ts";
import { readRuleFile } from "../../rule-files.ts";
import { garbageCollector } from "../../scan/memory.ts";
import { offerHabits } from "../../scan/offer-habits.ts";
import { ScanProgress } from "../../scan/progress.ts";
import { omissionsOf, printScan, scanJson } from "../../scan/report.ts";
import { loadSetup, withStore } from "../../setup.ts";

interface Options {
  readonly client?: readonly string[];
  readonly since?: number;
  readonly rules?: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .argument("[file...]", "transcripts, or folders of them (default: those of Claude Code, Codex and Gemini CLI)")
    .option("--client <name>", "only this client's transcripts; may be repeated", collect)
    .option("--since <when>", "only calls since then: 30d, 2w, 2025-03-01", pastTime("--since"))
    .option("--rules <file>", "use these rules instead of the active ones, and offer no habits")
    .option("--json", "print JSON, and offer no habits")
    .addHelpText(
      "after",
      `
It reads files on this machine, and runs, sends and labels nothing. It stores only the habits that you accept.

Examples:
  autospec scan
  autospec scan --client codex --since 30d
  autospec scan ~/.claude/projects --json`,
    )
    .action(scanTranscripts);
}

async function scanTranscripts(paths: readonly string[], options: Options): Promise<void> {
  const { since = 0 } = options;
  const folders = systemFolders();
  const formats = options.client?.map(formatNamed) ?? TRANSCRIPT_FORMATS;
  const found = paths.length > 0 ? namedTranscripts(paths) : findTranscripts(formats, folders);
  const files = found.filter(({ modifiedMs }) => modifiedMs >= since);
  const { home, judge } = await loadSetup();
  const hasStore = Boolean(process.env.AUTOSPEC_STORE) || existsSync(storePath(home));
  const { rules } = options.rules === undefined ? await currentRules(hasStore) : readRuleFile(options.rules, judge);

  const progress = new ScanProgress(files.reduce((sum, { bytes }) => sum + bytes, 0));
  const collectGarbage = garbageCollector();
  const onProgress = (bytes: number, calls: number): void => {
    progress.show(bytes, calls);
    collectGarbage();
  };
  const scan = new Scan({ rules, judge: judgeFor(rules, judge), folders, formats, since, onProgress });
  for (const file of files) await scan.read(file);
  progress.end();

  if (options.json) printJson(scanJson(scan));
  else printScan(scan);
  for (const omission of omissionsOf(scan.counts)) say(omission);
  if (scan.counts.files === 0 && files.length >= found.length) {
    const places = paths.length > 0 ? paths : formats.flatMap((format) => format.folders(folders));
    const titles = formats.map(({ dialect }) => dialect.client.title);
    say(`There is no transcript of ${new Intl.ListFormat("en", { type: "disjunction" }).format(titles)} in:`);
    for (const place of places) say(`  ${visible(place)}`);
  }
  if (options.json) return;
  if (options.rules === undefined) await offerHabits(scan.groups.recurring(), judge);
  if (!hasStore) say("\nTo guard your agents from now on, run `autospec init`.");
}

function formatNamed(name: string): TranscriptFormat {
  const client = clientNamed(name);
  const format = TRANSCRIPT_FORMATS.find(({ dialect }) => dialect.client === client);
  if (format) return format;
  const names = TRANSCRIPT_FORMATS.map(({ dialect }) => dialect.client.name).join(", ");
  throw new InputError(`the transcripts of ${client.title} cannot be read\nhelp: the clients are ${names}`);
}

/** The active rules, or the shipped ones where the guard is not set up yet. It makes no store and no version. */
async function currentRules(hasStore: boolean): Promise<RuleSet> {
  const active = hasStore ? await withStore((store) => store.versions.active()) : undefined;
  return active ? rulesOf(active) : parseRules(shippedRules(), "the shipped rules").ruleSet;
}
