import { ANY_TEXT } from "../gaps.ts";
import type { Trait } from "../traits.ts";
import { wordSet } from "../word-list.ts";
import { indexOfKey, isBounded, keyAt, nameAt, namesAt, splitAt } from "./clauses.ts";
import { dynamicCode, type Found, operation } from "./found.ts";
import type { SqlToken } from "./tokens.ts";

type Clause = readonly SqlToken[];
/** `temporary` holds the temporary tables that the text has made so far: losing them costs nothing. */
type ClauseReader = (clause: Clause, temporary: Set<string>) => Found[];

const ACCOUNTS = wordSet("USER ROLE LOGIN GROUP POLICY PRIVILEGES AUTHORIZATION");
const REBUILDABLE = wordSet("INDEX VIEW STATISTICS PREPARE");
const OBJECTS = wordSet(`TABLE TABLES DATABASE SCHEMA KEYSPACE TABLESPACE SEQUENCE FUNCTION PROCEDURE PROC TRIGGER TYPE
  EXTENSION OWNED SYSTEM SERVER EVENT RULE ${[...ACCOUNTS, ...REBUILDABLE].join(" ")}`);
/** What `ALTER TABLE … DROP` can remove without losing data. */
const KEEPS_DATA = wordSet("CONSTRAINT INDEX KEY PRIMARY FOREIGN CHECK DEFAULT NOT IDENTITY EXPRESSION");
const ACCOUNT_TABLES = /^(mysql\.(user|db|global_priv)|(pg_catalog\.)?pg_(authid|shadow))$/;

function objectOf(clause: Clause): { type: string; next: number } {
  const index = clause.slice(0, 12).findIndex((token) => OBJECTS.has(token.key));
  return { type: keyAt(clause, index), next: index < 0 ? 2 : index + 1 };
}

const isTemporary = (table: string | undefined, temporary: Set<string>): boolean =>
  table !== undefined && (temporary.has(table) || /^(#|@|pg_temp\.)/.test(table));

const select: ClauseReader = (clause) => {
  const tables = clause.flatMap((token, index) =>
    (token.key === "FROM" || token.key === "JOIN") && clause[index + 1]?.type !== "group"
      ? namesAt(clause, index + 1)
      : [],
  );
  const found = (tables.length > 0 ? tables : [undefined]).map((table) =>
    ACCOUNT_TABLES.test(table ?? "") ? operation("select", table, "secret") : operation("select", table),
  );
  const file = clause[clause.findIndex((token) => token.key === "OUTFILE" || token.key === "DUMPFILE") + 1];
  return file?.type === "string" ? [...found, { file: file.text, kind: "write", program: "INTO OUTFILE" }] : found;
};

const write: ClauseReader = (clause, temporary) => {
  const verb = keyAt(clause, 0);
  const from = verb === "DELETE" ? indexOfKey(clause, "FROM") : -1;
  const table = nameAt(clause, Math.max(from, 1)).name;
  const traits: Trait[] = ACCOUNT_TABLES.test(table ?? "") ? ["changes_access"] : [];
  const everyRow =
    verb === "DELETE" || verb === "UPDATE"
      ? !isBounded(clause)
      : keyAt(clause, 1) === "OVERWRITE" || (indexOfKey(clause, "SOURCE") > 0 && indexOfKey(clause, "DELETE") > 0);
  if (everyRow && !isTemporary(table, temporary)) traits.push("unbounded");
  return [operation(verb, table, ...traits)];
};

const drop: ClauseReader = (clause, temporary) => {
  const verb = keyAt(clause, 0);
  const { type, next } = verb === "TRUNCATE" ? { type: "TABLE", next: 1 } : objectOf(clause);
  if (ACCOUNTS.has(type)) return [operation(verb, undefined, "changes_access")];
  const harmless = keyAt(clause, 1) === "TEMPORARY" || (REBUILDABLE.has(type) && indexOfKey(clause, "CASCADE") < 0);
  return namesAt(clause, next).map((name) =>
    harmless || isTemporary(name, temporary) ? operation(verb, name) : operation(verb, name, "destroys"),
  );
};

const alter: ClauseReader = (clause) => {
  const { type, next } = objectOf(clause);
  if (type === "SYSTEM" || type === "SERVER") return [operation("alter", undefined, "changes_system")];
  if (ACCOUNTS.has(type)) return [operation("alter", undefined, "changes_access")];
  const traits = clause.flatMap(({ key }, index): Trait[] => {
    const following = keyAt(clause, index + 1);
    if ((key === "DROP" && !KEEPS_DATA.has(following)) || key === "TRUNCATE") return ["destroys"];
    const changesAccess = (key === "OWNER" && following === "TO") || (key === "DISABLE" && following === "ROW");
    return changesAccess ? ["changes_access"] : [];
  });
  return [operation("alter", nameAt(clause, next).name, ...new Set(traits))];
};

const create: ClauseReader = (clause, temporary) => {
  const { type, next } = objectOf(clause);
  if (ACCOUNTS.has(type)) return [operation("create", undefined, "changes_access")];
  const name = nameAt(clause, type === "INDEX" ? indexOfKey(clause, "ON") + 1 : next).name;
  if (name && /^TEMP(ORARY)?$/.test(keyAt(clause, next - 2))) temporary.add(name);
  const replaces = keyAt(clause, 2) === "REPLACE" && /^(TABLE|DATABASE|SCHEMA)$/.test(type);
  if (replaces && !isTemporary(name, temporary)) return [operation("create", name, "destroys")];
  return [operation("create", name), ...(/^(FUNCTION|PROC)/.test(type) ? body(clause, "AS") : [])];
};

/** The code of a routine or a `DO` block, which is the string after `key`. */
function body(clause: Clause, key?: string): Found[] {
  const code = clause.find((token, index) => token.type === "string" && (!key || keyAt(clause, index - 1) === key));
  if (!code) return [];
  const language = clause[indexOfKey(clause, "LANGUAGE") + 1]?.text.toLowerCase() ?? "";
  if (language.startsWith("plpython")) return [{ code: code.text, language: "python" }];
  if (/^(c|plperlu|pltclu|plsh|plv8)$/.test(language)) return [dynamicCode(language)];
  return [{ code: code.text, language: "sql" }];
}

const copy: ClauseReader = (clause) => {
  const direction = clause.findIndex((token) => token.key === "TO" || token.key === "FROM");
  const exports = keyAt(clause, direction) === "TO";
  const found = [operation(exports ? "select" : "insert", clause[1]?.inner ? undefined : nameAt(clause, 1).name)];
  const [target, command] = clause.slice(direction + 1);
  if (target?.key === "PROGRAM") return [...found, { code: command?.text ?? "", language: "shell" }];
  if (target?.type !== "string") return found;
  return [...found, { file: target.text, kind: exports ? "write" : "read", program: "COPY" }];
};

/** The text that an expression such as `'DROP TABLE ' || name` or `format('…%I', name)` builds. */
function builtText(expression: Clause): string | undefined {
  const parts = splitAt(expression, "||", "+").map((part) => {
    const [first, second] = part[0]?.key === "N" || part[0]?.key === "E" ? part.slice(1) : part;
    if (first?.type === "string") return first.text;
    const inner = first?.key === "FORMAT" ? second?.inner : first?.inner;
    return (inner && builtText(inner)?.replace(/%(\d\$)?[IsL]/g, ANY_TEXT)) ?? ANY_TEXT;
  });
  return parts[0] === ANY_TEXT ? undefined : parts.join("");
}

function dynamicSql(expression: Clause): Found[] {
  const code = builtText(expression);
  return [code === undefined ? dynamicCode("EXECUTE") : { code, language: "sql" }];
}

const PROCEDURES: readonly (readonly [RegExp, Trait])[] = [
  [/^sp_(configure|addlinkedserver)$/, "changes_system"],
  [/^sp_((add|drop)(srv)?(rolemember|login|user)|password)$/, "changes_access"],
  [/^sp_detach_db$/, "destroys"],
];

const execute: ClauseReader = (clause) => {
  const [, first] = clause;
  if (first?.key === "IMMEDIATE") return dynamicSql(clause.slice(2));
  if (first?.type !== "word" || first.key === "FORMAT") return dynamicSql(clause.slice(1));
  const { name = "", next } = nameAt(clause, 1);
  const procedure = name.slice(name.lastIndexOf(".") + 1);
  const argument = clause.slice(next);
  if (procedure === "sp_executesql" || procedure === "sp_msforeachtable") return dynamicSql(argument);
  if (procedure === "xp_cmdshell") {
    const code = builtText(argument);
    return [code === undefined ? dynamicCode(procedure) : { code, language: "shell" }];
  }
  return [operation("call", undefined, ...PROCEDURES.filter(([test]) => test.test(procedure)).map((row) => row[1]))];
};

const set: ClauseReader = (clause) => {
  const what = keyAt(clause, 1);
  if (what === "PASSWORD") return [operation("set", undefined, "changes_access")];
  return [/^(@@)?(GLOBAL|PERSIST)/.test(what) ? operation("set", undefined, "changes_system") : operation("set")];
};

const always =
  (trait: Trait): ClauseReader =>
  (clause) => [operation(keyAt(clause, 0), undefined, trait)];

const withFile =
  (kind: "read" | "write"): ClauseReader =>
  (clause) => {
    const program = keyAt(clause, 0);
    const file = clause.find((token) => token.type === "string")?.text;
    return file && file !== ":memory:" ? [operation(program), { file, kind, program }] : [operation(program)];
  };

const READERS: ReadonlyMap<string, ClauseReader> = new Map(
  Object.entries<ClauseReader>({
    "SELECT PERFORM": select,
    "INSERT REPLACE UPSERT MERGE UPDATE DELETE": write,
    "DROP TRUNCATE": drop,
    ALTER: alter,
    CREATE: create,
    COPY: copy,
    "EXEC EXECUTE CALL": execute,
    SET: set,
    DO: (clause) => body(clause),
    PREPARE: (clause) => (keyAt(clause, 2) === "FROM" ? dynamicSql(clause.slice(3)) : []),
    "GRANT REVOKE DENY REASSIGN": always("changes_access"),
    "KILL SHUTDOWN": always("stops_process"),
    "RESTORE PURGE FLUSHALL FLUSHDB": always("destroys"),
    "LOAD ATTACH BULK": withFile("read"),
    "VACUUM BACKUP": withFile("write"),
  }).flatMap(([verbs, reader]) => verbs.split(" ").map((verb) => [verb, reader] as const)),
);

/** What one clause does, or nothing if it does not start with a verb that matters. */
export function readClause(clause: Clause, temporary: Set<string>): Found[] {
  return READERS.get(keyAt(clause, 0))?.(clause, temporary) ?? [];
}

const FILE_FUNCTIONS: Readonly<Record<string, "read" | "write" | "run">> = {
  PG_READ_FILE: "read",
  PG_READ_BINARY_FILE: "read",
  PG_LS_DIR: "read",
  LO_IMPORT: "read",
  LOAD_FILE: "read",
  READFILE: "read",
  READ_TEXT: "read",
  READ_CSV: "read",
  LO_EXPORT: "write",
  PG_FILE_WRITE: "write",
  WRITEFILE: "write",
  LOAD_EXTENSION: "run",
};

/** What a function does beyond giving a value. */
export function readFunction(name: string, args: Clause): Found[] {
  const strings = args.filter((token) => token.type === "string").map((token) => token.text);
  const kind = FILE_FUNCTIONS[name];
  if (kind) return [{ file: strings[0] ?? ANY_TEXT, kind, program: name.toLowerCase() }];
  if (name === "PG_TERMINATE_BACKEND") return [operation("kill", undefined, "stops_process")];
  if (name === "PG_DROP_REPLICATION_SLOT") return [operation("drop", undefined, "destroys")];
  if (name === "DBLINK" || name === "DBLINK_EXEC") return dynamicSql(splitAt(args, ",").at(-1) ?? []);
  return name === "SYS_EXEC" || name === "SYS_EVAL" ? [{ code: strings[0] ?? ANY_TEXT, language: "shell" }] : [];
}
