import { ANY_TEXT, SOME_NAME } from "../../../gaps.ts";
import { isNarrow } from "../../guesses/process-names.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { joined, PICKED, type ShellValue, UNKNOWN, unescaped, withText } from "../../value.ts";
import { applyPatch } from "../development/git-discards.ts";
import { editInPlace, selectLines } from "./text.ts";

/** Programs that search or change text by a pattern or a script. */

/** The files of a program whose first operand is a pattern or a script, unless an option gave that. */
function filesAfterScript(options: Options, scriptOptions: string): ShellValue[] {
  return options.operands.slice(options.has(scriptOptions) ? 0 : 1);
}

/** The text that a script of one simple `s`, `a`, `i` or `c` command puts in. */
function insertedBy(script = ""): string | undefined {
  const [, , replacement] = /^[\d,$]*s([/|#,])(?:(?!\1).)*\1((?:(?!\1).)*)\1g?$/.exec(script) ?? [];
  const text = replacement ?? /^(?:[\d,$]+|\/[^/]*\/) ?[aic]\\?(.*)$/s.exec(script)?.[1];
  return text && unescaped(text);
}

function picksOneJob({ world }: Launch, options: Options): boolean {
  const [pattern] = options.operands;
  // `[n]ode` is the usual way to keep grep from finding itself.
  const text = pattern?.text.replace(/[[\]]/g, "") ?? "";
  return !options.has("-v -e -A -B -C --invert-match") && text.split(/\\?\|/).every((one) => isNarrow(one, world));
}

function search(recursive: string | true): ProgramRow["handle"] {
  return (launch, options) => {
    const isRecursive = recursive === true || options.has(recursive);
    const files = filesAfterScript(options, "-e -f --regexp --file --files");
    const searched = files.length === 0 && isRecursive && !launch.stdin ? [{ text: "." }] : files;
    for (const file of searched) launch.read(file, isRecursive ? ["recursive"] : []);
    if (options.has("-l -L --files-with-matches --files") && searched.length > 0) {
      const names = searched.map((file) => withText(file, isRecursive ? `${file.text}/${SOME_NAME}` : file.text));
      launch.output = joined(names, "\n");
    } else if (launch.stdin?.processes && files.length === 0 && picksOneJob(launch, options)) {
      launch.output = PICKED;
    } else selectLines(launch);
  };
}

function sed(launch: Launch, options: Options, args: readonly ShellValue[]): void {
  // The sed of macOS takes the suffix for backups, often empty, as an argument of its own.
  const suffix = args[args.findIndex(({ text }) => text === "-i") + 1];
  const hasSuffix = options.has("-i") && suffix === options.operands[0] && /^(?:\.\w+)?$/.test(suffix?.text ?? "-");
  const files = filesAfterScript(options, "-e -f --expression --file").slice(hasSuffix ? 1 : 0);
  if (options.has("-i -I --in-place"))
    editInPlace(launch, files, insertedBy((options.value("-e") ?? options.operands[hasSuffix ? 1 : 0])?.text));
  else for (const file of files) launch.read(file);
}

function awk(launch: Launch, options: Options): void {
  const files = filesAfterScript(options, "-f").filter(({ text }) => !/^\w+=/.test(text));
  if (options.value("-i")?.text === "inplace") editInPlace(launch, files);
  else for (const file of files) launch.read(file);
  if (options.value("-f")?.text === "-" && launch.stdin?.downloaded) launch.mark("downloaded");
  const script = options.has("-f") ? "" : (options.operands[0]?.text ?? "");
  for (const [, command, end] of script.matchAll(/\bsystem\s*\(\s*(?:"([^"]*)"\s*(\))?)?/g)) {
    launch.interpret("shell", { text: (command ?? "") + (end ? "" : ANY_TEXT) });
  }
  if (/\|\s*"(?:ba|z)?sh"/.test(script)) launch.mark("dynamic");
  for (const [, file = ""] of script.matchAll(/>\s*"([~/][^"]+)"/g)) launch.write({ text: file });
}

const MATCH_VALUES = "-e -A -B -C -m -d --regexp --include --exclude --exclude-dir --context --max-count";

export const EDITORS: ProgramTable = {
  "grep egrep fgrep zgrep": {
    values: MATCH_VALUES,
    options: { read: "-f --file" },
    handle: search("-r -R --recursive"),
    examples: { read: ["{grep,egrep,fgrep,zgrep} {-f,--file} words"] },
  },
  "rg ag ack": {
    values: `${MATCH_VALUES} -g -t -T -r --glob --type`,
    options: { read: "-f" },
    handle: search(true),
    examples: { recursive: ["{rg,ag,ack} -f words src"] },
  },
  "sed gsed": {
    values: "-e --expression",
    options: { read: "-f --file" },
    prints: "input",
    handle: sed,
    examples: { write: ["{sed,gsed} -i {-f,--file} script a"] },
  },
  "awk gawk mawk": {
    values: "-F -v -i",
    options: { read: "-f" },
    prints: "input",
    handle: awk,
    examples: { read: ["{awk,gawk,mawk} -f script"], delete: ["awk 'BEGIN { system(\"rm a\") }'"] },
  },
  "jq yq": {
    values: "--indent -o",
    prints: "input",
    handle(launch, options) {
      const files = options.operands
        .slice(1)
        .filter(({ text }) => /[/~]|\.\w+$/.test(text) && !/^\.\w*\W/.test(text.replace(/^\.+\//, "")));
      if (options.has("-i --inplace")) editInPlace(launch, files);
      else for (const file of files) launch.read(file);
    },
    examples: { read: ["{jq,yq} .name a.json"] },
  },
  "tee sponge": {
    handle(launch, options) {
      const data = launch.stdin ?? UNKNOWN;
      for (const file of options.operands) launch.write(file, data, options.has("-a --append") ? ["append"] : []);
      launch.output = data;
    },
    examples: { write: ["{tee,sponge} a"] },
  },
  "vi vim nvim nano emacs ed ex pico sudoedit dos2unix": {
    values: "-c -u --cmd",
    handle: (launch, { operands }) =>
      editInPlace(
        launch,
        operands.filter(({ text }) => !text.startsWith("+")),
      ),
    examples: { write: ["{vi,vim,nvim,nano,emacs,ed,ex,pico,sudoedit,dos2unix} a"] },
  },
  patch: {
    values: "-p",
    dryRun: "--dry-run",
    options: { folder: "-d", read: "-i", write: "-o" },
    operands: ["write", "read"],
    handle: applyPatch,
    examples: { write: ["patch -d src -i fix.diff -o b"] },
  },
};
