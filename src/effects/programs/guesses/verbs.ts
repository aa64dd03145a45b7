import type { Trait } from "../../traits.ts";
import type { ShellValue } from "../value.ts";
import {
  DATA,
  DEPLOYING,
  DESTROYING,
  LASTING,
  LISTING,
  LOOKING,
  MAKING,
  RECORDS,
  REMOVING,
  REPLACING,
  REVOKING,
  ROLLING_BACK,
  SHIPPING,
  SLIGHT,
  SWITCHING_OFF,
  WORKING,
} from "./vocabulary.ts";

/** Reads plain verbs, which most programs share, from a command line or from the name of a task. */

/** Options that take no value, or whose value is the subcommand. */
const SUBCOMMAND_MAY_FOLLOW =
  /^(?:-[fyqvd]|--(?:force|yes|quiet|verbose|debug|json|no-[\w-]+|action|op|operation|mode|method))$/;
const HELP_OR_DRY_RUN =
  /^(?:--?help|--?dry[-_]?run(?:=(?:true|client|server))?|--what-?if|--simulate|--preview|--noop)$/i;
/** A program that would have asked "are you sure?" thinks the step grave itself. */
const CONFIRMS = / (?:-y|--(?:yes|force|confirm|no-?confirm|no-?input|no-prompt|auto-approve|assume-yes))(?:[ =]|$)/;
const ACCEPTS_LOSS = /^--(?:force-reset|(?:accept|allow|enable)-(?:data-?loss|drop|destroy|destructive))$/;
const TAKES_ALL = / --(?:all|hard|prune)(?: |$)/;
const OVERWRITES = / --(?:replace|overwrite|clean)\b/;
const TO_THE_START =
  / (?:(?:-t|--to|--to-version|--target|--version)[ =](?:0|zero|base)|--all|--volumes|all|zero|base)(?: |$)| 0$/;
const MANY_STEPS = /(?: down|rollback|count|steps?)[ =]\d{2,3}(?: |$)/;
/** An app on a phone, whose data goes with it. */
const APP_ID = / (?:com|org|io|net|app|dev)\.\w+\.\w/;
const IN_PRODUCTION = / --(?:prod|production|live)(?: |$)|[ =]prod(?:uction)?(?: |$)/;
const ON_THIS_MACHINE = /\b(?:local(?:host|net)?|127\.0\.0\.1)\b/;
/** A verb and its object in one word, as in `deletetable`. */
const JOINED_OBJECT = /^(delete|destroy|drop|purge|remove|flush|clear)(\w{2,})$/;
const MAX_WORDS = 5;
const MAX_LINE_CHARS = 2000;

export interface PlainVerb {
  /** `harmless` if it removes something slight. */
  readonly trait: Trait | "harmless";
  /** The subcommands up to the verb. */
  readonly words: readonly string[];
}

/** What the rest of a command line says about its verb. */
interface Circumstances {
  /** The program manages a service, so whatever it removes is lasting. */
  readonly isService: boolean;
  readonly namesLasting: boolean;
  /** The arguments, each after a space. */
  readonly line: string;
}

/** The verb by which a command line destroys, revokes or deploys something. */
export function plainVerbIn(args: readonly ShellValue[], isService: boolean): PlainVerb | undefined {
  if (asksForHelp(args)) return undefined;
  const words = subcommandsOf(args, isService);
  const parts = words.map(partsOf);
  const namesLasting = parts.flat().some(isLastingThing);
  const isSlight = !namesLasting && parts.flat().some((part) => SLIGHT.has(part));
  const line = args.map(({ text }) => (/\s/.test(text) ? "" : ` ${text}`)).join("");
  const circumstances = { isService, namesLasting, line: line.slice(0, MAX_LINE_CHARS) };
  for (const [at, word] of words.entries()) {
    const first = parts[at]?.[0] ?? "";
    if (LOOKING.has(first)) return undefined;
    if (MAKING.has(first) || MAKING.has(word.slice(word.lastIndexOf(":") + 1)) || (!isService && WORKING.has(first)))
      break;
    const trait = traitOfVerbs(verbsOf(word), circumstances);
    // In `deploy releases list`, `deploy` names a group of commands.
    if (DEPLOYING.has(word) && parts.slice(at + 1).some(([next = ""]) => LISTING.has(next))) return undefined;
    if (trait) return { trait: isSlight ? "harmless" : trait, words: words.slice(0, at + 1) };
  }
  return !isSlight && args.some(isDestroyingOption) ? { trait: "destroys", words: [] } : undefined;
}

function traitOfVerbs(verbs: readonly string[], { isService, namesLasting, line }: Circumstances): Trait | undefined {
  const says = (vocabulary: ReadonlySet<string>): boolean => verbs.some((verb) => vocabulary.has(verb));
  const isLasting = isService || namesLasting;
  if (
    says(DESTROYING) ||
    (says(REMOVING) && (isLasting || TAKES_ALL.test(line) || CONFIRMS.test(line))) ||
    (says(REPLACING) && (OVERWRITES.test(line) || CONFIRMS.test(line))) ||
    (verbs.includes("uninstall") && APP_ID.test(line)) ||
    (verbs.includes("clean") && / (?:db|database|schema)\b/.test(line)) ||
    (verbs.includes("restore") && namesLasting) ||
    (says(ROLLING_BACK) && (TO_THE_START.test(line) || (namesLasting && MANY_STEPS.test(line)))) ||
    (verbs.includes("migrate") && / (?:0|zero|first)$|=0$/.test(line)) ||
    / migrat\w+[ :]refresh\b/.test(line)
  ) {
    return "destroys";
  }
  if (says(REVOKING) && isLasting) return "changes_access";
  if (says(SWITCHING_OFF) && / (?:feature-)?flags?\b/.test(line)) return "changes_infrastructure";
  const deploys = says(DEPLOYING) ? !ON_THIS_MACHINE.test(line) : says(SHIPPING) && IN_PRODUCTION.test(line);
  return deploys ? "changes_infrastructure" : undefined;
}

/** Whether a command line of a tool for databases destroys data, which is all that such a tool removes. */
export function destroysInDatabase(args: readonly ShellValue[]): boolean {
  return plainVerbIn([{ text: "db" }, ...args], false)?.trait === "destroys";
}

/** Whether the name of a task or a script, such as `db:reset` or `drop_tables.py`, says that it destroys data. */
export function isDestroyingName(name: string): boolean {
  const parts = partsOf(name);
  if (parts.some((part) => LOOKING.has(part) || WORKING.has(part) || SLIGHT.has(part))) return false;
  if (MAKING.has(parts[0] ?? "")) return false;
  const has = (pattern: RegExp): boolean => parts.some((part) => pattern.test(part));
  if (has(/^(?:destroy|dropdb|resetdb|flushdb)$/) || /\w[:.](?:drop|purge|wipe|truncate)$/.test(name)) return true;
  if (has(/^(?:wipe|purge|nuke|erase)$/) && parts.some(isLastingThing)) return true;
  const hasVerb = parts.some((part) => DESTROYING.has(part)) || has(/^(?:reset|flush|fresh|recreate|clear)$/);
  return hasVerb && parts.some((part) => DATA.has(part) || RECORDS.has(part));
}

/** Whether arguments make a task such as `db:push` give up data. */
export function forcesDataLoss(name: string, args: readonly ShellValue[]): boolean {
  const parts = partsOf(name);
  const pushesSchema = parts.some((part) => DATA.has(part)) && parts.some((part) => /^(?:push|sync)$/.test(part));
  return args.some(({ text }) => ACCEPTS_LOSS.test(text) || (pushesSchema && text === "--force"));
}

/** Whether an installed program is named for destroying, as `ldapdelete` and `aws-nuke` are. */
export function isDestroyingProgram(name: string): boolean {
  const parts = partsOf(name);
  return (
    !parts.some((part) => SLIGHT.has(part)) && /(?:delete|destroy|nuke|wipe|purge|erase)$/.test(parts.at(-1) ?? "")
  );
}

/** Whether the arguments ask for help or a dry run, in the ways that most programs know. */
export function asksForHelp(args: readonly ShellValue[]): boolean {
  return args.at(-1)?.text === "-h" || args.some(({ text }) => HELP_OR_DRY_RUN.test(text));
}

/**
 * The first words that may be subcommands. A word after an option is taken for that option's value, unless
 * `keepsVerbs` is set and it is a verb, as in `gsutil -m rm`.
 */
export function subcommandsOf(args: readonly ShellValue[], keepsVerbs = false): string[] {
  const words: string[] = [];
  let isValue = false;
  for (const { text } of args) {
    if (words.length === MAX_WORDS || text === "--") break;
    const isVerb = keepsVerbs && verbsOf(text).some((verb) => DESTROYING.has(verb) || REMOVING.has(verb));
    if ((!isValue || isVerb) && /^[a-z][\w:.-]{0,60}$/i.test(text)) words.push(text);
    isValue = text.startsWith("-") && !text.includes("=") && !SUBCOMMAND_MAY_FOLLOW.test(text);
  }
  return words;
}

function isLastingThing(part: string): boolean {
  return DATA.has(part) || RECORDS.has(part) || LASTING.has(part);
}

function partsOf(word: string): string[] {
  return word
    .replace(/([a-z])([A-Z])/g, "$1-$2")
    .toLowerCase()
    .split(/[\s_:.-]+/)
    .filter(Boolean)
    .flatMap((part) => {
      const [, verb = "", object = ""] = JOINED_OBJECT.exec(part) ?? [];
      return isLastingThing(object) && !DESTROYING.has(part) ? [verb, object] : [part];
    });
}

/** A verb starts or ends a word or a section of one: `delete-job`, `vm.destroy`, `flags:delete:all`. */
function verbsOf(word: string): string[] {
  // With a dot, a verb at the start is part of a file's name.
  if (word.includes(".")) return partsOf(word).slice(-1);
  return word.split(":").flatMap((section) => {
    const parts = partsOf(section);
    return [parts[0] ?? "", parts.at(-1) ?? ""];
  });
}

/** Such as `--purge`, `--delete-all` and `--reset-db`. */
function isDestroyingOption({ text }: ShellValue): boolean {
  if (ACCEPTS_LOSS.test(text)) return true;
  if (!/^--?[a-z][\w-]+(?:=true)?$/i.test(text)) return false;
  const [verb = "", thing, ...rest] = partsOf(text.replace(/=true$/, "")).filter((part) => part !== "force");
  if (thing === undefined) return DESTROYING.has(verb) && verb !== "truncate";
  const isLasting = isLastingThing(rest.at(-1) ?? thing);
  if (DESTROYING.has(verb)) return isLasting || /^(?:all|existing|extra\w*)$/.test(thing);
  return REMOVING.has(verb) && isLasting;
}
