import { ANY_TEXT, hasGaps } from "../gaps.ts";
import { derived, EMPTY, joined, NAME, type ShellValue, split, UNKNOWN } from "../programs/value.ts";
import type { Scope } from "../scope.ts";
import { CmdCommands, type Flow } from "./commands.ts";
import { CmdFailure, type CmdNode, CmdParser, type CmdRedirection } from "./parse.ts";

const COST_OF_STEP = 40;

/** Reads a command line or a batch file as cmd would run it. */
export function readCmd(source: string, scope: Scope): void {
  const reader = new CmdReader(source, scope);
  // A `goto` may lead back, so such a script is read again with all that the first reading changed.
  if (reader.readAll() && /\bgoto\b|\bcall\s+:/i.test(source)) reader.readAll();
}

/** Follows the control flow, taking every branch. */
class CmdReader extends CmdCommands {
  constructor(
    private readonly source: string,
    scope: Scope,
  ) {
    super(scope);
  }

  /** Gives whether the whole script could be read. */
  readAll(): boolean {
    const lines = this.source.matchAll(/[^\r\n]+/g);
    let start: number | undefined;
    const parser = new CmdParser(() => {
      const line = lines.next().value;
      if (!line) return undefined;
      start ??= line.index;
      this.range = { start, end: line.index + line[0].length };
      return this.state.expand(line[0]);
    });
    try {
      for (let node = parser.statement(); node; node = parser.statement()) {
        this.run(node, { stdin: this.scope.stdin, captured: false, isCertain: true, counters: new Map() });
        this.state.origin = UNKNOWN;
        start = undefined;
      }
      return true;
    } catch (error) {
      if (!(error instanceof CmdFailure)) throw error;
      this.scope.emit({ kind: "unreadable", detail: `it cannot be read as cmd: ${error.message}` }, this.range);
      return false;
    }
  }

  private run(node: CmdNode, flow: Flow): ShellValue {
    this.scope.spend(COST_OF_STEP);
    switch (node.type) {
      case "command":
        return this.redirected(node.redirections, flow, (inner) => this.command(this.filled(node.text, flow), inner));
      case "block":
        return this.redirected(node.redirections, flow, (inner) =>
          joined(node.body.map((part) => this.run(part, { ...inner, succeeds: false }))),
        );
      case "chain":
        return this.chain(node.parts, node.operators, flow);
      case "if":
        return joined(node.branches.map((branch) => this.maybe(branch, flow)));
      case "for":
        return this.loop(node, flow);
      case "label":
        this.state.arriveAtLabel();
        return EMPTY;
    }
  }

  private maybe(node: CmdNode, flow: Flow): ShellValue {
    const before = this.state.folders;
    const output = this.run(node, { ...flow, isCertain: false, succeeds: false });
    this.state.moveTo([...before, ...this.state.folders]);
    return output;
  }

  private chain(parts: readonly CmdNode[], operators: readonly string[], flow: Flow): ShellValue {
    const { state } = this;
    // The folders in which a part may have failed, from which the shell goes on after `&` or `||`.
    let failed: readonly (string | null)[] = [];
    let piped: ShellValue | undefined;
    const outputs = parts.map((part, at) => {
      const [before, after] = [operators[at - 1], operators[at]];
      if (before === "&" || before === "||") state.moveTo([...failed, ...state.folders]);
      const { folders } = state;
      if (after === "&&" || before === "||") failed = [...new Set([...failed, ...folders])];
      const output = this.run(part, {
        ...flow,
        stdin: before === "|" ? piped : flow.stdin,
        captured: flow.captured || after === "|",
        isCertain: flow.isCertain && (before ?? "&") === "&" && after !== "|",
        succeeds: after === "&&" && before !== "||",
      });
      // Each side of a pipe is a process of its own.
      if (before === "|" || after === "|") state.moveTo(folders);
      piped = output;
      return after === "|" ? EMPTY : output;
    });
    state.moveTo([...failed, ...state.folders]);
    return joined(outputs);
  }

  private loop(node: Extract<CmdNode, { type: "for" }>, flow: Flow): ShellValue {
    const items = this.itemsOf(this.filled(node.options, flow), this.filled(node.set, flow).trim(), flow);
    const outputs = (items.length > 0 ? items : [UNKNOWN]).map((item) => {
      const counters = new Map(flow.counters).set(node.name, item);
      // `tokens=1,2` fills the next letters too.
      for (let next = 1; /tokens=/i.test(node.options) && next < 9; next++) {
        counters.set(String.fromCharCode(node.name.charCodeAt(0) + next), UNKNOWN);
      }
      const { changes } = this.state;
      const output = this.maybe(node.body, { ...flow, counters });
      // A wildcard or an unknown item may stand for many turns, each of which sees what the one before changed.
      const repeats = (item.glob || hasGaps(item.text)) && this.state.changes > changes;
      return repeats ? this.maybe(node.body, { ...flow, counters }) : output;
    });
    return joined(outputs);
  }

  private itemsOf(options: string, set: string, flow: Flow): ShellValue[] {
    if (/\/l\b/i.test(options)) return [NAME];
    if (!/\/f\b/i.test(options)) {
      const root = /\/r\b(?:\s+(?!\/)("[^"]*"|\S+))?/i.exec(options);
      const folder = root ? `${root[1]?.replaceAll('"', "") ?? "."}/**/` : "";
      return this.words(set, true).map((word) => this.word(folder + (root && word.text === "." ? "*" : word.text)));
    }
    const code = /^['`](.*)['`]$/s.exec(set)?.[1];
    const lines = [code ?? `type ${set}`];
    const parser = new CmdParser(() => lines.shift());
    const node =
      code === undefined && set.startsWith('"') && !/usebackq/i.test(options) ? undefined : parser.statement();
    const output = node ? this.maybe(node, { ...flow, captured: true }) : UNKNOWN;
    // Unless `delims=` is empty, a line is cut at its spaces.
    return /delims="|tokens=\*/i.test(options) ? split(output, /\r?\n/) : [derived(ANY_TEXT, [output])];
  }

  private redirected(
    redirections: readonly CmdRedirection[],
    flow: Flow,
    body: (flow: Flow) => ShellValue,
  ): ShellValue {
    if (redirections.length === 0) return body(flow);
    const launches = this.launches(undefined, flow);
    const files = redirections.map(({ operator, file }) => ({ operator, file: this.word(this.filled(file, flow)) }));
    const real = files.filter(({ file }) => !/^(?:nul|con)$/i.test(file.text));
    const inputs = real.flatMap(({ operator, file }) =>
      operator.endsWith("<") ? launches.map((at) => at.read(file)) : [],
    );
    const takesOutput = (operator: string): boolean => /^1?>/.test(operator);
    const isTaken = files.some(({ operator }) => takesOutput(operator));
    const output = body({
      ...flow,
      stdin: inputs.length > 0 ? joined(inputs) : flow.stdin,
      captured: flow.captured || isTaken,
    });
    for (const { operator, file } of real.filter((one) => one.operator.endsWith(">"))) {
      for (const at of launches)
        at.write(file, takesOutput(operator) ? output : UNKNOWN, operator.endsWith(">>") ? ["append"] : []);
    }
    return isTaken ? EMPTY : output;
  }
}
