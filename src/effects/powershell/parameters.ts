import { arrayOf, type Item, TRUE } from "./items.ts";
import type { Given } from "./runspace.ts";

/** A command's parameters in lower case, separated by spaces. `name=alias=alias` gives other names for one. */
export interface Signature {
  /** Those that take values by position, in order. */
  readonly positional?: string;
  /** Others that take a value. Only those that matter need be named. */
  readonly named?: string;
  /** Every parameter that takes no value. */
  readonly switches?: string;
}

export interface Bound {
  /** By their full names. */
  readonly parameters: ReadonlyMap<string, Item>;
  /** The values that no parameter took. */
  readonly rest: readonly Item[];
  /** The parameters that the signature lacks, as given. */
  readonly strangers: readonly string[];
}

const COMMON: Signature = {
  named: `erroraction=ea warningaction=wa informationaction=infa progressaction=proga errorvariable=ev
    warningvariable=wv informationvariable=iv outvariable=ov outbuffer=ob pipelinevariable=pv`,
  switches: "whatif=wi confirm=cf verbose=vb debug=db usetransaction=usetx",
};

interface Declared {
  readonly names: readonly string[];
  readonly isSwitch: boolean;
}

function declaredIn({ positional = "", named = "", switches = "" }: Signature): Declared[] {
  const declare = (list: string, isSwitch: boolean): Declared[] =>
    (list.match(/\S+/g) ?? []).map((names) => ({ names: names.split("="), isSwitch }));
  return [...declare(switches, true), ...declare(positional, false), ...declare(named, false)];
}

/** Binds arguments as PowerShell does: by name, by any prefix of a name, and then by position. */
export function bind(args: readonly Given[], signature: Signature): Bound {
  const declared = args.some(({ name }) => name) ? [...declaredIn(signature), ...declaredIn(COMMON)] : [];
  const parameters = new Map<string, Item>();
  const unnamed: Item[] = [];
  const strangers: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const { name, value } = args[at] as Given;
    if (name === undefined) {
      if (value && value.text !== "--") unnamed.push(value);
      continue;
    }
    const typed = name.toLowerCase();
    const match =
      declared.find(({ names }) => names.includes(typed)) ??
      declared.find(({ names }) => names.some((one) => one.startsWith(typed)));
    if (!match) strangers.push(typed);
    const next = args[at + 1];
    const takesNext = !value && !match?.isSwitch && next !== undefined && next.name === undefined;
    if (takesNext) at++;
    const key = match?.names[0] ?? typed;
    const [earlier, given] = [parameters.get(key), value ?? (takesNext ? next.value : undefined) ?? TRUE];
    parameters.set(key, earlier ? arrayOf([earlier, given]) : given);
  }
  for (const [name = ""] of (signature.positional?.match(/\S+/g) ?? []).map((names) => names.split("="))) {
    const isTaken = parameters.has(name) || (name === "path" && parameters.has("literalpath"));
    const value = isTaken ? undefined : unnamed.shift();
    if (value) parameters.set(name, value);
  }
  return { parameters, rest: unnamed, strangers };
}
