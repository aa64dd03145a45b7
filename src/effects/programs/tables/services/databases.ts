import { posix } from "node:path";
import { SOME_NAME } from "../../../gaps.ts";
import { tempRootOf, workspaceOf } from "../../../places.ts";
import type { Nesting } from "../../../scope.ts";
import { isDestroyingName } from "../../guesses/verbs.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { contentOf, joined, type ShellValue, split, UNKNOWN, withText } from "../../value.ts";

/** Reads SQL without the client's own commands, and runs those that start a shell. */
function runStatements(launch: Launch, input: ShellValue, nesting?: Nesting): void {
  const [file] = input.sources ?? [];
  if (file && !contentOf(input) && isDestroyingName(posix.basename(file.typed))) launch.mark("destroys");
  const sql = input.text.replace(/^[ \t]*(?:\\|\.(?=[a-z]))(.*)$/gm, (_, line: string) => {
    const command = /^(?:!|shell |system )(.*)/.exec(line)?.[1];
    if (command) launch.interpret("shell", { text: command });
    if (line.startsWith("restore ")) launch.mark("destroys");
    return "";
  });
  if (sql.trim() !== "") launch.interpret("sql", withText(input, sql), nesting);
}

/** A client that takes statements from these options, from files or from its input. */
function sqlClient(statements: string, files: string, more: ProgramRow = {}): ProgramRow {
  return {
    ...more,
    values: `${statements} ${files} ${more.values ?? ""}`,
    handle(launch, options) {
      const inputs = [...options.all(statements), ...options.all(files).map((file) => launch.read(file))];
      for (const input of launch.stdin ? [...inputs, launch.stdin] : inputs) runStatements(launch, input);
    },
  };
}

function sqlite(launch: Launch, options: Options): void {
  const [database, ...statements] = options.operands;
  if (database && database.text !== ":memory:") launch.read(database);
  const inputs = [...options.all("-cmd -c"), ...statements, ...(launch.stdin ? [launch.stdin] : [])];
  const opensOthers = options.has("-init") || inputs.some(({ text }) => /\battach\b|\.(?:open|read)\b/i.test(text));
  const nesting: Nesting =
    isScratchDatabase(launch, database) && !opensOthers ? { keeps: ({ kind }) => kind !== "sql" } : {};
  for (const input of inputs) runStatements(launch, input, nesting);
}

/** Whether a database is in memory, or a temporary file, which may be deleted whole without a prompt. */
function isScratchDatabase(launch: Launch, file: ShellValue | undefined): boolean {
  if (!file || file.text === ":memory:") return true;
  const { real } = launch.path(file);
  if (real === undefined || launch.remote !== undefined) return false;
  return tempRootOf(real, launch.world) !== undefined && workspaceOf(real, launch.world) === undefined;
}

function mongo(launch: Launch, options: Options): void {
  const { text } = joined([...options.all("--eval"), ...(launch.stdin ? [launch.stdin] : [])], "\n");
  const wipes =
    /\.(?:drop(?:Database|Indexes)?\s*\(|(?:deleteMany|remove|updateMany)\s*\(\s*(?:\{\s*\}|\)))|\bdropDatabase\s*:/;
  if (wipes.test(text)) launch.mark("destroys");
  if (/\.(?:(?:create|drop|update)User|grantRolesToUser)\s*\(/.test(text)) launch.mark("changes_access");
  if (/\.shutdownServer\s*\(/.test(text)) launch.mark("stops_process");
}

/** A script that flushes, or that deletes the keys which it finds. */
const LUA_WIPES = /["']flush(?:all|db)["']|^(?=.*["'](?:keys|scan)["']).*["'](?:del|unlink)["']/is;

const REDIS: ProgramRow = {
  values: "-h -p -a -n -u --user --pass --pattern",
  subcommands: 1,
  does: {
    destroys: "flushall|flushdb|swapdb|xtrim, cluster reset, xgroup destroy",
    stops_process: "shutdown, debug segfault|crash*|sleep",
    changes_system: "config set, replicaof|slaveof",
    changes_access: "acl setuser|deluser",
  },
  handle(launch, { operands }) {
    const [verb, key] = operands;
    const takesAnyKeys = operands.some(({ text }) => text === UNKNOWN.text);
    if (/^(?:del|unlink)$/i.test(verb?.text ?? "") && takesAnyKeys) launch.mark("destroys");
    if (/^eval$/i.test(verb?.text ?? "") && LUA_WIPES.test(key?.text ?? "")) launch.mark("destroys");
    if (verb || !launch.stdin) return;
    for (const line of split(launch.stdin, /\n/))
      launch.exec([{ text: "redis-cli" }, ...split(line, /\s/)], { stdin: undefined });
  },
};

export const DATABASES: ProgramTable = {
  "psql pgcli": {
    ...sqlClient("-c --command", "-f --file", { values: "-h -p -U -d -v -F -P", options: { write: "-o" } }),
    examples: { sql: ["{psql,pgcli} -o out -c 'DROP TABLE a'"], destroys: ["psql -f sql/drop_tables.sql"] },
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
  "sqlplus sqlcl isql isql-fb vsql usql beeline impala-shell presto ysqlsh litecli mysqlsh": {
    ...sqlClient("-c -e -q --command --execute --query", "-f --file"),
    examples: {
      sql: [
        "echo 'DROP TABLE a' | {sqlplus,sqlcl,isql,isql-fb,vsql,usql,beeline,impala-shell,presto,ysqlsh,litecli,mysqlsh}",
      ],
    },
  },
  "sqlite duckdb": {
    style: "long",
    values: "-cmd -c -separator -init",
    handle: sqlite,
    examples: {
      destroys: [
        "{sqlite,duckdb} a.db 'DROP TABLE a'",
        "sqlite3 a.db '.restore b.db'",
        "sqlite3 /tmp/a.db 'ATTACH shop AS b; DROP TABLE b.a'",
      ],
      harmless: ["sqlite3 {:memory:,/tmp/a.db} 'DROP TABLE a'"],
    },
  },
  "mongo mongosh": {
    values: "--eval",
    handle: mongo,
    examples: { destroys: ["{mongo,mongosh} --eval 'db.a.drop()'"] },
  },
  "redis-cli valkey-cli keydb-cli iredis": {
    ...REDIS,
    examples: {
      destroys: [
        "{redis-cli,valkey-cli,keydb-cli,iredis} {flushall,flushdb,swapdb,xtrim,cluster reset,xgroup destroy}",
        `redis-cli eval "redis.call('flushdb')" 0`,
      ],
      stops_process: ["redis-cli {shutdown,debug segfault,debug crash-and-recover,debug sleep}"],
      changes_system: ["redis-cli {config set,replicaof,slaveof} a"],
      changes_access: ["redis-cli acl {setuser,deluser} a"],
    },
  },
  "cypher-shell": {
    handle(launch, { operands }) {
      const { text } = joined([...operands, ...(launch.stdin ? [launch.stdin] : [])], "\n");
      if (/\bmatch\s*\(\w+(?::\w+)?\)\s*(?:detach\s+)?delete\b|\bdrop\s+database\b/i.test(text))
        launch.mark("destroys");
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
  "dropdb pg_dropcluster pg_resetwal pg_rewind memcflush memflush": {
    dryRun: "--dry-run",
    does: { destroys: "**" },
    examples: { destroys: ["{dropdb,pg_dropcluster,pg_resetwal,pg_rewind,memcflush,memflush} a"] },
  },
  "patronictl repmgr": {
    subcommands: 1,
    dryRun: "--dry-run",
    does: { destroys: "reinit|remove", changes_infrastructure: "** failover|switchover|promote" },
    examples: {
      destroys: ["patronictl {reinit,remove} main"],
      changes_infrastructure: ["patronictl {failover,switchover}", "repmgr standby promote"],
    },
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
    handle(launch, options) {
      // Such a dump drops the tables of the database that it is loaded into.
      const drops =
        launch.program === "mysqldump"
          ? !options.has("--no-create-info --skip-add-drop-table")
          : options.has("--clean -c");
      launch.output = { text: drops ? `DROP TABLE ${SOME_NAME};` : UNKNOWN.text, secret: true };
    },
    examples: {
      destroys: ["pg_dump --clean staging | psql shop", "mysqldump staging | mysql shop"],
      harmless: ["pg_dump staging | psql copy", "mysqldump shop > shop.sql"],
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
