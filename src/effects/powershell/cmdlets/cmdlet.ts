import { Launch } from "../../programs/launch.ts";
import { joined, type ShellValue } from "../../programs/value.ts";
import type { Trait } from "../../traits.ts";
import { forEachElement } from "../control-flow.ts";
import { collected, either, type Item, leavesOf, mayBeTrue, NOTHING, TRUE, unknownFrom } from "../items.ts";
import { type Bound, bind, type Signature } from "../parameters.ts";
import { asPath } from "../paths.ts";
import {
  inEachLocation,
  locationsOf,
  type PipeContext,
  type Runspace,
  type ScriptInputs,
  settingOf,
  show,
} from "../runspace.ts";
import { facetWords } from "./facet-words.ts";

export interface CmdletRow extends Signature {
  /** It runs its script blocks itself. Otherwise each runs on what is piped in, and gives its parameter's value. */
  readonly takesBlocks?: boolean;
  /** Records its effects and gives its output. Without this, it only outputs something made from its input. */
  readonly run?: (call: CmdletCall) => Item;
}

/** A key holds a cmdlet's name and then its aliases. Commas separate cmdlets that share the row. */
export type CmdletTable = Readonly<Record<string, CmdletRow>>;

export interface Cmdlet extends CmdletRow {
  readonly name: string;
}

/** The parameters by which most cmdlets take files. */
export const LITERAL_PATH = "literalpath=pspath=lp";

/** One run of one cmdlet, with its arguments bound. */
export class CmdletCall {
  /** The traits of its `run` effect. */
  readonly marks: Trait[] = [];

  constructor(
    readonly name: string,
    readonly bound: Bound,
    readonly input: Item | undefined,
    readonly runspace: Runspace,
    readonly context: PipeContext,
    private readonly words: readonly ShellValue[],
  ) {}

  get(parameter: string): Item | undefined {
    return this.bound.parameters.get(parameter);
  }

  /** Whether a switch or parameter may be set. */
  has(parameter: string): boolean {
    return mayBeTrue(this.get(parameter));
  }

  all(...parameters: string[]): Item[] {
    return parameters.flatMap((parameter) => leavesOf(this.get(parameter)));
  }

  /** The files that it is given, by name or else through the pipe. */
  paths(takesInput = true): ShellValue[] {
    const named = [
      ...this.all("path").map((item) => asPath(item)),
      ...this.all("literalpath").map((item) => asPath(item, false)),
    ];
    if (named.length > 0 || !takesInput) return named;
    return leavesOf(this.input).map((item) => asPath(item.entries?.get("path") ?? item));
  }

  /** The lines of a parameter, or else of what is piped in. */
  text(parameter: string): ShellValue {
    return joined(leavesOf(this.get(parameter) ?? this.input), "\n");
  }

  /** An unknown output that carries the origins of the cmdlet's input, such as a secret or a download. */
  carried(): Item {
    return unknownFrom([this.input, ...this.bound.parameters.values(), ...this.bound.rest]);
  }

  mark(...traits: Trait[]): Item {
    this.marks.push(...traits);
    return NOTHING;
  }

  /** Runs `act` in each folder that the shell may be in, and gives what it outputs. */
  act(act: (launch: Launch) => readonly Item[]): Item {
    const inFolder = (launch: Launch): Item => {
      const output = collected(act(launch));
      this.mark(...launch.marks);
      return output;
    };
    return inEachLocation(this.runspace, this.context, this.name, inFolder, this.words);
  }
}

export function runCmdlet(runspace: Runspace, cmdlet: Cmdlet, invocation: ScriptInputs, context: PipeContext): Item {
  const { args = [], input } = invocation;
  const given = cmdlet.takesBlocks
    ? args
    : args.map(({ name, value }) => ({ name, value: value && withBlocksRun(runspace, value, input, context) }));
  const bound = bind(given, cmdlet);
  const words = facetWords(bound, cmdlet, given, input, context.upstream);
  runspace.scope.spend(words.length);
  const call = new CmdletCall(cmdlet.name, bound, input, runspace, context, words);
  const onlyTells = call.get("whatif") === TRUE || call.get("?") !== undefined;
  const output = onlyTells ? NOTHING : (cmdlet.run?.(call) ?? call.carried());
  const [cwd = null, other] = locationsOf(runspace);
  const setting = settingOf(runspace, context, other === undefined ? cwd : null);
  new Launch(cmdlet.name, setting, words).emit({ kind: "run", traits: call.marks });
  return output;
}

function withBlocksRun(runspace: Runspace, value: Item, input: Item | undefined, context: PipeContext): Item {
  // A calculated property is a table with a script block in it.
  const blocks = leavesOf(value).flatMap((item) => [item, ...(item.entries?.values() ?? [])]);
  const outputs = blocks.flatMap(({ script }) => {
    if (!script) return [];
    const run = (element: Item): Item => runspace.invoke(script, { input: element }, { ...context, captured: true });
    return [forEachElement(runspace, input ?? NOTHING, run)];
  });
  return value.script ? either(outputs) : value;
}

/** Gives `value` as a cmdlet's output, which the agent sees unless something takes it. */
export function printed({ runspace, context }: CmdletCall, value: Item): Item {
  if (!context.captured) show(runspace, value, context);
  return value;
}
