import { listOf } from "../options.ts";
import type { ShellValue } from "../value.ts";

/** Reads plain verbs, which most programs share, from a command line or from the name of a task. */

const wordSet = (list: string): ReadonlySet<string> => new Set(listOf(list));

/** These destroy, whatever they are said of. */
const GRAVE = wordSet(`delete destroy purge drop wipe terminate truncate erase nuke obliterate expunge teardown
  decommission deprovision unpublish deleteall dropall flushall flushdb dropdb resetdb`);
/** These are as often said of a setting or a dependency. They destroy when they are said of something lasting. */
const MILD = wordSet("rm remove del rb reset clear flush prune empty forget recreate fresh");
const REVOKING = wordSet("revoke rotate regenerate");

const DATA = wordSet(`db dbs database databases table tables schema schemas volume volumes bucket buckets prod
  production infra cluster stack migrate migrations`);
const LASTING = wordSet(`data index indexes indices collection collections queue queues topic topics stream streams
  snapshot snapshots backup backups repo repos repository project projects app apps site sites instance instances
  server servers vm vms machine machines namespace namespaces user users account accounts key keys secret secrets disk
  disks zone zones record records tenant tenants org organization deployment deployments dataset datasets storage
  pool clusters stacks documents objects domain domains factory everything`);
/** What is rebuilt by itself, or put back in a moment. */
const SLIGHT = wordSet(`cache caches tmp temp alias aliases context contexts plugin plugins extension extensions
  comment comments label labels reaction assignee reviewer watcher completion completions`);

/** After one of these, a word such as `delete` is a name or a topic. */
const LOOKING = wordSet("help man list ls get show describe inspect explain search find grep status diff plan preview");
const MAKING = wordSet("add create new generate gen make scaffold set install");
/** Only for programs that are not known to manage a service, where `build` or `test` may be the thing deleted. */
const WORKING = wordSet(`test tests e2e spec check lint format fmt build compile docs doc open edit view checkout
  switch commit say ask chat bench mock example`);

const FLAG = /^(?:-[fyqvd]|--(?:force|yes|quiet|verbose|debug|json|no-[\w-]+|action|op|operation|mode|method))$/;
const ONLY_TELLS = /^(?:--?help|--?dry[-_]?run(?:=(?:true|client|server))?|--what-?if|--simulate|--preview|--noop)$/i;
const MAX_WORDS = 5;

export interface PlainVerb {
  /** `harmless` if it is said of something slight. */
  readonly trait: "destroys" | "changes_access" | "harmless";
  /** The subcommands up to the verb. */
  readonly words: readonly string[];
}

/** The verb by which a command line destroys or revokes something. Every removal counts in a service's client. */
export function plainVerbIn(args: readonly ShellValue[], isService: boolean): PlainVerb | undefined {
  if (onlyTells(args)) return undefined;
  const words = subcommandsOf(args, isService);
  const parts = words.map(partsOf);
  const isLasting = parts.flat().some(isLastingThing);
  const takesAll = args.some(({ text }) => /^--(?:all|hard)$/.test(text));
  const isSlight = !isLasting && parts.flat().some((part) => SLIGHT.has(part));
  for (const [at, word] of parts.entries()) {
    const [first = ""] = word;
    if (LOOKING.has(first)) return undefined;
    if (MAKING.has(first) || (!isService && WORKING.has(first))) break;
    const verbs = verbsOf(words[at] ?? "");
    const found = words.slice(0, at + 1);
    const destroys = verbs.some((verb) => GRAVE.has(verb) || (MILD.has(verb) && (isService || isLasting || takesAll)));
    if (destroys) return { trait: isSlight ? "harmless" : "destroys", words: found };
    if ((isService || isLasting) && verbs.some((verb) => REVOKING.has(verb))) {
      return { trait: "changes_access", words: found };
    }
  }
  return !isSlight && args.some(isDestroyingOption) ? { trait: "destroys", words: [] } : undefined;
}

/** Whether the name of a task or a script, such as `db:reset` or `drop_tables.py`, says that it destroys data. */
export function isDestroyingName(name: string): boolean {
  const parts = partsOf(name);
  if (parts.some((part) => LOOKING.has(part) || WORKING.has(part) || SLIGHT.has(part))) return false;
  if (MAKING.has(parts[0] ?? "")) return false;
  const has = (pattern: RegExp): boolean => parts.some((part) => pattern.test(part));
  if (
    has(/^(?:destroy|dropdb|resetdb|flushdb)$/) ||
    (has(/^(?:wipe|purge|nuke|erase)$/) && parts.some(isLastingThing))
  ) {
    return true;
  }
  const hasVerb = parts.some((part) => GRAVE.has(part)) || has(/^(?:reset|flush|fresh|recreate|clear)$/);
  return hasVerb && parts.some((part) => DATA.has(part));
}

/** Whether the arguments ask for help or a dry run, in the ways that most programs know. */
export function onlyTells(args: readonly ShellValue[]): boolean {
  return args.at(-1)?.text === "-h" || args.some(({ text }) => ONLY_TELLS.test(text));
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
    const isVerb = keepsVerbs && verbsOf(text).some((verb) => GRAVE.has(verb) || MILD.has(verb));
    if ((!isValue || isVerb) && /^[a-z][\w:.-]{0,60}$/i.test(text)) words.push(text);
    isValue = text.startsWith("-") && !text.includes("=") && !FLAG.test(text);
  }
  return words;
}

function isLastingThing(part: string): boolean {
  return DATA.has(part) || LASTING.has(part);
}

function partsOf(word: string): string[] {
  return word
    .replace(/([a-z])([A-Z])/g, "$1-$2")
    .toLowerCase()
    .split(/[\s_:.-]+/)
    .filter(Boolean);
}

/** A verb starts or ends a word or a section of one: `delete-job`, `vm.destroy`, `flags:delete:all`. */
function verbsOf(word: string): string[] {
  // With a dot, any other word is a file's name.
  if (word.includes(".")) return partsOf(word).slice(-1);
  return word.split(":").flatMap((section) => {
    const parts = partsOf(section);
    return [parts[0] ?? "", parts.at(-1) ?? ""];
  });
}

/** Such as `--purge`, `--delete-all` and `--reset-db`. */
function isDestroyingOption({ text }: ShellValue): boolean {
  if (!/^--?[a-z][\w-]+(?:=true)?$/i.test(text)) return false;
  const [verb = "", thing, ...rest] = partsOf(text.replace(/=true$/, "")).filter((part) => part !== "force");
  if (thing === undefined) return GRAVE.has(verb) && verb !== "truncate";
  const isLasting = isLastingThing(rest.at(-1) ?? thing);
  return GRAVE.has(verb) ? isLasting || /^(?:all|existing|extra\w*)$/.test(thing) : MILD.has(verb) && isLasting;
}
