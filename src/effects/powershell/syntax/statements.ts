import { PipelineParser } from "./pipelines.ts";
import type { Branch, DeclaredParameter, ScriptBlock, Syntax } from "./tree.ts";

const KEYWORD =
  /(?:if|foreach|for|while|do|switch|try|trap|function|filter|class|enum|return|throw|exit|break|continue)(?=[\s{}();|&]|$)/iy;
const LABEL = /:\w+\s+(?=(?:foreach|for|while|do|switch)\b)/iy;
const NAMED_BLOCK = /(?:begin|process|end|clean|dynamicparam)\s*\{/iy;
const BEFORE_ATTRIBUTE = /(?=\[[\w.]+\s*\()/y;
const END_OF_STATEMENT = /[\r\n;)}]|$/y;

/** Parses a whole script, or throws a `ParseFailure`. */
export function parsePowerShell(source: string): ScriptBlock {
  return new StatementParser(source).script();
}

class StatementParser extends PipelineParser {
  script(): ScriptBlock {
    const block = this.blockUpTo(0, "");
    const validators: Syntax = { type: "deferred", blocks: this.validators, ...this.from(0) };
    return { ...block, body: { type: "group", body: [block.body, validators], ...this.from(0) } };
  }

  protected scriptBlock(start: number): ScriptBlock {
    return this.blockUpTo(start, "}");
  }

  private blockUpTo(start: number, closer: string): ScriptBlock {
    const header: Syntax[] = [];
    while (closer === "" && this.takeAhead(/(?=using\s)/iy) !== undefined) header.push(this.chain());
    while (this.takeAhead(BEFORE_ATTRIBUTE) !== undefined) this.typeName();
    const parameters = this.takeAhead(/param\s*\(/iy) ? this.parameters() : [];
    while (this.takeAhead(NAMED_BLOCK)) header.push(this.group(this.at, "}"));
    const body = [...header, this.group(this.at, closer)];
    return { type: "block", parameters, body: { type: "group", body, ...this.from(start) }, ...this.from(start) };
  }

  /** Parses parameters up to their `)`. */
  private parameters(): DeclaredParameter[] {
    const parameters: DeclaredParameter[] = [];
    if (this.takeAhead(")")) return parameters;
    do {
      let isSwitch = false;
      for (this.skipLines(); this.peek("["); this.skipLines()) {
        if (/^switch$/i.test(this.typeName())) isSwitch = true;
      }
      const name = this.variableName();
      const fallback = this.takeAhead("=") ? this.nested(() => this.expression(false)) : undefined;
      parameters.push({ name, isSwitch, fallback });
    } while (this.takeAhead(","));
    this.expect(")");
    return parameters;
  }

  private variableName(): string {
    this.skipLines();
    const variable = this.variable();
    return variable?.type === "variable" ? variable.name : this.fail("a variable is missing");
  }

  /** An empty `closer` is the end of the source. */
  protected group(start: number, closer: string): Syntax {
    const body: Syntax[] = [];
    for (;;) {
      do this.skipLines();
      while (this.take(";"));
      if (closer === "" ? this.atEnd : this.take(closer)) return { type: "group", body, ...this.from(start) };
      if (this.atEnd) this.fail(`\`${closer}\` is missing`, closer);
      const statement = this.statement();
      body.push(statement);
      const endsInBrace = this.source[this.at - 1] === "}";
      this.skipSpace();
      // A pipeline that ends in `&` becomes a background job.
      if (!endsInBrace && !this.take("&") && this.peek(END_OF_STATEMENT) === undefined) this.fail();
    }
  }

  protected statement(): Syntax {
    return this.nested(() => {
      const start = this.at;
      this.take(LABEL);
      const keyword = this.take(KEYWORD)?.toLowerCase();
      return keyword === undefined ? this.chain() : this.afterKeyword(keyword, start);
    });
  }

  private afterKeyword(keyword: string, start: number): Syntax {
    switch (keyword) {
      case "if":
        return this.conditional(start);
      case "foreach":
        return this.foreach(start);
      case "for":
        return this.countingLoop(start);
      case "while":
        return this.loop([this.condition(), this.body()], start);
      case "do": {
        const body = this.body();
        this.expect(/while|until/iy, "`while` or `until`");
        return this.loop([body, this.condition()], start);
      }
      case "switch":
        return this.switchCases(start);
      case "try":
        return this.attempt(start);
      case "trap":
        this.exceptionTypes();
        return { type: "deferred", blocks: [this.bracedBlock()], ...this.from(start) };
      case "function":
      case "filter":
        return this.definition(start);
      case "class":
        return this.classMembers(start);
      case "enum":
        this.expect(/[\w\s:]+\{[^{}]*\}/y, "an enum's body");
        return { type: "group", body: [], ...this.from(start) };
      default: {
        this.skipSpace();
        const value = this.peek(END_OF_STATEMENT) === undefined ? this.chain() : undefined;
        const isLabel = keyword === "break" || keyword === "continue";
        return { type: "jump", value: isLabel && value?.type === "command" ? value.name : value, ...this.from(start) };
      }
    }
  }

  /** A test's value goes nowhere, as if it were cast to `[void]`. */
  private discarded(operand: Syntax): Syntax {
    return { type: "cast", name: "void", operand, start: operand.start, end: operand.end };
  }

  private condition(): Syntax {
    this.expect("(");
    return this.discarded(this.parenthesised(this.at));
  }

  private body(): Syntax {
    this.expect("{");
    return this.group(this.at, "}");
  }

  private bracedBlock(): ScriptBlock {
    this.expect("{");
    return this.scriptBlock(this.at);
  }

  private conditional(start: number): Syntax {
    const branches: Branch[] = [];
    do branches.push({ test: this.condition(), body: this.body() });
    while (this.takeAhead(/elseif(?![\w-])/iy));
    if (this.takeAhead(/else(?![\w-])/iy)) branches.push({ body: this.body() });
    return { type: "if", branches, ...this.from(start) };
  }

  private foreach(start: number): Syntax {
    this.expect("(");
    if (this.takeAhead(/(?=\[)/y) !== undefined) this.typeName();
    const variable = this.variableName();
    this.expect(/in(?![\w-])/iy, "`in`");
    const source = this.parenthesised(this.at);
    return { type: "foreach", variable, source, body: this.body(), ...this.from(start) };
  }

  private countingLoop(start: number): Syntax {
    this.expect("(");
    const parts: Syntax[] = [];
    while (!this.takeAhead(")")) {
      this.skipLines();
      parts.push(this.peek(";") ? this.empty() : this.discarded(this.statement()));
      this.takeAhead(";");
    }
    const loop = this.loop([...parts.slice(1, 2), this.body(), ...parts.slice(2)], start);
    return { type: "group", body: [...parts.slice(0, 1), loop], ...this.from(start) };
  }

  private loop(body: readonly Syntax[], start: number): Syntax {
    return { type: "loop", body: { type: "group", body, ...this.from(start) }, ...this.from(start) };
  }

  private switchCases(start: number): Syntax {
    let file: Syntax | undefined;
    for (let option = this.takeAhead(/-[a-z]+/iy); option; option = this.takeAhead(/-[a-z]+/iy)) {
      this.skipSpace();
      if (/^-f/i.test(option)) file = this.argumentValue();
    }
    if (!file) this.expect("(");
    const subject = file ?? this.parenthesised(this.at);
    this.expect("{");
    const cases: Branch[] = [];
    while (!this.takeAhead("}")) {
      this.skipLines();
      cases.push({ test: this.argumentValue(), body: this.body() });
      while (this.takeAhead(";"));
    }
    return { type: "switch", subject, isFile: file !== undefined, cases, ...this.from(start) };
  }

  private attempt(start: number): Syntax {
    const body = this.body();
    const handlers: Syntax[] = [];
    while (this.takeAhead(/catch(?![\w-])/iy)) {
      this.exceptionTypes();
      handlers.push(this.body());
    }
    const last = this.takeAhead(/finally(?![\w-])/iy) ? this.body() : undefined;
    return { type: "try", body, handlers, last, ...this.from(start) };
  }

  private exceptionTypes(): void {
    while (this.takeAhead(/,?\s*(?=\[)/y) !== undefined) this.typeName();
  }

  private definition(start: number): Syntax {
    const name = this.expect(/[^\s{}();,|&]+/y, "a function's name");
    return { type: "function", name, block: this.signatureAndBody(), ...this.from(start) };
  }

  private signatureAndBody(): ScriptBlock {
    const parameters = this.takeAhead("(") ? this.parameters() : [];
    const baseArguments = (this.takeAhead(/:\s*base\s*/iy) && this.methodArguments()) || [];
    const block = this.bracedBlock();
    const body: Syntax = { type: "group", body: [...baseArguments, block.body], ...this.from(block.start) };
    return { ...block, parameters: [...parameters, ...block.parameters], body };
  }

  private empty(): Syntax {
    return { type: "group", body: [], ...this.from(this.at) };
  }

  private classMembers(start: number): Syntax {
    this.expect(/[\w\s:,.[\]]+\{/y, "a class's body");
    const blocks: ScriptBlock[] = [];
    while (!this.takeAhead("}")) {
      this.skipLines();
      if (this.take(/;|(?:static|hidden)(?=[\s[$])/iy)) continue;
      if (this.peek("[")) this.typeName();
      else if (this.name()) blocks.push(this.signatureAndBody());
      else {
        this.variableName();
        const body = this.takeAhead("=") ? this.expression() : this.empty();
        blocks.push({ type: "block", parameters: [], body, ...this.from(body.start) });
      }
    }
    return { type: "deferred", blocks, ...this.from(start) };
  }
}
