import type { EffectKind } from "../effect.ts";
import type { Trait } from "../traits.ts";
import { readEmbeddedSql } from "./guesses/embedded-sql.ts";
import { plainVerbIn } from "./guesses/verbs.ts";
import type { Launch } from "./launch.ts";
import { fromDashes, listOf, type OptionSyntax, Options } from "./options.ts";
import { matchUsage, type Usages } from "./usage.ts";
import { EMPTY, NAME, type ShellValue, UNKNOWN } from "./value.ts";

/** What a program does with an operand or with an option's value. */
export type OperandRole = keyof typeof ROLES;

/**
 * What a usage amounts to: a trait of the run, or
 * - `harmless`: an exception, which overrides every other usage that matches;
 * - `fetches`, `uploads`: it contacts the row's `host`, or sends to it;
 * - `token`: it prints a login token for the domains in `tokenFor`;
 * - `sets_up_shell`: it prints settings for the shell to evaluate.
 */
export type Meaning = Trait | "harmless" | "fetches" | "uploads" | "token" | "sets_up_shell";

/**
 * Whole commands, under what each must be read as: a trait or a kind of effect that it has, or `harmless` if the
 * default rules let it pass. `{a,b}` gives one command for each alternative.
 */
export type Examples = Readonly<Partial<Record<Trait | EffectKind | "harmless", readonly string[]>>>;

/** What is known about a program. Lists of options are separated by spaces. */
export interface ProgramRow {
  /** Options that take a value, besides those in `options`. */
  readonly values?: string;
  readonly style?: OptionSyntax["style"];
  /** Its own options end at its first operand. */
  readonly leading?: boolean;
  /** Long options that it also takes by the start of their name, as git takes `--ha` for `--hard`. */
  readonly abbreviates?: string;
  /** Options whose value has a role. */
  readonly options?: Readonly<Partial<Record<OperandRole, string>>>;
  /** The role of each operand in turn. The last one goes for all the rest. */
  readonly operands?: readonly OperandRole[];
  /** Options with which it goes into folders, or `true` if it always does. */
  readonly recursive?: string | true;
  /** Options with which it only says what it would do. */
  readonly dryRun?: string;
  /** Its usages, under what each amounts to. */
  readonly does?: Readonly<Partial<Record<Meaning, Usages>>>;
  /** It manages a service, so where no usage matches, verbs such as `rm` and `revoke` mean what they say. */
  readonly service?: boolean;
  /** Whether the call works on data that is there to be thrown away, such as a test's database or an emulator's. */
  readonly isThrowaway?: (launch: Launch, options: Options) => boolean;
  /** Traits of its run and of its traffic, whatever the usage. */
  readonly traits?: readonly Trait[];
  /** The host that `fetches` and `uploads` reach. */
  readonly host?: string;
  /** The domains at which the token that it prints logs in. */
  readonly tokenFor?: string;
  /** How many operands belong to its name, as `push` does in `git push`. */
  readonly subcommands?: number;
  /** Subcommands that have a row of their own. */
  readonly commands?: ProgramTable;
  /** Reads the options that come before the subcommand, such as git's `-c`. */
  readonly before?: (launch: Launch, options: Options) => void;
  /** It runs the command that follows this many operands. */
  readonly wraps?: number;
  /** `input`: it is a filter, so secrets pass through it. `name`: it prints a plain name or number, never a path. */
  readonly prints?: "input" | "name";
  /** It is part of the shell, so no program runs. */
  readonly builtin?: boolean;
  /** Code for what the other fields cannot say. It runs after them, but not for help or a dry run. */
  readonly handle?: (launch: Launch, options: Options, args: readonly ShellValue[]) => void;
  /**
   * test/effects/programs/tables.test.ts reads these. It fails if a name of the row, or a word in `does`, `options`
   * or `recursive`, has no example that depends on it, so a misspelt word cannot go unnoticed.
   */
  readonly examples?: Examples;
}

/** Rows by name. A key may hold several names, separated by spaces. */
export type ProgramTable = Readonly<Record<string, ProgramRow>>;

const ROLES = {
  folder: (launch, value) => launch.enter(value),
  text: () => {},
  read: (launch, value, traits) => void launch.read(value, traits),
  list: (launch, value, traits) => launch.list(value, traits),
  write: (launch, value) => launch.write(value, { ...launch.carried(), endless: false }),
  create: (launch, value) => launch.create(value),
  delete: (launch, value, traits) => launch.remove(value, traits),
  permissions: (launch, value, traits) => launch.write(value, UNKNOWN, ["permissions", "metadata", ...traits]),
  host: (launch, value) => void launch.contact(value),
  shell: (launch, value) => launch.interpret("shell", value),
  sql: (launch, value) => launch.interpret("sql", value),
  sqlFile: (launch, value) => launch.interpret("sql", launch.read(value)),
} satisfies Record<string, (launch: Launch, value: ShellValue, traits: readonly Trait[]) => void>;

const syntaxes = new WeakMap<ProgramRow, OptionSyntax>();
const indexes = new WeakMap<ProgramTable, ReadonlyMap<string, ProgramRow>>();

export function rowOf(table: ProgramTable, name: string): ProgramRow | undefined {
  let index = indexes.get(table);
  if (!index) {
    index = new Map(Object.entries(table).flatMap(([names, row]) => listOf(names).map((one) => [one, row] as const)));
    indexes.set(table, index);
  }
  return index.get(name);
}

/** Interprets a row: records on `launch` what the program does with these arguments. */
export function applyRow(row: ProgramRow, launch: Launch, args: readonly ShellValue[]): void {
  applyArguments(row, launch, args);
  if (row.isThrowaway?.(launch, new Options(args, syntaxOf(row))))
    launch.unmark("destroys", "unbounded", "changes_infrastructure");
}

function applyArguments(row: ProgramRow, launch: Launch, args: readonly ShellValue[]): void {
  if (row.traits) launch.mark(...row.traits);
  launch.command.valued.push(syntaxOf(row).values);
  if (row.commands && applySubcommand(row, row.commands, launch, args)) return;
  const options = new Options(args, syntaxOf(row));
  const depth = row.subcommands ?? 0;
  const name = launch.program;
  const nameWith = (words: readonly string[]): void => {
    launch.program = [name, ...words.filter((word) => /^[a-z][\w:.-]{0,39}$/i.test(word))].join(" ");
  };
  if (depth > 0) nameWith(options.operands.slice(0, depth).map(({ text }) => text));
  if (isHelpOrDryRun(row, options, args, name?.includes(" ") ?? false)) return;
  for (const [meaning, words] of meaningsOf(row, options, args)) {
    if (depth > 0 && words.length >= depth) nameWith(words);
    applyMeaning(meaning, row, launch);
  }
  if (row.service) {
    readEmbeddedSql(launch, args);
    launch.passedOn = options.operands[1]?.text === "exec" ? args : fromDashes(args);
  }
  // Many tools take a command after `exec` or `run`. A row with code of its own knows what its `run` means.
  const verb = depth > 0 ? options.operands[0]?.text : undefined;
  if (verb === "exec" || (verb === "run" && !row.handle)) launch.passedOn = args;
  applyRoles(row, launch, options);
  if (row.prints === "name") launch.output = NAME;
  row.handle?.(launch, options, args);
  if (row.wraps !== undefined) launch.exec(options.operands.slice(row.wraps));
}

function applySubcommand(
  row: ProgramRow,
  commands: ProgramTable,
  launch: Launch,
  args: readonly ShellValue[],
): boolean {
  const options = new Options(args, { ...syntaxOf(row), leading: true });
  row.before?.(launch, options);
  const [first, ...rest] = options.operands;
  const command = first && rowOf(commands, first.text);
  if (!command) return false;
  launch.program = `${launch.program} ${first.text}`;
  applyRoles({ options: row.options }, launch, options);
  applyRow(command, launch, rest);
  return true;
}

function syntaxOf(row: ProgramRow): OptionSyntax {
  let syntax = syntaxes.get(row);
  if (!syntax) {
    const values = new Set([row.values ?? "", ...Object.values(row.options ?? {})].flatMap(listOf));
    const leading = row.leading || row.wraps !== undefined;
    syntax = { values, style: row.style, leading, abbreviates: listOf(row.abbreviates ?? "") };
    syntaxes.set(row, syntax);
  }
  return syntax;
}

/** Options that take no value in any program, so that a `--help` after one is not its value. */
const SWITCH = /^-(?:[fyq]|-(?:force|yes|hard|all|recursive|quiet)|-?auto-approve|.*=.*)$/s;

function isHelpOrDryRun(
  row: ProgramRow,
  options: Options,
  args: readonly ShellValue[],
  isSubcommand: boolean,
): boolean {
  if (row.dryRun !== undefined && options.has(row.dryRun)) return true;
  if (row.builtin) return false;
  if (args.length === 1 && options.has("--help --version")) return true;
  // On macOS, `rm a --help` deletes `a`, so a `--help` among other arguments counts only for programs with usages.
  if (!(isSubcommand || row.does || row.service)) return false;
  const at = args.findIndex(
    ({ text }, index) => /^--?help$|^-\?$/.test(text) || (text === "-h" && index === args.length - 1),
  );
  const asked = args[at]?.text;
  if (asked === undefined || syntaxOf(row).values.has(asked)) return false;
  if (!options.has(asked === "-help" && !row.style ? "-h" : asked)) return false;
  const before = args[at - 1]?.text ?? "";
  return !before.startsWith("-") || SWITCH.test(before);
}

function meaningsOf(row: ProgramRow, options: Options, args: readonly ShellValue[]): [Meaning, readonly string[]][] {
  const { does = {}, service } = row;
  if (does.harmless !== undefined && matchUsage(does.harmless, options)) return [];
  const meanings = Object.entries(does).flatMap(([meaning, usages]): [Meaning, readonly string[]][] => {
    const words = matchUsage(usages, options);
    return words ? [[meaning as Meaning, words]] : [];
  });
  const verb = service && meanings.length === 0 ? plainVerbIn(args, true) : undefined;
  return verb ? [[verb.trait, verb.words.map((word) => word.toLowerCase())]] : meanings;
}

function applyMeaning(meaning: Meaning, { host, traits, tokenFor = "" }: ProgramRow, launch: Launch): void {
  const address = host === undefined ? undefined : { text: host };
  if (meaning === "fetches") launch.contact(address, traits);
  else if (meaning === "uploads") launch.send(address, UNKNOWN, traits);
  else if (meaning === "token") printToken(launch, listOf(tokenFor));
  else if (meaning === "sets_up_shell") launch.output = EMPTY;
  else if (meaning !== "harmless") launch.mark(meaning);
}

function printToken(launch: Launch, tokenFor: readonly string[]): void {
  if (launch.setting.captured) launch.output = { ...UNKNOWN, secret: true, tokenFor };
  else launch.mark("secret");
}

function applyRoles(row: ProgramRow, launch: Launch, options: Options): void {
  const { operands: roles, recursive } = row;
  const traits: Trait[] = recursive === true || (recursive && options.has(recursive)) ? ["recursive"] : [];
  const applyOptions = (outputs: boolean): void => {
    for (const [role, names] of Object.entries(row.options ?? {})) {
      if ((role === "write") === outputs)
        for (const value of options.all(names)) ROLES[role as OperandRole](launch, value, []);
    }
  };
  applyOptions(false);
  if (roles) {
    for (const [index, value] of options.operands.entries()) {
      ROLES[roles[Math.min(index, roles.length - 1)] ?? "text"](launch, value, traits);
    }
  }
  // What is written is made from what was read, so it comes last.
  applyOptions(true);
}
