import type { HereDoc, ParsedScript, SyntaxNode, Word, WordPart } from "unbash";
import { ANY_TEXT, hasGaps } from "../gaps.ts";
import { derived, EMPTY, joined, NAME, type ShellValue, withText } from "../programs/value.ts";
import type { Scope } from "../scope.ts";
import type { State } from "./state.ts";
import { expandParameter, lookUp } from "./variables.ts";

/** What expanding a word needs from the shell around it. */
export interface WordSurroundings {
  readonly scope: Scope;
  /** Runs a script in a subshell, and gives what it prints. */
  capture(script: ParsedScript | undefined, state: State, stdin?: ShellValue): ShellValue;
  /** Runs the substitutions in a node whose own value does not matter. */
  scan(node: SyntaxNode, state: State): void;
  parseWord(text: string): Word | undefined;
}

/** A path of Windows, whose backslashes a POSIX shell would drop. */
const WINDOWS_PATH = /^"?(?:[A-Za-z]:\\|\.{1,2}\\\w|~\\|%\w+%|\$env:\w)/;
const MAX_RANGE = 16;
/** Copying text costs less than parsing it. */
const CHARS_PER_COST = 8;

/** Ends one field and starts the next. */
const BREAK: ShellValue = { text: "" };

/** Expands the words of one command in one state. */
export class Words {
  constructor(
    private readonly shell: WordSurroundings,
    private readonly state: State,
  ) {}

  /** The arguments that a word becomes. */
  fields(word: Word): ShellValue[] {
    if (WINDOWS_PATH.test(word.text) && !/\$\(|`/.test(word.text)) {
      return [{ text: word.text.replaceAll('"', ""), glob: word.text.includes("*") }];
    }
    if (!word.parts) return [{ text: this.withHome(word, word.value) }];
    const alternatives = this.expandBraces(word);
    if (alternatives) return alternatives.flatMap((one) => this.fields(one));
    const fields: ShellValue[][] = [[]];
    for (const piece of word.parts.flatMap((part) => this.pieces(part, true))) {
      if (piece === BREAK) fields.push([]);
      else fields.at(-1)?.push(piece);
    }
    return fields.filter((pieces) => pieces.length > 0).map((pieces) => this.finish(word, joined(pieces)));
  }

  /** Like `fields`, for a command's name. There `${PYTHON:-python3}` is taken for a program like its default. */
  commandFields(word: Word): ShellValue[] {
    const fields = this.fields(word);
    const fallback = fields[0]?.text === ANY_TEXT ? /^"?\$\{\w+:?-([\w./-]+)\}"?$/.exec(word.text)?.[1] : undefined;
    return fallback === undefined || fields[0]?.downloaded ? fields : [{ text: fallback }];
  }

  /** A word where nothing is split, as in an assignment. */
  value(word: Word): ShellValue {
    return word.parts ? this.finish(word, this.join(word.parts)) : { text: this.withHome(word, word.value) };
  }

  hereDocument({ body, delimiter, operator }: HereDoc): ShellValue {
    const plain = delimiter?.quoted ? body.text : body.text.replace(/\\([$`\\])/g, "$1");
    const value = body.parts ? { ...this.join(body.parts), glob: false } : { text: plain };
    return operator === "<<-" ? withText(value, value.text.replace(/^\t+/gm, "")) : value;
  }

  private join(parts: readonly WordPart[]): ShellValue {
    const pieces = parts.flatMap((part) => this.pieces(part, false));
    return joined(pieces.map((piece) => (piece === BREAK ? { text: " " } : piece)));
  }

  private finish(word: Word, value: ShellValue): ShellValue {
    const text = this.withHome(word, value.text);
    if (hasGaps(text)) return { ...value, text, typed: word.value };
    return text === value.text ? value : { ...value, text };
  }

  /** Expands `~+`, `~-`, and `~` if the script has set HOME. Any other `~` is resolved with the path. */
  private withHome({ text: typed }: Word, text: string): string {
    if (!typed.startsWith("~")) return text;
    const [prefix = "", sign] = /^~([+-]?)(?=\/|$)/.exec(text) ?? [];
    const name = sign === "+" ? "PWD" : sign === "-" ? "OLDPWD" : "HOME";
    if (prefix === "" || (name === "HOME" && !this.state.variables.has(name))) return text;
    return joined(this.find(name)).text + text.slice(prefix.length);
  }

  private pieces(part: WordPart, splits: boolean): ShellValue[] {
    switch (part.type) {
      case "Literal":
      case "AnsiCQuoted":
      case "SingleQuoted":
        return [{ text: part.value }];
      case "DoubleQuoted":
      case "LocaleString":
        return part.parts.length === 0 ? [EMPTY] : part.parts.flatMap((child) => this.pieces(child, false));
      case "Glob":
      case "ExtendedGlob":
        this.shell.scan(part, this.state);
        return [{ text: part.type === "Glob" ? part.text : "*", glob: true }];
      case "BraceExpansion":
        this.shell.scan(part, this.state);
        return [splits ? NAME : { text: part.text }];
      case "ArithmeticExpansion":
        this.shell.scan(part, this.state);
        return [NAME];
      case "SimpleExpansion": {
        const values = this.find(part.text.slice(1));
        return this.separate(/^\$[@*]$/.test(part.text) ? values : values.slice(0, 1), splits);
      }
      case "ParameterExpansion":
        return this.separate(
          expandParameter(
            part,
            (name) => this.find(name),
            (word) => this.value(word),
          ),
          splits,
        );
      case "CommandExpansion": {
        const output = this.shell.capture(part.script, this.state);
        let end = output.text.length;
        while (output.text[end - 1] === "\n") end--;
        return this.separate([withText(output, output.text.slice(0, end))], splits);
      }
      case "ProcessSubstitution": {
        const stream = this.shell.capture(
          part.script,
          this.state,
          part.operator === ">" ? { text: ANY_TEXT } : undefined,
        );
        return [{ text: "/dev/fd/63", stream }];
      }
    }
  }

  private find(name: string): readonly ShellValue[] {
    return lookUp(name, this.state, this.shell.scope.world);
  }

  /** An expansion's values with breaks between them. Outside quotes, white space breaks too and wildcards count. */
  private separate(values: readonly ShellValue[], splits: boolean): ShellValue[] {
    return values.flatMap((value, index) => {
      this.shell.scope.spend(1 + value.text.length / CHARS_PER_COST);
      const lead = index > 0 ? [BREAK] : [];
      if (!splits) return [...lead, value];
      const separators = this.state.variables.get("IFS")?.[0]?.text.replace(/[\\\]^-]/g, "\\$&") ?? "";
      const words = value.text.split(separators === "" ? /\s+/ : new RegExp(`[\\s${separators}]+`));
      this.shell.scope.spend(words.length);
      const pieces = words.flatMap((text) => {
        const piece = { ...derived(text, [value]), glob: value.glob || text.includes("*") };
        return text === "" ? [BREAK] : [BREAK, piece];
      });
      return [...lead, ...pieces.slice(1)];
    });
  }

  /** The words that the first `{a,b}` or short `{1..3}` in a word stands for. */
  private expandBraces(word: Word): Word[] | undefined {
    for (const part of word.parts ?? []) {
      const choices = part.type === "BraceExpansion" ? choicesOf(part.text.slice(1, -1)) : undefined;
      if (!choices) continue;
      const [before, after] = [word.text.slice(0, part.pos - word.pos), word.text.slice(part.end - word.pos)];
      return choices.flatMap((choice) => this.shell.parseWord(before + choice + after) ?? []);
    }
    return undefined;
  }
}

function choicesOf(inner: string): string[] | undefined {
  const [, from, to] = (/^(\d+)\.\.(\d+)$/.exec(inner) ?? []).map(Number);
  if (from !== undefined && to !== undefined) {
    const length = to - from + 1;
    return length > 0 && length <= MAX_RANGE ? Array.from({ length }, (_, index) => String(from + index)) : undefined;
  }
  const choices = [""];
  let depth = 0;
  for (const [token] of inner.matchAll(/\\.|'[^']*'|"[^"]*"|./gs)) {
    if (token === "{") depth++;
    if (token === "}") depth--;
    if (token === "," && depth === 0) choices.push("");
    else choices[choices.length - 1] += token;
  }
  return choices.length > 1 ? choices : undefined;
}
