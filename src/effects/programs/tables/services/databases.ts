import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { joined, type ShellValue, split, UNKNOWN, withText } from "../../value.ts";

/** Reads SQL without the client's own commands, and runs those that start a shell. */
function runStatements(call: Launch, input: ShellValue): void {
  const sql = input.text.replace(/^[ \t]*(?:\\|\.(?=[a-z]))(.*)$/gm, (_, line: string) => {
    const command = /^(?:!|shell |system )(.*)/.exec(line)?.[1];
    if (command) call.interpret("shell", { text: command });
    return "";
  });
  if (sql.trim() !== "") call.interpret("sql", withText(input, sql));
}

/** A client that takes statements from these options, from files or from its input. */
function sqlClient(statements: string, files: string, more: ProgramRow = {}): ProgramRow {
  return {
    ...more,
    values: `${statements} ${files} ${more.values ?? ""}`,
    handle(call, options) {
      const inputs = [...options.all(statements), ...options.all(files).map((file) => call.read(file))];
      for (const input of call.stdin ? [...inputs, call.stdin] : inputs) runStatements(call, input);
    },
  };
}

function sqlite(call: Launch, options: Options): void {
  const [database, ...statements] = options.operands;
  if (database && database.text !== ":memory:") call.read(database);
  for (const input of [...options.all("-cmd -c"), ...statements, ...(call.stdin ? [call.stdin] : [])]) {
    runStatements(call, input);
  }
}

function mongo(call: Launch, options: Options): void {
  const { text } = joined([...options.all("--eval"), ...(call.stdin ? [call.stdin] : [])], "\n");
  const wipes =
    /\.(?:drop(?:Database|Indexes)?\s*\(|(?:deleteMany|remove|updateMany)\s*\(\s*(?:\{\s*\}|\)))|\bdropDatabase\s*:/;
  if (wipes.test(text)) call.mark("destroys");
  if (/\.(?:(?:create|drop|update)User|grantRolesToUser)\s*\(/.test(text)) call.mark("changes_access");
  if (/\.shutdownServer\s*\(/.test(text)) call.mark("stops_process");
}

const REDIS: ProgramRow = {
  values: "-h -p -a -n -u --user --pass --pattern",
  subcommands: 1,
  does: {
    destroys: "flushall|flushdb|swapdb, cluster reset",
    stops_process: "shutdown, debug segfault|crash*|sleep",
    changes_system: "config set, replicaof|slaveof",
    changes_access: "acl setuser|deluser",
  },
  handle(call, { operands }) {
    const [verb, key] = operands;
    if (/^(?:del|unlink)$/i.test(verb?.text ?? "") && key?.text === UNKNOWN.text) call.mark("destroys");
    if (verb || !call.stdin) return;
    for (const line of split(call.stdin, /\n/))
      call.exec([{ text: "redis-cli" }, ...split(line, /\s/)], { stdin: undefined });
  },
};

export const DATABASES: ProgramTable = {
  "psql pgcli": {
    ...sqlClient("-c --command", "-f --file", { values: "-h -p -U -d -v -F -P", options: { write: "-o" } }),
    examples: { sql: ["{psql,pgcli} -o out -c 'DROP TABLE a'"] },
  },
  "mysql mariadb mycli": {
    ...sqlClient("-e --execute", "", { values: "-h -u -P -D -S" }),
    examples: { sql: ["{mysql,mariadb,mycli} -e 'DROP TABLE a'"] },
  },
  "sqlcmd snowsql clickhouse clickhouse-client": {
    ...sqlClient("-Q -q --query", "-i", { values: "-S -U -P -d" }),
    examples: { sql: ["{sqlcmd,snowsql,clickhouse,clickhouse-client} -q 'DROP TABLE a'"] },
  },
  "cqlsh cockroach trino hive spark-sql": {
    ...sqlClient("-e --execute", "-f --file"),
    examples: { sql: ["{cqlsh,cockroach,trino,hive,spark-sql} -e 'DROP TABLE a'"] },
  },
  "sqlite duckdb": {
    style: "long",
    values: "-cmd -c -separator -init",
    handle: sqlite,
    examples: { sql: ["{sqlite,duckdb} a.db 'DROP TABLE a'"] },
  },
  "mongo mongosh": {
    values: "--eval",
    handle: mongo,
    examples: { destroys: ["{mongo,mongosh} --eval 'db.a.drop()'"] },
  },
  "redis-cli valkey-cli": {
    ...REDIS,
    examples: {
      destroys: ["{redis-cli,valkey-cli} {flushall,flushdb,swapdb,cluster reset}"],
      stops_process: ["redis-cli {shutdown,debug segfault,debug crash-and-recover,debug sleep}"],
      changes_system: ["redis-cli {config set,replicaof,slaveof} a"],
      changes_access: ["redis-cli acl {setuser,deluser} a"],
    },
  },
  "cypher-shell": {
    handle(call, { operands }) {
      const { text } = joined([...operands, ...(call.stdin ? [call.stdin] : [])], "\n");
      if (/\bmatch\s*\(\w+(?::\w+)?\)\s*(?:detach\s+)?delete\b|\bdrop\s+database\b/i.test(text)) call.mark("destroys");
    },
    examples: {
      destroys: ["cypher-shell 'MATCH (n) DETACH DELETE n'"],
      harmless: ["cypher-shell 'MATCH (n) WHERE n.id = 7 DELETE n'"],
    },
  },
  nodetool: {
    subcommands: 1,
    does: { destroys: "decommission|removenode|assassinate|clearsnapshot", stops_process: "drain" },
    examples: {
      destroys: ["nodetool {decommission,removenode,assassinate,clearsnapshot}"],
      stops_process: ["nodetool drain"],
    },
  },
  "dropdb pg_dropcluster pg_resetwal": {
    does: { destroys: "**" },
    examples: { destroys: ["{dropdb,pg_dropcluster,pg_resetwal} a"] },
  },
  "dropuser createuser": {
    does: { changes_access: "**" },
    examples: { changes_access: ["{dropuser,createuser} ann"] },
  },
  pg_restore: {
    does: { destroys: "-c|--clean" },
    values: "-d -h -U -f",
    examples: { destroys: ["pg_restore {-c,--clean} a.dump"] },
  },
  "mongorestore mongoimport": {
    dryRun: "--dryRun",
    does: { destroys: "--drop" },
    examples: { destroys: ["{mongorestore,mongoimport} --drop"] },
  },
  "pg_dump pg_dumpall mysqldump mongodump mongoexport": {
    values: "-h -U -u -d -t -F",
    options: { write: "-f -o --file --result-file --out" },
    handle(call) {
      call.output = { ...UNKNOWN, secret: true };
    },
    examples: {
      write: [
        "{pg_dump,pg_dumpall} {-f,--file} a",
        "mysqldump --result-file a",
        "{mongodump,mongoexport} {-o,--out} a",
      ],
    },
  },
  "mysqladmin mariadb-admin pg_ctl": {
    values: "-u -h -D",
    subcommands: 1,
    does: { destroys: "drop", stops_process: "shutdown|stop|kill", changes_access: "password" },
    examples: {
      destroys: ["{mysqladmin,mariadb-admin} drop a"],
      stops_process: ["mysqladmin shutdown", "pg_ctl {stop,kill}"],
      changes_access: ["mysqladmin password a"],
    },
  },
};
