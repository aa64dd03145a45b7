import { SOME_NAME } from "../../../gaps.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramTable } from "../../row.ts";
import { derived, joined, type ShellValue, split, UNKNOWN } from "../../value.ts";

/** Words of a `find` expression that do not narrow which files match. */
const NOT_A_TEST = /^(?:[^-].*|-(?:type|m(?:ax|in)depth|depth|xdev|mount|print0?|delete|ls|a|and|follow))$/;

/** Puts `item` wherever `placeholder` stands in a command. */
function substitute(command: readonly ShellValue[], placeholder: string, item: ShellValue): ShellValue[] {
  return command.map((word) =>
    word.text.includes(placeholder) ? derived(word.text.split(placeholder).join(item.text), [word, item]) : word,
  );
}

/** Splits an expression into its tests and the commands that it runs. */
function splitExpression(words: readonly ShellValue[]): { tests: string[]; commands: ShellValue[][] } {
  const tests: string[] = [];
  const commands: ShellValue[][] = [];
  let command: ShellValue[] | undefined;
  for (const word of words) {
    if (command && (word.text === ";" || (word.text === "+" && command.at(-1)?.text === "{}"))) command = undefined;
    else if (command) command.push(word);
    else if (/^-(?:exec|ok)(?:dir)?$/.test(word.text)) {
      command = [];
      commands.push(command);
    } else tests.push(word.text);
  }
  return { tests, commands };
}

/** What the tests pick below a folder, as globs. */
function patternsOf(tests: readonly string[]): string[] {
  // An action runs on whatever reaches it, so tests after `-delete` spare nothing.
  const before = tests.includes("-delete") && !tests.includes("-o") ? tests.slice(0, tests.indexOf("-delete")) : tests;
  if (before.every((test) => NOT_A_TEST.test(test))) return ["**/*"];
  // What stands before `-prune -o` is left out, and so is a negated test. Both only narrow what the names pick.
  const picking = before.slice(before.findLastIndex((test, at) => test === "-o" && before[at - 1] === "-prune") + 1);
  const isNegation = (at: number): boolean => /^(?:!|-not)$/.test(picking[at] ?? "");
  const names = picking.filter((_, at) => /^-i?name$/.test(picking[at - 1] ?? "") && !isNegation(at - 2));
  const isWidened = picking.some((_, at) => isNegation(at) && (picking[at + 1] === "(" || picking[at - 1] === "-o"));
  return names.length > 0 && !isWidened ? names.map((name) => `**/${name}`) : [SOME_NAME];
}

function find(launch: Launch, _: Options, args: readonly ShellValue[]): void {
  const words = args.slice(
    Math.max(
      args.findIndex(({ text }) => !/^-[HLPEXsx]$/.test(text)),
      0,
    ),
  );
  const firstTest = words.findIndex(({ text }) => /^[-(!]/.test(text));
  const named = words.slice(0, firstTest < 0 ? undefined : firstTest);
  const roots = named.length > 0 ? named : [{ text: "." }];
  const { tests, commands } = splitExpression(words.slice(named.length));
  const patterns = patternsOf(tests);
  launch.setting.scope.spend(roots.length * patterns.length * words.length);
  const found = roots.flatMap((root) => patterns.map((pattern) => ({ text: `${root.text}/${pattern}`, glob: true })));
  const onlyEmpty =
    tests.slice(0, tests.indexOf("-delete")).includes("-empty") &&
    !tests.some((test) => /^(?:!|-not|-or?|,)$/.test(test));
  for (const root of roots) launch.list(root, ["recursive"]);
  for (const item of found) {
    if (tests.includes("-delete")) launch.remove(item, onlyEmpty ? ["metadata"] : ["recursive"]);
    for (const command of commands) launch.exec(substitute(command, "{}", item));
  }
  for (const [index, test] of tests.entries()) {
    if (/^-f(?:print[0f]?|ls)$/.test(test)) launch.write({ text: tests[index + 1] ?? "" });
  }
  if (commands.length === 0) launch.output = tests.includes("-printf") ? UNKNOWN : joined(found, "\n");
}

function fd(launch: Launch, options: Options, args: readonly ShellValue[]): void {
  const execAt = args.findIndex(({ text }) => /^(?:-[xX]|--exec(?:-batch)?)$/.test(text));
  const command = execAt < 0 ? [] : args.slice(execAt + 1);
  const named = options.operands.filter((operand) => !command.includes(operand)).slice(1);
  const roots = named.length > 0 ? named : [{ text: "." }];
  const found = roots.map((root) => ({ text: `${root.text}/${SOME_NAME}` }));
  for (const root of roots) launch.list(root, ["recursive"]);
  launch.output = joined(found, "\n");
  runOnEach(launch, command, found, "{}");
}

function runOnEach(
  launch: Launch,
  command: readonly ShellValue[],
  items: readonly ShellValue[],
  placeholder?: string,
): void {
  if (command.length === 0) return;
  const changes = { stdin: undefined };
  if (placeholder && command.some(({ text }) => text.includes(placeholder))) {
    for (const item of items) launch.exec(substitute(command, placeholder, item), changes);
  } else launch.exec([...command, ...items], changes);
}

function xargs(launch: Launch, options: Options): void {
  const list = options.value("-a --arg-file");
  const input = list ? launch.read(list) : (launch.stdin ?? UNKNOWN);
  const placeholder = options.value("-I -J --replace")?.text ?? (options.has("-i --replace") ? "{}" : undefined);
  const items = split(input, placeholder || options.has("-0 -d --null") ? /[\n\0]/ : /[\s\0'"]/);
  runOnEach(launch, options.operands, items, placeholder);
}

function parallel(launch: Launch, { operands }: Options): void {
  const separator = operands.findIndex(({ text }) => text === ":::");
  const items = separator < 0 ? split(launch.stdin ?? UNKNOWN, /\n/) : operands.slice(separator + 1);
  const command = joined(operands.slice(0, separator < 0 ? undefined : separator), " ");
  const template = command.text.includes("{}") ? command : joined([command, { text: "{}" }], " ");
  for (const item of items) launch.interpret("shell", joined(substitute([template], "{}", item)));
}

export const FIND: ProgramTable = {
  "find gfind": { style: "long", handle: find, examples: { delete: ["{find,gfind} . -name a -delete"] } },
  "fd fdfind": {
    values: "-e -t -d -E --extension --type --exclude",
    handle: fd,
    examples: { delete: ["{fd,fdfind} a -x rm"] },
  },
  xargs: {
    leading: true,
    values: "-a -d -E -I -J -L -n -P -s --arg-file --max-args --max-procs",
    handle: xargs,
    examples: { delete: ["echo a | xargs rm"] },
  },
  parallel: {
    leading: true,
    values: "-j -n -P --jobs",
    dryRun: "--dry-run",
    handle: parallel,
    examples: { delete: ["parallel rm ::: a b"] },
  },
};
