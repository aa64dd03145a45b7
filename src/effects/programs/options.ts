import { type ShellValue, withText } from "./value.ts";

export interface OptionSyntax {
  /** The options that take a value. */
  readonly values: ReadonlySet<string>;
  /** `long`: `-name` is one option, not `-n -a -m -e`. `windows`: `/name` is one too, and case is ignored. */
  readonly style?: "long" | "windows";
  /** Options end at the first operand, as for a program that runs another. */
  readonly leading?: boolean;
  /** Long options that may be given by the start of their name. */
  readonly abbreviates?: readonly string[];
}

const lists = new Map<string, readonly string[]>();

/** The items of a list from a table, which are separated by white space. */
export function listOf(list: string): readonly string[] {
  const items = lists.get(list) ?? list.split(/\s+/).filter((item) => item !== "");
  lists.set(list, items);
  return items;
}

/** The arguments from `--` on, if there is one. */
export function fromDashes(args: readonly ShellValue[]): readonly ShellValue[] | undefined {
  const at = args.findIndex(({ text }) => text === "--");
  return at < 0 ? undefined : args.slice(at);
}

/** A program's arguments, sorted into options and operands. */
export class Options {
  readonly operands: ShellValue[] = [];
  /** Operands that follow an option directly, and so may be the value of one that the tables do not know. */
  readonly doubtful = new Set<number>();
  private readonly given = new Map<string, ShellValue[]>();

  constructor(args: readonly ShellValue[], syntax: OptionSyntax) {
    let ended = false;
    let afterOption = false;
    for (let index = 0; index < args.length; index++) {
      const arg = args[index] as ShellValue;
      if (!ended && arg.text === "--") {
        ended = true;
        afterOption = false;
      } else if (!ended && isOption(arg.text, syntax)) {
        const took = this.addOption(arg, args[index + 1], syntax);
        if (took === "next") index++;
        afterOption = took === "nothing";
      } else {
        if (afterOption) this.doubtful.add(this.operands.length);
        this.operands.push(arg);
        afterOption = false;
        ended ||= syntax.leading === true;
      }
    }
  }

  /** Whether any of these options is given, and not switched off as in `--dry-run=false`. */
  has(names: string): boolean {
    return listOf(names).some((name) => {
      const values = this.given.get(name);
      return values !== undefined && !/^(?:false|none)$/.test(values.at(-1)?.text ?? "");
    });
  }

  all(names: string): ShellValue[] {
    return listOf(names).flatMap((name) => this.given.get(name) ?? []);
  }

  value(names: string): ShellValue | undefined {
    return this.all(names).at(-1);
  }

  private addOption(
    arg: ShellValue,
    next: ShellValue | undefined,
    { values, style, abbreviates = [] }: OptionSyntax,
  ): "nothing" | "own" | "next" {
    const { text } = arg;
    const takeValue = (name: string, attached: string | undefined): "own" | "next" => {
      this.add(name, attached === undefined ? next : withText(arg, attached));
      return attached === undefined ? "next" : "own";
    };
    if (style !== undefined || text.startsWith("--")) {
      const equals = text.search(style === "windows" ? /[=:]/ : /=/);
      const typed = equals < 0 ? text : text.slice(0, equals);
      const name = style === "windows" ? typed.toLowerCase() : speltOut(typed, abbreviates);
      if (equals >= 0 || values.has(name)) return takeValue(name, equals < 0 ? undefined : text.slice(equals + 1));
      this.add(name);
      return "nothing";
    }
    for (let at = 1; at < text.length; at++) {
      const name = `-${text[at]}`;
      if (values.has(name)) return takeValue(name, text.slice(at + 1) || undefined);
      this.add(name);
    }
    return "nothing";
  }

  private add(name: string, value?: ShellValue): void {
    const values = this.given.get(name) ?? [];
    if (value) values.push(value);
    this.given.set(name, values);
  }
}

/** A start that fits several options is an error to the program, so any of them will do. */
function speltOut(typed: string, names: readonly string[]): string {
  return names.includes(typed) ? typed : (names.find((name) => name.startsWith(typed)) ?? typed);
}

function isOption(text: string, { style }: OptionSyntax): boolean {
  return (
    (text.length > 1 && text.startsWith("-")) ||
    (style === "windows" && /^\/(?:-?[a-z?]{1,2}|\w+:.*|all|add|delete|create|grant|enum|pid)$/i.test(text))
  );
}
