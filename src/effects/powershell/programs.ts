import { posix } from "node:path";
import { ANY_TEXT } from "../gaps.ts";
import { startProgram } from "../programs/start.ts";
import { contentOf, type ShellValue, split, UNKNOWN, withText } from "../programs/value.ts";
import type { Trait } from "../traits.ts";
import { collected, combinations, either, type Item, leavesOf, NOTHING, textsOf } from "./items.ts";
import { asPath } from "./paths.ts";
import {
  type Given,
  inEachLocation,
  locationsOf,
  type PipeContext,
  type Runspace,
  type ScriptInputs,
  settingOf,
} from "./runspace.ts";

/** Starts a program through the tables that serve every shell, and gives the lines that it prints. */
export function runProgram(
  runspace: Runspace,
  argv: readonly Item[],
  input: Item | undefined,
  context: PipeContext,
): Item {
  const outputs = combinations(argv).flatMap((chosen) => {
    // Programs on Windows expand wildcards themselves, whether quoted or not.
    const [name = UNKNOWN, ...args] = chosen
      .flatMap(leavesOf)
      .map((item): ShellValue => (item.text.includes("*") ? { ...item, glob: true } : item));
    const words = [{ ...name, text: name.text.replaceAll("\\", "/") }, ...args];
    return locationsOf(runspace).map((cwd) => startProgram(words, settingOf(runspace, context, cwd, input)));
  });
  return either(outputs.map(linesOf));
}

export function linesOf(output: ShellValue): Item {
  return collected(split(output, /\r?\n/));
}

/** A program gets parameters as they were written. */
export function wordsOf(args: readonly Given[]): Item[] {
  return args.flatMap(({ name, value }) => {
    if (name === undefined) return value ?? [];
    return value
      ? either(textsOf(value, ",").map((text) => withText(text, `-${name}:${text.text}`)))
      : { text: `-${name}` };
  });
}

/** Starts a program whose arguments are given as one line, which it splits itself. */
export function runCommandLine(runspace: Runspace, file: Item, line: Item, context: PipeContext): Item {
  const outputs = textsOf(line).map((text) => {
    const words = text.text.match(/(?:"[^"]*"?|[^\s"])+/g) ?? [];
    const args = words.map((word) => withText(text, word.replaceAll('"', "")));
    return runProgram(runspace, [file, ...args], undefined, context);
  });
  return either(outputs);
}

/** Runs a `.ps1` file. Its text is known if the session wrote it. */
export function runScriptFile(runspace: Runspace, file: Item, invocation: ScriptInputs, context: PipeContext): Item {
  const path = asPath(file, false);
  return inEachLocation(runspace, context, posix.basename(path.text).toLowerCase(), (launch) => {
    const source = launch.load(path)?.text;
    if (file.downloaded) launch.mark("downloaded");
    if (path.text.includes(ANY_TEXT) && !/\.psm?1$/i.test(path.text)) launch.mark("dynamic");
    launch.emit({ kind: "run", traits: launch.marks, path: launch.script });
    const script = source === undefined ? undefined : runspace.compile(source, context);
    if (!script) return UNKNOWN;
    return runspace.variables.scoped((own) => {
      const full = launch.script?.absolute ?? ANY_TEXT;
      for (const [name, text] of Object.entries({ pscommandpath: full, psscriptroot: posix.dirname(full) })) {
        own(name);
        runspace.variables.set(name, { text });
      }
      return runspace.invoke(script, invocation, context);
    });
  });
}

/** Reads SQL that a cmdlet or a .NET object hands to a database. */
export function readStatement(runspace: Runspace, program: string, statement: Item, context: PipeContext): void {
  inEachLocation(runspace, context, program, (launch) => {
    for (const text of leavesOf(statement)) launch.interpret("sql", text);
    return NOTHING;
  });
}

/** Turns text into a script block, and records that text is evaluated. Text that is not known gives an empty value. */
export function compileText(runspace: Runspace, program: string, code: ShellValue, context: PipeContext): Item {
  const source = contentOf(code);
  if (source?.trim() === "") return NOTHING;
  const traits: Trait[] = ["evaluates"];
  if (code.downloaded) traits.push("downloaded");
  if (source === undefined) traits.push("dynamic");
  const { range, remote } = context;
  runspace.scope.emit({ kind: "run", program, remote, traits: [...traits, ...context.traits] }, range);
  const script = source === undefined ? undefined : runspace.compile(source, context);
  if (script) runspace.scripts.set(script.block, script);
  return script ? { text: ANY_TEXT, script } : NOTHING;
}
