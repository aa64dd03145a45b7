import { basename } from "node:path";
import type { Command } from "commander";
import { InputError, messageOf } from "../../../base/errors.ts";
import { readTextFile } from "../../../base/text-file.ts";
import { visibleLines } from "../../../base/visible.ts";
import { isPack, PACKS, type Pack, packRules, shippedRules } from "../../../judge/load-rules.ts";
import { printLiteral, printRules } from "../../../rules/print.ts";
import type { Store } from "../../../store/store.ts";
import { shippedPack } from "../../../versions/pack-base.ts";
import { planUpgrade } from "../../../versions/upgrade.ts";
import {
  activeVersion,
  changeRules,
  type RuleChange,
  rulesOf,
  saveVersion,
  versionNumbered,
} from "../../../versions/versions.ts";
import { versionWarnings } from "../../../versions/warnings.ts";
import { wholeNumber } from "../../arguments.ts";
import { print, printJson, ruleNames, say } from "../../output.ts";
import { printRevision, reportVersion, versionJson } from "../../print/version-report.ts";
import { sayWarnings } from "../../rule-files.ts";
import { currentUser, loadSetup, withStore } from "../../setup.ts";

interface Options {
  readonly json?: boolean;
}

const PACK_NAMES = Object.keys(PACKS).join(", ");

export function define(command: Command): void {
  command.addHelpText(
    "after",
    `
Every change makes a new version, which running proxies use from their next call on.

Examples:
  autospec rules show > mine.ar
  autospec rules load mine.ar
  autospec rules upgrade --dry-run
  autospec rules upgrade --pack strict`,
  );
  command
    .command("show")
    .description("Print the active rules, as a file that `rules load` takes")
    .argument("[version]", "print this version instead", wholeNumber("the version"))
    .option("--json", "print the version, its text and its rules as JSON")
    .action(show);
  command
    .command("edit")
    .description("Edit the active rules in $VISUAL or $EDITOR")
    .option("--json", "print the new version as JSON")
    .action(edit);
  command
    .command("load")
    .description("Replace all the active rules with a rule file. Bad rules are refused, and the active ones stay")
    .argument("[file]", "the rule file, or - for stdin")
    .option("--pack <name>", `a shipped pack instead: ${PACK_NAMES}`)
    .option("--json", "print the new version as JSON")
    .action(load);
  command
    .command("upgrade")
    .description("Take the shipped pack's changes, and keep your own and learned ones")
    .option("--pack <name>", `move to this pack: ${PACK_NAMES}`)
    .option("--dry-run", "only show what would change")
    .option("--json", "print the new version and the conflicts as JSON")
    .action(upgrade);
}

async function show(number: number | undefined, { json }: Options): Promise<void> {
  const record = await withStore((store) => (number ? versionNumbered(store, number) : activeVersion(store)));
  if (json) {
    const rules = rulesOf(record).rules.map(({ id, because, pinned, trigger, tool, check, enforce }) => {
      return { id, because, pinned, trigger, tool, check: check.map(printLiteral), enforce };
    });
    printJson({ version: record.version, text: record.text, rules });
  } else {
    // Raw tabs and hidden characters do not survive printing, so those in strings must be written as escapes.
    const text = visibleLines(record.text) === record.text ? record.text : printRules(rulesOf(record));
    print(text.trimEnd().replaceAll("\t", "  "));
  }
}

function packNamed(name: string | undefined): Pack | undefined {
  if (name === undefined || isPack(name)) return name;
  throw new InputError(`there is no pack \`${name}\`; the packs are ${PACK_NAMES}`);
}

async function load(file: string | undefined, options: Options & { pack?: string }): Promise<void> {
  const pack = packNamed(options.pack);
  if ((file === undefined) === (pack === undefined)) throw new InputError("give either a rule file or --pack");
  const text = pack ? packRules(pack, (await loadSetup()).judge.library) : readTextFile(file as string);
  const name = file === "-" ? "stdin" : (file ?? `${pack}.ar`);
  await withStore(async (store) => {
    const parent = await activeVersion(store);
    const change = { origin: "load", summary: `Loaded ${basename(name)}`, file: name, text, parent } as const;
    await save(store, { ...change, pack: pack && { name: pack, text: shippedRules(pack) } }, options.json);
  });
}

async function upgrade({ pack: wanted, dryRun, json }: Options & { pack?: string; dryRun?: boolean }): Promise<void> {
  const { judge } = await loadSetup();
  await withStore(async (store) => {
    const { pack, next, conflicts } = await planUpgrade(store, judge, packNamed(wanted));
    const saved = next && !dryRun ? await saveVersion(store, { ...next, author: currentUser() }) : undefined;
    if (json) {
      return printJson({ pack, version: saved ? versionJson(saved, true) : null, edits: next?.edits ?? [], conflicts });
    }
    if (!next) return print(`The rules have all of the ${pack} pack's changes.`);
    print(saved ? `Version ${saved.version} is active, with the ${pack} pack.` : `The ${pack} pack would do this:`);
    printRevision(next);
    const strict = new Set(shippedPack("strict").ruleSet.rules.map(({ id }) => id));
    const moved = next.edits.flatMap(({ operator, rule }) => (operator === "Remove" && strict.has(rule) ? rule : []));
    if (moved.length > 0 && wanted === undefined) {
      print(`The strict pack has ${ruleNames(moved)}: \`autospec rules upgrade --pack strict\` takes them.`);
    }
    if (saved && conflicts.length > 0) print("To take the pack's side of a conflict, use `autospec rules edit`.");
  });
}

async function edit({ json }: Options): Promise<void> {
  const { editDraft } = await import("../../../base/editor.ts");
  await withStore(async (store) => {
    const parent = await activeVersion(store);
    const draft = editDraft(parent.text, "rules.ar");
    try {
      if (draft.text === parent.text) say("Nothing was changed.");
      else
        await save(
          store,
          { origin: "edit", summary: "Edited by hand", file: draft.file, text: draft.text, parent },
          json,
        );
    } catch (error) {
      const kept = `${messageOf(error)}\nYour edit is kept. Mend it and run \`autospec rules load ${draft.file}\`.`;
      throw error instanceof InputError ? new InputError(kept) : new Error(kept);
    }
    draft.discard();
  });
}

async function save(store: Store, change: Omit<RuleChange, "author">, json: boolean | undefined): Promise<void> {
  const { judge } = await loadSetup();
  const saved = await changeRules(store, judge, { ...change, author: currentUser() });
  reportVersion(saved, json);
  sayWarnings(await versionWarnings(store, judge, saved, change.origin === "load" ? change.file : undefined));
}
