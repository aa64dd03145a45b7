import { ANY_TEXT, hasGaps } from "../gaps.ts";
import { wordSet } from "../word-list.ts";
import type { SqlToken } from "./tokens.ts";

const MODIFIERS = wordSet(`IF NOT EXISTS ONLY FROM INTO TABLE LOW_PRIORITY HIGH_PRIORITY DELAYED QUICK IGNORE OR
  REPLACE ROLLBACK ABORT FAIL CONCURRENTLY TOP PERCENT OVERWRITE LATERAL`);
const MAX_MODIFIERS = 8;
const VERBS = wordSet(`SELECT INSERT UPDATE DELETE MERGE DROP TRUNCATE ALTER CREATE GRANT REVOKE EXEC EXECUTE COPY
  CALL PERFORM SHUTDOWN`);
/** After these a verb names an event, a lock or a column, as in `ON DELETE`, `FOR UPDATE` and `t.copy`. */
const NOT_BEFORE_A_STATEMENT = wordSet(". , = ON FOR KEY DO OR BEFORE AFTER OF SELECT BY SET WHERE AND SHOW FROM");
const AFTER_A_CONDITION = wordSet("RETURNING ORDER LIMIT OPTION END GO");

export const keyAt = (tokens: readonly SqlToken[], index: number): string => tokens[index]?.key ?? "";
export const indexOfKey = (tokens: readonly SqlToken[], key: string): number =>
  tokens.findIndex((one) => one.key === key);

/** The dotted name that comes next after `from`, in lower case, and the index after it. */
export function nameAt(tokens: readonly SqlToken[], from: number): { name: string | undefined; next: number } {
  let next = from;
  while (next < from + MAX_MODIFIERS && (MODIFIERS.has(keyAt(tokens, next)) || tokens[next]?.type === "group")) next++;
  const parts: string[] = [];
  for (let token = tokens[next]; token && token.type !== "symbol" && token.type !== "group"; token = tokens[next]) {
    parts.push(token.text.toLowerCase());
    if (keyAt(tokens, ++next) !== ".") break;
    while (keyAt(tokens, next) === ".") next++;
  }
  const name = parts.join(".");
  return { name: name === "" || hasGaps(name) ? undefined : name, next };
}

/** The names of a list such as `a, b.c`; one `undefined` for each that cannot be worked out. */
export function namesAt(tokens: readonly SqlToken[], from: number): (string | undefined)[] {
  let found = nameAt(tokens, from);
  const names = [found.name];
  while (keyAt(tokens, found.next) === "," && !/^(FROM|JOIN)$/.test(keyAt(tokens, found.next + 1))) {
    found = nameAt(tokens, found.next + 1);
    names.push(found.name);
  }
  return names;
}

export function splitAt(tokens: readonly SqlToken[], ...keys: string[]): SqlToken[][] {
  const parts: SqlToken[][] = [[]];
  for (const token of tokens) {
    if (keys.includes(token.key)) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts;
}

/**
 * Cuts tokens wherever another statement starts. That finds the statements after `WITH`, `BEGIN` and `IF … THEN`,
 * and those of SQL Server, which needs no semicolons.
 */
export function splitClauses(tokens: readonly SqlToken[]): SqlToken[][] {
  const clauses: SqlToken[][] = [];
  let listsPrivileges = false;
  tokens.forEach((token, index) => {
    const clause = clauses.at(-1);
    if (!clause || (!listsPrivileges && startsStatement(tokens, index, keyAt(clause, 0)))) {
      clauses.push([token]);
      listsPrivileges = ["GRANT", "REVOKE", "DENY"].includes(token.key);
    } else {
      clause.push(token);
      if (token.key === "TO" || token.key === "FROM") listsPrivileges = false;
    }
  });
  return clauses;
}

function startsStatement(tokens: readonly SqlToken[], index: number, within: string): boolean {
  const [before, verb, after] = [keyAt(tokens, index - 1), keyAt(tokens, index), tokens[index + 1]];
  if (!VERBS.has(verb) || NOT_BEFORE_A_STATEMENT.has(before)) return false;
  if (verb === "SELECT") return true;
  if (verb === "SHUTDOWN" || verb === "COPY" || verb === "CALL") return ["BEGIN", "THEN", "ELSE"].includes(before);
  if (!after || (after.type === "symbol" && after.key !== "*")) return false;
  if (verb === "EXEC" || verb === "EXECUTE") return after.key !== "FUNCTION" && after.key !== "PROCEDURE";
  if (after.type === "group" || (within === "MERGE" && before === "THEN")) return false;
  if (within === "ALTER" && ["DROP", "ALTER", "TRUNCATE"].includes(verb)) {
    return ["TABLE", "DATABASE", "SCHEMA"].includes(after.key);
  }
  return true;
}

/** Whether a write is limited to some rows by a `WHERE` that depends on the row, or by a `LIMIT`. */
export function isBounded(clause: readonly SqlToken[]): boolean {
  const limit = indexOfKey(clause, "LIMIT");
  if ((limit >= 0 && clause[limit + 1]?.type === "number") || keyAt(clause, 1) === "TOP") return true;
  const where = indexOfKey(clause, "WHERE");
  if (where < 0) return clause.some((token, index) => token.key === "JOIN" && keyAt(clause, index - 1) === "INNER");
  const rest = clause.slice(where + 1);
  const end = rest.findIndex((token) => AFTER_A_CONDITION.has(token.key));
  return !matchesEveryRow(end < 0 ? rest : rest.slice(0, end), nameAt(clause, 1).name);
}

const CONSTANT_WORDS = wordSet("TRUE FALSE NULL NOT IS IN LIKE BETWEEN AND OR EXISTS SELECT");

function matchesEveryRow(condition: readonly SqlToken[], table: string | undefined): boolean {
  return splitAt(condition, "OR").some((branch) =>
    splitAt(branch, "AND", "&&").every((term) => isVacuous(term, table)),
  );
}

function isVacuous(term: readonly SqlToken[], table: string | undefined): boolean {
  const inner = term.at(-1)?.inner;
  if (inner && term.length === 1 && keyAt(inner, 0) !== "SELECT") return matchesEveryRow(inner, table);
  const text = term.map((token) => (token.type === "string" ? `'${token.text}'` : token.key || token.text)).join(" ");
  if (isConstant(term)) return !/^(FALSE|NULL|0|0 = 1|1 = [02]|1 (<>|!=) 1)$/.test(text);
  if (inner) return /^\S+ IN $/.test(text) && selectsWholeTable(inner, table);
  const [left, right] = text.split(/ (?:==?|<=>|>=|<=|LIKE|IS) /);
  return (
    (left === right && !/[?%:$]/.test(text)) ||
    text === ANY_TEXT ||
    /^\S+ I?LIKE '%+'$|^(\S+ \. )?(ROW)?ID (IS NOT NULL|>=? (0|- \d+)|>= 1|(<>|!=) (0|- \d+))$/.test(text)
  );
}

function isConstant(tokens: readonly SqlToken[]): boolean {
  return tokens.every((token) => {
    if (token.inner) return isConstant(token.inner);
    if (token.type === "symbol") return !"?$:%".includes(token.key);
    return token.type === "word" ? CONSTANT_WORDS.has(token.key) : token.type !== "name";
  });
}

function selectsWholeTable(query: readonly SqlToken[], table: string | undefined): boolean {
  const source = nameAt(query, indexOfKey(query, "FROM"));
  return keyAt(query, 0) === "SELECT" && query.length <= 6 && source.name === table && source.next === query.length;
}
