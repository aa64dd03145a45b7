import { ANY_TEXT, fillGaps, hasGaps } from "../../gaps.ts";
import type { Nesting } from "../../scope.ts";
import type { Trait } from "../../traits.ts";
import { type LibraryCall, type LibraryRow, pick, pickAll, programOf } from "../table.ts";
import {
  type CodeValue,
  combinations,
  hasMark,
  isTrue,
  itemsOf,
  optionsOf,
  textsOf,
  unknown,
  wholeText,
} from "../values.ts";

const SQL_COMMENT = /--[^\n]*|\/\*[^*]*\*\//g;
/** Tells SQL from a sentence that starts with the same verb. */
const SQL_START =
  /^[\s(]*(select\s|(insert|replace|merge)\s+(or \w+ |ignore )?into\b|update\s+\S+(\s+\w+){0,2}\s+set\b|delete\s+(\w+\s+)?from\b|truncate\s|(drop|alter|create)\s+(\w+\s+){0,3}(table|database|schema|index|view|user|role|function|trigger|extension|system)\b|(grant|revoke)\s[^;]*\b(to|from)\b|with\s[^;]*\bas\s*\(|(begin|pragma|set|use)\b[^;]*;|do\s+\$|copy\s[^;]*\b(to|from)\s+('|program)|exec\s+\w)/i;

export function shellWord(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`;
}

function commandLines(command: CodeValue, more: readonly CodeValue[], throughShell: boolean): string[] {
  const rest = more.flatMap((one) => (one.kind === "record" ? [] : one.kind === "text" ? [one] : itemsOf(one).items));
  return optionsOf(command).flatMap((option) => {
    if (option.kind !== "list" && rest.length === 0) return textsOf(option);
    const argv = combinations([...(option.kind === "list" ? option.items : [option]), ...rest]);
    return argv.map((one) => (throughShell ? one : one.map(shellWord)).join(" "));
  });
}

function dynamicTraits(code: CodeValue): Trait[] {
  if (hasMark(code, "socket")) return ["dynamic", "downloaded", "remote_shell"];
  return hasMark(code, "network") ? ["dynamic", "downloaded"] : ["dynamic"];
}

const isAllGaps = (source: string): boolean => source !== "" && fillGaps(source, "").replace(/['\s]/g, "") === "";

export function runCommand(row: LibraryRow, call: LibraryCall): void {
  const { report, range } = call;
  const command = pick(call, row.command) ?? unknown();
  const folder = pick(call, "cwd 1.cwd 2.cwd");
  const nesting: Nesting = {
    cwd: folder ? report.folder(folder) : report.cwd,
    remote: row.url ? (wholeText(call.handle.subject) ?? "another machine") : undefined,
  };
  const input = pick(call, "input 1.input 2.input");
  const stdin = input ? ` <<< ${shellWord(combinations([input])[0]?.[0] ?? ANY_TEXT)}` : "";
  const wired = hasMark(pick(call, "stdin 2.stdio"), "socket") ? (["remote_shell"] as const) : [];
  for (const line of commandLines(command, pickAll(call, row.argv), isTrue(pick(call, "shell 2.shell")))) {
    const dynamic =
      isAllGaps(line) || (hasMark(command, "network") && /^'?\s*$/.test(line.split(ANY_TEXT, 1)[0] ?? ""));
    report.emit({ kind: "run", program: programOf(call), traits: dynamic ? dynamicTraits(command) : wired }, range);
    if (!isAllGaps(line)) report.read("shell", line + stdin, range, nesting);
  }
}

export function evaluateCode(row: LibraryRow, call: LibraryCall): void {
  const { report, range } = call;
  const given = pick(call, row.code) ?? unknown();
  const code = given.kind === "list" ? (given.items.at(-1) ?? given) : given;
  const program = programOf(call);
  const [path, other] = code.origin?.files ?? [];
  for (const source of textsOf(code)) {
    if (!hasGaps(source)) {
      report.emit({ kind: "run", program, traits: ["evaluates"] }, range);
      report.read(report.language, source, range, { traits: ["evaluates"] });
    } else if (source === ANY_TEXT && path?.absolute && !other && !hasMark(code, "network")) {
      report.emit({ kind: "run", program, path, traits: ["evaluates", "script"] }, range);
    } else {
      report.emit({ kind: "run", program, traits: ["evaluates", ...dynamicTraits(code)] }, range);
    }
  }
}

export function runScript(row: LibraryRow, call: LibraryCall): void {
  const { report, range } = call;
  for (const path of report.paths(pick(call, row.script) ?? unknown())) {
    const { content, downloaded } = report.scope.file(path) ?? {};
    const traits: Trait[] = downloaded ? ["script", "downloaded"] : ["script"];
    report.emit({ kind: "run", program: programOf(call), path, traits }, range);
    if (content !== undefined) report.read(report.language, content, range);
  }
}

export function isInMemory({ name, handle, report }: LibraryCall): boolean {
  if (wholeText(handle.subject) === ":memory:") return true;
  return report.ormInMemory === true && /^(django\.db|sqlalchemy)\.|\.objects\./.test(name);
}

/** Many things have an `execute` or a `query`, so only text that starts as SQL does is read as SQL. */
export function runSql(row: LibraryRow, call: LibraryCall): void {
  if (isInMemory(call)) return;
  for (const statement of textsOf(pick(call, row.sql) ?? unknown())) {
    if (SQL_START.test(statement.slice(0, 2000).replace(SQL_COMMENT, " "))) {
      call.report.read("sql", statement, call.range);
    }
  }
}
