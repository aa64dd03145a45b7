import { isObject } from "../../../../base/json.ts";
import { ANY_TEXT, SOME_NAME } from "../../../gaps.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramTable } from "../../row.ts";
import type { ShellValue } from "../../value.ts";

/** Named tasks that the session wrote into a package.json, a Makefile or a justfile. */

/** All that the session put into a file: its whole text, and what it added at unknown places. */
function writtenTo(call: Launch, file: ShellValue): string[] {
  const known = call.remote === undefined ? call.setting.scope.file(call.path(file)) : undefined;
  if (known?.overflows) call.emit({ kind: "unreadable", detail: "it runs a task that was too long to remember" });
  const texts = [known?.content ?? [], known?.patches ?? []].flat();
  for (const text of texts) call.setting.scope.spend(text.length);
  return texts;
}

function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

function scriptsIn(text: string): [name: string, command: unknown][] {
  const manifest = parsed(text);
  if (isObject(manifest)) return Object.entries(isObject(manifest.scripts) ? manifest.scripts : {});
  // An edit is a few members without the braces around them.
  const members = text.matchAll(/"([\w:.-]{1,100})"\s{0,9}:\s{0,9}("(?:[^"\\\n]|\\.){0,4000}")/g);
  return [...members].map(([, name = "", command = ""]) => [name, parsed(command)]);
}

/** Runs these scripts of the package, each with its `pre` and `post`. */
export function runPackageScripts(call: Launch, names: readonly string[], args: readonly ShellValue[]): void {
  const scripts = writtenTo(call, { text: "package.json" }).flatMap(scriptsIn);
  for (const [name, command] of scripts) {
    if (typeof command !== "string") continue;
    if (names.includes(name) && args.length > 0) {
      call.interpret("shell", { text: `${command} "$@"` }, { argv: args.map(({ text }) => text) });
    } else if (names.includes(name) || names.includes(name.replace(/^(?:pre|post)/, ""))) {
      call.interpret("shell", { text: command });
    }
  }
}

interface Recipe {
  readonly targets: readonly string[];
  readonly needs: readonly string[];
  readonly lines: string[];
}

const ASSIGNMENT = /^(?:export )?([\w.]+) *([:?+]{0,2})= *(.*)/;
const RULE = /^@?([^\s#:][^#:]*)::?([^;#]*)(?:;(.*))?/;
const REFERENCE = /\$\$|\$[({]((?:[^(){}]|[({][^(){}]{0,200}[)}]){0,400})[)}]|\$[@<^*?]|\{\{ *(\w*)[^{}]{0,200}\}\}/g;
/** Functions whose result lies where the files of their last argument do, near enough. */
const RENAMING =
  /^(?:wildcard|notdir|basename|sort|strip|(?:patsubst|subst) [^,]*,[^,/~]*(?:\/%[^,]*)?,|(?:filter|filter-out|addsuffix) [^,]*,) ?(.*)/;
const BUILT_IN = { RM: "rm -f", MAKE: "make", CC: "cc", CXX: "c++", CURDIR: "$$PWD" };
const MAX_EXPANSIONS = 8;

/** Reads the recipes of a file, and adds its variables to `variables`. */
function recipesIn(text: string, variables: Map<string, string>): Recipe[] {
  const recipes: Recipe[] = [];
  for (const line of text.replaceAll("\\\n", " ").split(/\r?\n/)) {
    const [, name, operator, value = ""] = ASSIGNMENT.exec(line) ?? [];
    const [, targets, needs = "", inline] = RULE.exec(line) ?? [];
    if (name !== undefined) {
      variables.set(name, operator === "+" ? `${variables.get(name) ?? ""} ${value}` : value);
    } else if (targets !== undefined) {
      recipes.push({ targets: targets.split(/\s+/), needs: needs.split(/\s+/), lines: inline ? [inline] : [] });
    } else if (/^\s+\S/.test(line)) {
      // Lines that an edit added under a rule that it does not show may belong to any target.
      if (recipes.length === 0) recipes.push({ targets: ["%"], needs: [], lines: [] });
      recipes.at(-1)?.lines.push(line);
    }
  }
  return recipes;
}

/** The text as the shell gets it. What make does not define is left to the shell, as a variable of the environment. */
function expanded(text: string, variables: ReadonlyMap<string, string>, call: Launch, depth = 0): string {
  call.setting.scope.spend(text.length);
  const expand = (inner: string): string =>
    depth < MAX_EXPANSIONS ? expanded(inner, variables, call, depth + 1) : ANY_TEXT;
  return text.replace(REFERENCE, (all, ofMake?: string, ofJust?: string) => {
    if (all === "$$") return "$";
    const inner = ofMake ?? ofJust;
    if (inner === undefined) return SOME_NAME;
    if (inner.startsWith("shell ")) return `$(${expand(inner.slice("shell ".length))})`;
    const renamed = RENAMING.exec(inner)?.[1];
    if (renamed !== undefined) return expand(renamed);
    const [name = "", suffixes] = inner.split(":");
    const value = variables.get(name);
    if (value !== undefined) return expand(value);
    if (suffixes !== undefined) return SOME_NAME;
    return /^\w+$/.test(name) ? `\${${name}}` : ANY_TEXT;
  });
}

function runRecipes(call: Launch, options: Options, usualFiles: readonly string[]): void {
  const named = options.all("-f --file --makefile --justfile");
  const files = named.length > 0 ? named : usualFiles.map((text) => ({ text }));
  const variables = new Map(Object.entries(BUILT_IN));
  const recipes = files.flatMap((file) => writtenTo(call, file)).flatMap((text) => recipesIn(text, variables));
  const goals = new Set<string>();
  for (const { text } of options.operands) {
    const [, name, , value = ""] = ASSIGNMENT.exec(text) ?? [];
    if (name !== undefined) variables.set(name, value);
    else if (!/^\d+$/.test(text)) goals.add(text);
  }
  const first = recipes.find(({ targets }) => !/^[.%]/.test(targets[0] ?? ""))?.targets[0];
  if (goals.size === 0 && first !== undefined) goals.add(variables.get(".DEFAULT_GOAL") ?? first);
  for (const goal of goals.add("%")) {
    call.setting.scope.spend(recipes.length);
    for (const { needs, lines } of recipes.filter(({ targets }) => targets.includes(goal))) {
      for (const need of needs) for (const name of expanded(need, variables, call).split(" ")) goals.add(name);
      for (const line of lines) {
        call.interpret("shell", { text: expanded(line.replace(/^[\s@+-]+/, ""), variables, call) });
      }
    }
  }
}

export const TASKS: ProgramTable = {
  "make gmake": {
    values: "-f --file --makefile",
    options: { folder: "-C --directory" },
    dryRun: "-n --dry-run --just-print",
    handle: (call, options) => runRecipes(call, options, ["Makefile", "makefile", "GNUmakefile"]),
  },
  just: {
    values: "-f --justfile",
    dryRun: "-n -l -s --dry-run --list --show",
    handle: (call, options) => runRecipes(call, options, ["justfile", "Justfile"]),
  },
};
