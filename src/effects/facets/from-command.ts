import type { Json } from "../../base/json.ts";
import type { Effect } from "../effect.ts";
import { ANY_TEXT, hasGaps } from "../gaps.ts";
import type { ShellValue } from "../programs/value.ts";
import { type FacetCollector, objectIn } from "./collector.ts";
import { type Command, sortWords } from "./command.ts";
import { CUT_SECRET, GIVEN, isEnvironmentName, numberIn } from "./facet.ts";
import { isPlainHeader, PLAIN_WRAPPERS } from "./vocabulary.ts";

/** `name==1.0` is a version, and no assignment. */
const ASSIGNMENT = /^([A-Za-z_][\w.-]*)=(?!=)(.*)$/s;
/** What a request says beside its address, its method and its data. */
const REQUEST_DETAIL = /^(?:[a-zA-WYZ]|header|location|fail|show-error|output|retry|max-time|user-agent|force|all)$/;
const REQUEST_DATA = /^(?:d|F|json|form|data(?:-\w+)?)$/;
const REMOVAL = /^(?:rmi?|del(?:ete)?|remove|destroy|drop|uninstall|terminate|stop|kill)$/i;
/** A wrapper's options that only give the command a terminal. */
const TERMINAL_OPTION = /^(?:-[itT]{1,2}|--tty|--interactive)$/;
/** The tests by which `find` spares files. Its path already shows those of the name. */
const FIND_TEST = /^-(?:[acm](?:time|min)|newer\w*|size|user|group)$/;
const FOLDER_OPTION = /^(?:chdir|cwd|work(?:ing)?-?dir(?:ectory)?)$/;

/** The folder that an option such as `--cwd` tells the command to work in, unless its table has already entered it. */
export function folderOption(command: Command): string | undefined {
  const [, value] = sortWords(command).options.findLast(([name]) => FOLDER_OPTION.test(name)) ?? [];
  return value === undefined || value === GIVEN || command.handedOn.includes(value.text) ? undefined : value.text;
}

/** Adds the options and operands of the command behind an effect, except those that its other facets speak for. */
export function addWords(collector: FacetCollector, effect: Effect, command: Command): void {
  const { options, operands } = sortWords(command);
  const isSpokenFor = spokenFor(effect, command);
  for (const [name, value] of options) {
    if (effect.url !== undefined && value !== GIVEN && /^(?:H|header)$/.test(name)) addHeader(collector, textOf(value));
    if (effect.url !== undefined && REQUEST_DETAIL.test(name) && !REQUEST_DATA.test(name)) continue;
    if (value !== GIVEN && FOLDER_OPTION.test(name)) continue;
    if (value === GIVEN) collector.addNamed(`option.${name}`, name, GIVEN, "flag");
    else if (!isSpokenFor(value.text)) addOption(collector, name, textOf(value));
  }
  const subcommands = command.name === effect.program?.split(" ")[0] ? (effect.program?.split(" ").slice(1) ?? []) : [];
  const verbs = [...subcommands, ...operands.slice(0, 3).map(({ text }) => text)];
  const removesRefs = command.name === "git" && options.some(([name]) => /^(?:d|D|delete)$/.test(name));
  const removes = removesRefs || verbs.some((word) => REMOVAL.test(word));
  let [position, previous] = [0, ""];
  for (const operand of operands) {
    const text = textOf(operand);
    const [, key, value] = ASSIGNMENT.exec(text) ?? [];
    if (text.toLowerCase() === subcommands[0]?.toLowerCase()) subcommands.shift();
    else if (isSpokenFor(operand.text)) continue;
    else if (key !== undefined) collector.addNamed(`option.${key}`, key, value ?? "", "target");
    else if (effect.program === "git push" && position === 1) addRefspec(collector, text);
    else {
      const isSum = effect.traits.includes("moves_money") && numberIn(text) !== undefined;
      // Like things that are removed together are one facet with several values, since their order means nothing.
      if (!(removes && areAlike(previous, text))) position++;
      collector.add(`operand.${position}`, isSum ? "amount" : "target", text);
      previous = text;
    }
  }
}

function addHeader(collector: FacetCollector, header: string): void {
  const [, written, value = ""] = /^([\w-]+):\s*(.*)$/s.exec(header) ?? [];
  const name = written?.toLowerCase();
  if (name !== undefined && !isPlainHeader(name)) collector.addNamed(`option.header.${name}`, name, value, "place");
}

/** An effect on a file leaves out its command's words, except the new mode or owner, and the tests that picked it. */
export function addFileWords(collector: FacetCollector, { traits, path }: Effect, command: Command): void {
  if (traits.includes("permissions")) {
    const [first] = sortWords(command).operands;
    if (first && first.text !== path?.typed) collector.add("operand.1", "place", textOf(first));
  }
  const finder = [command, command.outer].find((one) => one?.name === "find");
  for (const [index, { text }] of finder?.words.entries() ?? []) {
    const value = finder?.words[index + 1];
    if (value && FIND_TEST.test(text))
      collector.addNamed(`option.${text.slice(1)}`, text, textOf(value).replace(/^\+/, ""), "setting");
  }
}

/** The input of a command that reads it in place of a file, as `kubectl apply -f -` does. */
export function inputOf({ words, stdin, handedOn }: Command): ShellValue | undefined {
  const readsInput = words.some(({ text }) => /^(?:--?[\w-]+=|-[a-z])?(?:-|\/dev\/stdin)$/.test(text));
  return readsInput && stdin && !handedOn.includes(stdin.text) ? stdin : undefined;
}

/** Whether two names lie in one folder, or go on differently after one first word. */
function areAlike(a: string, b: string): boolean {
  const startOf = (name: string): string | undefined => /^(?:.*\/|[a-z]+[-_:.]|[a-z]+(?=\d))(?=.)/i.exec(name)?.[0];
  return startOf(a) !== undefined && startOf(a) === startOf(b);
}

/** Adds the variables that were set for a command, and the commands that it runs inside. */
export function addSurroundings(collector: FacetCollector, command: Command): void {
  const addVariable = (name: string, value: string): void => {
    if (isEnvironmentName(name)) collector.addNamed(`variable.${name}`, name, value, "place");
  };
  const wrappers: string[] = [];
  for (let inner: Command | undefined = command; inner; inner = inner.outer) {
    for (const [name, values] of inner.variables ?? []) addVariable(name, values.map(textOf).join(" "));
    if (!inner.outer) break;
    const own = ownWords(inner.outer, inner);
    if (!PLAIN_WRAPPERS.has(inner.outer.name ?? "")) wrappers.unshift([inner.outer.name ?? ANY_TEXT, ...own].join(" "));
    else
      for (const [, name, value] of own.map((word) => ASSIGNMENT.exec(word) ?? []))
        addVariable(name ?? "", value ?? "");
  }
  if (wrappers.length > 0) collector.add("via", "place", wrappers.join(" "));
}

/** The words of a wrapper that are not the command which it runs. */
function ownWords({ words, handedOn }: Command, inner: Command): string[] {
  const texts = words.map(({ text }) => text);
  const innerText = [inner.name, ...inner.words.map(({ text }) => text)].join(" ");
  const start = texts.findIndex((_, index) => [innerText, ...handedOn].includes(texts.slice(index).join(" ")));
  return words
    .slice(0, start < 0 ? undefined : start)
    .filter(({ text }) => !handedOn.includes(text) && !TERMINAL_OPTION.test(text))
    .map(textOf);
}

function spokenFor({ path, sources = [], url, recipient }: Effect, { handedOn }: Command): (text: string) => boolean {
  const known = new Set([...handedOn, path?.typed, url, recipient, ...sources.map(({ typed }) => typed)]);
  // `curl` names a file to send as `@FILE` or `FIELD=@FILE`.
  return (text) => known.has(text) || known.has(text.replace(/^(?:[\w-]+=)?[@<]/, ""));
}

function addOption(collector: FacetCollector, name: string, text: string): void {
  const fields = fieldsIn(text);
  if (fields === undefined) collector.addNamed(`option.${name}`, name, text, "setting");
  else collector.addJson(`option.${name}`, name, fields, () => false);
}

/** The members of a value such as `{"amount":5}` or `amount=5&to=ann`. */
function fieldsIn(text: string): Json | undefined {
  if (hasGaps(text)) return undefined;
  if (text.startsWith("{")) return objectIn(text);
  const pairs = text.split("&").map((pair) => ASSIGNMENT.exec(pair));
  if (!pairs.every((pair) => pair?.[2])) return undefined;
  return pairs.map((pair) => ({ [pair?.[1] ?? ""]: pair?.[2] ?? "" }));
}

/** What is pushed matters less than the branch that it lands on. */
function addRefspec(collector: FacetCollector, refspec: string): void {
  if (refspec.startsWith("+")) collector.add("option.force", "amplifier", GIVEN);
  if (refspec.startsWith(":")) collector.add("option.delete", "amplifier", GIVEN);
  collector.add("branch", "target", refspec.replace(/^.*:|^\+/, "").replace(/^refs\/heads\//, ""));
}

/** A word as a facet value. `$(command)` stays as typed, so that a repeat of the same call is recognised. */
export function textOf({ text, typed, secret }: ShellValue): string {
  if (!hasGaps(text)) return text;
  if (secret) return text.replaceAll(ANY_TEXT, CUT_SECRET);
  return typed !== undefined && /^"?\$\([^$`]*\)"?$/.test(typed) ? typed : text;
}
