import { hasGaps } from "../gaps.ts";
import { resolvePath } from "../paths.ts";
import type { Range, Scope } from "../scope.ts";
import { keyAt, splitClauses } from "./clauses.ts";
import { readClientCommand } from "./client-commands.ts";
import { type Found, operation } from "./found.ts";
import { readClause, readFunction } from "./statements.ts";
import { dialectsFor, type SqlToken, tokenise } from "./tokens.ts";

/** A call does not say which database it is for, so the text has the effects that it has in any dialect. */
export function readSql(source: string, scope: Scope): void {
  const readings = dialectsFor(source).map((dialect) => tokenise(source, dialect));
  const seen = new Set<string>();
  for (const { statements } of readings) {
    const temporary = new Set<string>();
    for (const statement of statements) {
      const range = { start: statement[0]?.start ?? 0, end: statement.at(-1)?.end ?? 0 };
      for (const found of readStatement(statement, temporary)) {
        // A dump repeats one statement thousands of times, and each dialect repeats the others.
        const key = JSON.stringify(found);
        if (!seen.has(key)) report(found, range, scope);
        seen.add(key);
      }
    }
  }
  if (readings.some(({ fault }) => !fault)) return;
  // The text was built by code and has gaps, which may hold what seems to be missing.
  if (hasGaps(source)) scope.emit({ kind: "run", program: "sql", traits: ["dynamic"] });
  else scope.emit({ kind: "unreadable", detail: `in its SQL, ${readings[0]?.fault}` });
}

function readStatement(statement: readonly SqlToken[], temporary: Set<string>): Found[] {
  const [first] = statement;
  if (first?.type === "command") return readClientCommand(first.text);
  if (first?.key === "#") return [];
  if (first?.key === "EXPLAIN" && !runsWhatItExplains(statement)) return [operation("explain")];
  const found: Found[] = [];
  collect(statement, true, temporary, found);
  return found.length > 0 || first?.type !== "word" ? found : [operation(first.key)];
}

function runsWhatItExplains(statement: readonly SqlToken[]): boolean {
  const options = statement[1]?.inner ?? statement.slice(1, 3);
  return options.some(({ key }, at) => /^ANALY[SZ]E$/.test(key) && !/^(FALSE|OFF)$/.test(keyAt(options, at + 1)));
}

function collect(tokens: readonly SqlToken[], isStatement: boolean, temporary: Set<string>, found: Found[]): void {
  if (isStatement) {
    for (const clause of splitClauses(tokens)) for (const one of readClause(clause, temporary)) found.push(one);
  }
  tokens.forEach(({ inner }, index) => {
    if (!inner) return;
    found.push(...readFunction(keyAt(tokens, index - 1), inner));
    const holdsStatement = /^(SELECT|WITH|INSERT|UPDATE|DELETE|MERGE)$/.test(keyAt(inner, 0)) && inner[1]?.key !== ",";
    collect(inner, holdsStatement, temporary, found);
  });
}

function report(found: Found, range: Range, scope: Scope): void {
  if ("effect" in found) scope.emit(found.effect, range);
  else if ("code" in found) scope.read(found.language, found.code, range);
  else {
    const { file, kind, program } = found;
    const path = resolvePath(file, scope);
    scope.emit({ kind, program, path, traits: kind === "run" ? ["script"] : [] }, range);
    const script = kind === "run" ? scope.file(path)?.content : undefined;
    if (script) scope.read("sql", script, range);
  }
}
