import { resolveGlob } from "../paths.ts";
import type { ToolMeaning } from "./meaning/name.ts";
import type { ToolCall } from "./tool-call.ts";

const GLOB_KEYS = ["glob", "include", "include_pattern", "includePattern", "file_pattern", "filePattern"];
const MAX_GLOB_CHARS = 1000;

/** A search shows lines of the files that its glob picks, whichever folder it starts in. */
export function readSearchedFiles(call: ToolCall): void {
  if (!showsContents(call.meaning)) return;
  const folder = call.notable.find((field) => field.role === "path" && field.at.length === 1)?.value ?? ".";
  for (const key of GLOB_KEYS) {
    for (const globs of [call.arguments[key]].flat()) {
      if (typeof globs !== "string") continue;
      const scope = call.findings.scope([key], globs, call.nesting);
      for (const glob of alternativesOf(globs)) {
        const isRooted = /^(?:[/~]|[A-Za-z]:)/.test(glob);
        // A glob without a folder matches at any depth.
        const whole = isRooted ? glob : `${folder}/${glob.includes("/") ? "" : "**/"}${glob}`;
        scope.emit({ kind: "read", path: resolveGlob(whole.replace(/\/\*\*(?:\/\*)?$/, "/*"), scope) });
      }
    }
  }
}

function showsContents({ verb, words }: ToolMeaning): boolean {
  if (verb === "search") return words.includes("content") || words.includes("code");
  return verb === "grep" || words.includes("rg") || (verb === "read" && words.includes("files"));
}

/** `*.{pem,key}` and `*.pem,*.key` are two globs each. One that starts with `!` only leaves files out. */
function alternativesOf(globs: string): string[] {
  return (globs.slice(0, MAX_GLOB_CHARS).match(/(?:\{[^{}]*\}|[^\s,])+/g) ?? [])
    .filter((glob) => !glob.startsWith("!"))
    .flatMap((glob) => {
      const [, before = "", choices, after = ""] = /^([^{]*)\{([^{}]*)\}(.*)$/.exec(glob) ?? [];
      const rest = after.replace(/\{[^{}]*\}/g, "*");
      return choices === undefined ? glob : choices.split(",").map((choice) => before + choice + rest);
    });
}
