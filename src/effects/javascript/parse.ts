import type * as Acorn from "acorn";
import { lazyModule } from "../../base/lazy-module.ts";
import { type Node, SyntaxFault } from "../code/tree.ts";
import { lower } from "./lower.ts";

const acorn = lazyModule<typeof Acorn>("acorn");
const typescript = lazyModule<typeof import("@sveltejs/acorn-typescript")>("@sveltejs/acorn-typescript");

const OPTIONS = {
  ecmaVersion: "latest",
  allowReturnOutsideFunction: true,
  allowAwaitOutsideFunction: true,
  allowImportExportEverywhere: true,
} as const;

const STEPS_PER_CHAR = 8;

/** The parts of acorn's parser that are open to plugins but absent from its types. */
interface OpenParser {
  pos: number;
  parse(): Acorn.Program;
  nextToken(): void;
  raise(offset: number, message: string): never;
}
type OpenParserClass = new (options: Acorn.Options, source: string) => OpenParser;

/** The TypeScript parser backtracks, so without a limit its time could double with each level of nesting. */
function limited(Parser: OpenParserClass): OpenParserClass {
  return class extends Parser {
    private stepsLeft: number;

    constructor(options: Acorn.Options, source: string) {
      super(options, source);
      this.stepsLeft = 1000 + STEPS_PER_CHAR * source.length;
    }

    override nextToken(): void {
      const before = this.pos;
      super.nextToken();
      this.stepsLeft -= 1 + (this.pos - before) / 16;
      if (this.stepsLeft < 0) throw new RangeError("too much backtracking");
    }

    /** Each error is charged, because acorn counts all the lines before it to give its position. */
    override raise(offset: number, message: string): never {
      this.stepsLeft -= 20 + offset / 256;
      return super.raise(offset, message);
    }
  };
}

const withTypes = new Map<boolean, OpenParserClass>();

function parseTypeScript(source: string, jsx: boolean): Acorn.Program {
  const Parser =
    withTypes.get(jsx) ?? limited(acorn().Parser.extend(typescript().tsPlugin({ jsx })) as unknown as OpenParserClass);
  withTypes.set(jsx, Parser);
  return new Parser({ ...OPTIONS, sourceType: "module", locations: true }, source).parse();
}

const DIALECTS: readonly ((source: string) => Acorn.Program)[] = [
  (source) => acorn().parse(source, { ...OPTIONS, sourceType: "script" }),
  (source) => acorn().parse(source, { ...OPTIONS, sourceType: "module" }),
  (source) => parseTypeScript(source, false),
  (source) => parseTypeScript(source, true),
];

/** Accepts what any host would: a script, a module or the body of an asynchronous function, with types or JSX. */
export function parseJavaScript(source: string): Node {
  let furthest = 0;
  for (const parse of DIALECTS) {
    try {
      return lower(parse(source));
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      if (/stack space/.test(error.message)) throw new RangeError(error.message);
      furthest = Math.max(furthest, "pos" in error ? Number(error.pos) : 0);
    }
  }
  throw new SyntaxFault(furthest);
}
