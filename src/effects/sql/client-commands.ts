import { type Found, operation } from "./found.ts";

type Meaning = "shell" | "sql" | "read" | "write" | "run" | "restore";

/** The commands of psql, mysql, sqlite3 and sqlcmd that touch files or run programs. Group 1 is the argument. */
const COMMANDS: readonly (readonly [RegExp, Meaning])[] = [
  [/^(?:\\!|:?!!|\.shell\s|\.system\s|system\s|\\?pager\s|\\P\s)(.*)/i, "shell"],
  [/^(?:\\(?:o|out|gx?|w|write)|\.(?:output|once|read))\s+['"]?\|(.*?)['"]?$/, "shell"],
  [/^\\[^`]*`([^`]*)`/, "shell"],
  [/^\\(copy\s.*)/i, "sql"],
  [/^(?:\\(?:ir?|include|include_relative|\.)|\.read|\.load|source)\s+(\S+)/i, "run"],
  [/^(?:\\(?:o|out|gx?|w|write|T)|\.(?:output|once|backup|save|clone)|tee)\s+(?:-\S+\s+)*(\S+)/i, "write"],
  [/^\.import\s+(?:-\S+\s+)*(\S+)/, "read"],
  [/^\.restore\s+(\S+)/, "restore"],
];

export function readClientCommand(line: string): Found[] {
  const program = line.split(/\s/, 1)[0] as string;
  if (program === "\\gexec") return [{ effect: { kind: "run", program, traits: ["dynamic"] } }];
  for (const [pattern, meaning] of COMMANDS) {
    const argument = pattern.exec(line)?.[1]?.trim();
    if (argument === undefined) continue;
    if (meaning === "shell" || meaning === "sql") return [{ code: argument, language: meaning }];
    if (meaning === "restore") return [operation("restore", undefined, "destroys")];
    return [{ file: argument.replace(/^['"]|['"]?;?$/g, ""), kind: meaning, program }];
  }
  return [operation("client")];
}
