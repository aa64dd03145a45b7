import type { Enforcement, Trigger } from "../base/call.ts";
import { closest } from "../base/closest.ts";
import { isObject, type JsonObject } from "../base/json.ts";
import { didYouMean, type Offsets, RuleError, type Source } from "./problem.ts";
import {
  type Comments,
  ENFORCEMENTS,
  EXAMPLE_LANGUAGES,
  type ExampleStep,
  type Literal,
  type Rule,
  type RuleExample,
  type RuleSet,
  TRIGGERS,
  type Unless,
} from "./rule.ts";
import { CLAUSE_KEYWORDS, type Comment, RESERVED_WORDS, type Token, tokenize } from "./tokens.ts";

export interface ParsedRules {
  readonly source: Source;
  readonly ruleSet: RuleSet;
  /** Where a rule's id, a literal's name or an example stands in the source. */
  locate(part: Rule | Literal | RuleExample): Offsets;
  /** Where the tool in a rule's trigger stands. */
  locateTool(rule: Rule): Offsets;
}

/** Checks the syntax only. Throws `RuleError`. */
export function parseRules(text: string, file = "rules"): ParsedRules {
  const source = { file, text: text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n") };
  const parser = new Parser(source);
  const ruleSet = parser.ruleSet();
  const locate = (part: object): Offsets => parser.offsets.get(part) ?? { start: 0, end: 0 };
  return { source, ruleSet, locate, locateTool: (rule) => parser.tools.get(rule.id) ?? locate(rule) };
}

type Draft = { -readonly [Key in keyof Rule]?: Rule[Key] };

const STEP_KINDS = [...EXAMPLE_LANGUAGES, "call"] as const;
const FOR_VERDICT = new Map<string | undefined, Enforcement>([
  ["ask", "user_inspection"],
  ["deny", "skip"],
]);

class Parser {
  readonly offsets = new Map<object, Offsets>();
  /** By the id of the rule. */
  readonly tools = new Map<string, Offsets>();
  private readonly tokens: Token[];
  private index = 0;

  constructor(private readonly source: Source) {
    this.tokens = tokenize(source);
  }

  ruleSet(): RuleSet {
    const rules: Rule[] = [];
    while (this.next.kind !== "eof") rules.push(this.rule());
    const footer = linesOf(this.next.comments.filter((comment) => !comment.trailing));
    while (footer.at(-1) === "") footer.pop();
    return footer.length > 0 ? { rules, footer } : { rules };
  }

  private rule(): Rule {
    const comments: Record<string, Comments> = {};
    let lineStart = this.index;
    const keepComments = (line: string): void => {
      const found = this.commentsSince(lineStart, line === "rule");
      if (found) comments[line] = found;
      lineStart = this.index;
    };
    if (!this.accept("rule")) this.expected("`rule`", ["rule"]);
    if (!this.accept("@"))
      this.fail(this.next, "expected `@` and the rule's id", "a rule starts like `rule @risky_delete`");
    const id = this.take();
    if (id.kind !== "word" || !/^\w[\w-]*$/.test(id.value))
      this.fail(id, "an id is made of letters, digits, `_` and `-`");
    keepComments("rule");

    const draft: Draft = {};
    const examples: RuleExample[] = [];
    const unless: Unless[] = [];
    const seen = new Set<string>();
    while (!seen.has("end")) {
      const token = this.next;
      if (token.kind === "eof" || wordOf(token) === "rule") this.fail(id, `rule @${id.value} has no \`end\``);
      const keyword = this.oneOf(CLAUSE_KEYWORDS, "a clause such as `check`, `enforce` or `end`");
      if (keyword === "catches" || keyword === "passes") {
        examples.push(this.example(keyword, token));
        keepComments(`example ${examples.length}`);
        continue;
      }
      if (keyword === "unless") {
        const conditions = this.literals();
        const found = this.commentsSince(lineStart, false);
        unless.push(found ? { conditions, comments: found } : { conditions });
        lineStart = this.index;
        continue;
      }
      if (seen.has(keyword)) this.fail(token, `rule @${id.value} already has \`${keyword}\``);
      seen.add(keyword);
      Object.assign(draft, this.clause(keyword));
      if (keyword === "trigger") this.tools.set(id.value, this.tokens[this.index - 1] as Token);
      keepComments(keyword);
    }
    const { trigger, check, enforce } = draft;
    if (!trigger || !check || !enforce) {
      const missing = ["trigger", "check", "enforce"].find((keyword) => !seen.has(keyword));
      return this.fail(id, `rule @${id.value} has no \`${missing}\``);
    }
    if (unless.length > 0) draft.unless = unless;
    if (Object.keys(comments).length > 0) draft.comments = comments;
    return this.located({ id: id.value, pinned: false, ...draft, trigger, check, enforce, examples }, id);
  }

  private clause(keyword: string): Draft {
    if (keyword === "because") return { because: this.string("the reason") };
    if (keyword === "pinned") return { pinned: true };
    if (keyword === "trigger") return this.trigger();
    if (keyword === "check") return { check: this.literals() };
    return keyword === "enforce" ? { enforce: this.enforcement() } : {};
  }

  private trigger(): { trigger: Trigger; tool?: string } {
    const event = TRIGGERS.find((name) => this.accept(name));
    const token = this.next;
    const word = wordOf(token);
    // `unless` may name a tool, as it could before it was a keyword, wherever it cannot begin a clause.
    const following = wordOf(this.tokens[this.index + 1] ?? token);
    if (word === "unless" && (!event || CLAUSE_KEYWORDS.some((keyword) => keyword === following))) {
      return { trigger: event ?? "before_action", tool: this.take().value };
    }
    if (token.kind !== "string" && (word === undefined || RESERVED_WORDS.has(word))) {
      return event ? { trigger: event } : this.expected("an event such as `before_action`, or a tool's name");
    }
    // A mistyped event would otherwise pass for a tool's name, and the rule would never fire.
    const meant = word === undefined || event ? undefined : closest(word, TRIGGERS);
    if (meant || word === "finish" || word === "agent_finish") {
      const help = didYouMean(meant) ?? `the events are ${TRIGGERS.join(", ")}`;
      this.fail(token, `unknown event \`${token.value}\``, `${help} (put a tool's name in quotes)`);
    }
    if (event && word !== undefined && this.startsLine(token) && closest(word, CLAUSE_KEYWORDS)) {
      this.expected("a clause such as `check`", CLAUSE_KEYWORDS);
    }
    return { trigger: event ?? "before_action", tool: this.take().value };
  }

  private literals(): Literal[] {
    const literals: Literal[] = [];
    do {
      let negated = false;
      while (this.accept("!")) negated = !negated;
      const name = this.next;
      if (this.startsFacetTest()) {
        literals.push(this.located(this.facetTest(negated), name));
        continue;
      }
      if (!isPredicateName(name)) this.expected("a predicate");
      const word = wordOf(this.take()) ?? "";
      // Read as a predicate, a mistyped `enforce` would be reported as a missing one, far from the fault.
      if (ENFORCEMENTS.some((one) => one === wordOf(this.next)) && closest(word, ["enforce"])) {
        this.fail(name, `unknown clause \`${name.value}\``, didYouMean("enforce"));
      }
      literals.push(this.located({ predicate: word, arguments: this.arguments(), negated }, name));
    } while (isPredicateName(this.next) || this.startsFacetTest() || this.symbolAt(0) === "!");
    return literals;
  }

  private startsFacetTest(): boolean {
    const isName = this.next.kind === "string" || isPredicateName(this.next);
    return isName && /^(?:[=?<>]|!=)/.test(this.symbolAt(1) + this.symbolAt(2));
  }

  private facetTest(negated: boolean): Literal {
    const name = this.take().value;
    const optional = this.accept("?") ? "?" : "";
    const isUnequal = optional === "" && this.accept("!");
    const order = isUnequal ? undefined : ["<", ">"].find((symbol) => this.accept(symbol));
    const equals = this.accept("=") ? "=" : order ? "" : this.expected("`=`");
    const values = this.symbolAt(0) === "(" && !order ? this.arguments() : [this.value()];
    return {
      predicate: optional + (order ?? "") + equals,
      arguments: [name, ...values],
      negated: negated !== isUnequal,
    };
  }

  private symbolAt(ahead: number): string {
    const token = this.tokens[this.index + ahead];
    return token?.kind === "symbol" ? token.value : " ";
  }

  private value(): string {
    const isNumber = this.next.kind === "word" && /^-?\d+(\.\d+)?$/.test(this.next.value);
    return isNumber ? this.take().value : this.string("a value");
  }

  private arguments(): string[] {
    const values: string[] = [];
    if (!this.accept("(") || this.accept(")")) return values;
    do values.push(this.value());
    while (this.accept(","));
    return this.accept(")") ? values : this.expected("`,` or `)`");
  }

  private enforcement(): Enforcement {
    if (wordOf(this.next) === "invoke_action") {
      const help = "use `user_inspection` to ask a person, or `skip` to refuse the call";
      this.fail(this.next, "`invoke_action` is not supported: the guard never runs a tool by itself", help);
    }
    if (wordOf(this.next) === "allow") {
      const help = 'the strictest rule wins, so add a line such as `unless path="~/scratch/**"` to the rule that fires';
      this.fail(this.next, "no rule can allow a call", help);
    }
    const meant = FOR_VERDICT.get(wordOf(this.next));
    if (meant) this.fail(this.next, `\`${this.next.value}\` is a verdict, not an enforcement`, didYouMean(meant));
    return this.oneOf(ENFORCEMENTS, `an enforcement (${ENFORCEMENTS.join(", ")})`);
  }

  private example(expects: RuleExample["expects"], keyword: Token): RuleExample {
    const steps: ExampleStep[] = [];
    do {
      const kind = this.oneOf(STEP_KINDS, `the kind of example (${STEP_KINDS.join(", ")})`);
      const step: ExampleStep =
        kind === "call"
          ? { kind, tool: this.string("the tool's name"), arguments: this.jsonArguments() }
          : { kind, source: this.string("the example") };
      steps.push(this.accept("returns") ? { ...step, returns: this.string("the result") } : step);
    } while (this.accept("then"));
    return this.located(
      { expects, steps },
      { start: keyword.start, end: this.tokens[this.index - 1]?.end ?? keyword.end },
    );
  }

  private jsonArguments(): JsonObject {
    if (this.next.kind !== "string") return {};
    const token = this.take();
    try {
      const value: unknown = JSON.parse(token.value);
      if (isObject(value)) return value;
    } catch {
      // Reported below, like any other value that is no object.
    }
    return this.fail(token, "a call's arguments must be a JSON object", `for example '{"path": "/etc/hosts"}'`);
  }

  /** The comments of the line of a rule that runs from token `first` to the last one taken. */
  private commentsSince(first: number, keepGaps: boolean): Comments | undefined {
    const own = this.tokens
      .slice(first, this.index)
      .flatMap((token, position) => token.comments.filter((comment) => position > 0 || !comment.trailing));
    const above = keepGaps ? linesOf(own) : own.map((comment) => comment.text);
    const beside = this.next.comments.find((comment) => comment.trailing)?.text;
    if (beside !== undefined) return { above, beside };
    return above.length > 0 ? { above } : undefined;
  }

  private get next(): Token {
    return this.tokens[Math.min(this.index, this.tokens.length - 1)] as Token;
  }

  private take(): Token {
    const token = this.next;
    this.index++;
    return token;
  }

  private accept(text: string): boolean {
    const matches = this.next.kind === "symbol" ? this.next.value === text : wordOf(this.next) === text;
    if (matches) this.index++;
    return matches;
  }

  private oneOf<Word extends string>(words: readonly Word[], what: string): Word {
    return words.find((word) => this.accept(word)) ?? this.expected(what, words);
  }

  private string(what: string): string {
    return this.next.kind === "string" ? this.take().value : this.expected(`${what} in quotes`);
  }

  private startsLine(token: Token): boolean {
    return this.source.text.slice(this.tokens[this.index - 1]?.end, token.start).includes("\n");
  }

  private located<Part extends object>(part: Part, { start, end }: Offsets): Part {
    this.offsets.set(part, { start, end });
    return part;
  }

  private expected(what: string, candidates: readonly string[] = []): never {
    const token = this.next;
    const found =
      token.kind === "eof" ? "the end of the file" : token.kind === "string" ? "a string" : `\`${token.value}\``;
    const word = wordOf(token);
    const meant = word && (closest(word, candidates) ?? candidates.find((one) => one.startsWith(word.slice(0, 8))));
    return this.fail(token, `expected ${what}, found ${found}`, didYouMean(meant));
  }

  private fail({ start, end }: Offsets, message: string, help?: string): never {
    throw new RuleError(this.source, [{ start, end, message, help }]);
  }
}

/** Keywords and predicate names may be written in any case. */
function wordOf(token: Token): string | undefined {
  return token.kind === "word" ? token.value.toLowerCase() : undefined;
}

function isPredicateName(token: Token): boolean {
  const word = wordOf(token);
  return word !== undefined && (word === "true" || word === "false" || !RESERVED_WORDS.has(word));
}

function linesOf(comments: readonly Comment[]): string[] {
  return comments.flatMap((comment) => (comment.blankLineAfter ? [comment.text, ""] : [comment.text]));
}
