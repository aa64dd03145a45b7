import { isObject } from "../../../base/json.ts";
import type { Launch } from "../launch.ts";
import type { ShellValue } from "../value.ts";
import { runTasks } from "./run.ts";

/** The JSON files that hold named scripts, each with the member that lists them. */
const MANIFESTS = { "package.json": "scripts", "composer.json": "scripts", "deno.json": "tasks" };

export type Manifest = keyof typeof MANIFESTS;

/** Runs these scripts of a manifest, each with its `pre` and `post`. Gives whether any was found. */
export function runScripts(
  launch: Launch,
  manifest: Manifest,
  names: readonly string[],
  args: readonly ShellValue[],
): boolean {
  const suffix = args.length > 0 ? ' "$@"' : "";
  return runTasks(launch, {
    files: [manifest],
    searchesUp: true,
    words: suffix ? [...names, suffix] : names,
    args,
    commandsIn: (texts) =>
      texts
        .flatMap((text) => scriptsIn(text, MANIFESTS[manifest]))
        .flatMap(([name, script]) => {
          const isNamed = names.includes(name);
          if (!isNamed && !names.includes(name.replace(/^(?:pre|post)/, ""))) return [];
          const commands = [script].flat().filter((command) => typeof command === "string");
          return commands.map((command) => withoutReference(command) + (isNamed ? suffix : ""));
        }),
  });
}

/** In composer.json, `@php` is PHP and any other `@name` is another script. */
function withoutReference(command: string): string {
  return command.replace(/^@(?=php\b|composer\b)/, "").replace(/^@/, "composer ");
}

function scriptsIn(text: string, member: string): [name: string, script: unknown][] {
  const manifest = parsed(text);
  if (isObject(manifest)) {
    const scripts = manifest[member];
    return Object.entries(isObject(scripts) ? scripts : {});
  }
  // An edit is a few members without the braces around them.
  const members = text.matchAll(/"([\w:.-]{1,100})"\s{0,9}:\s{0,9}("(?:[^"\\\n]|\\.){0,4000}")/g);
  return [...members].map(([, name = "", command = ""]) => [name, parsed(command)]);
}

function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
