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
  const wipes = /\.(?:drop(?:Database)?\s*\(|(?:deleteMany|remove|updateMany)\s*\(\s*(?:\{\s*\}|\)))/;
  if (wipes.test(text)) call.mark("destroys");
  if (/\.(?:(?:create|drop|update)User|grantRolesToUser)\s*\(/.test(text)) call.mark("changes_access");
  if (/\.shutdownServer\s*\(/.test(text)) call.mark("stops_process");
}

const REDIS: ProgramRow = {
  values: "-h -p -a -n -u --user --pass --pattern",
  subcommands: 1,
  does: {
    destroys: "flushall|flushdb, cluster reset",
    stops_process: "shutdown",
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
  "psql pgcli": sqlClient("-c --command", "-f --file", { values: "-h -p -U -d -v -F -P", options: { write: "-o" } }),
  "mysql mariadb mycli": sqlClient("-e --execute", "", { values: "-h -u -P -D -S" }),
  "sqlcmd snowsql clickhouse clickhouse-client": sqlClient("-Q -q --query", "-i", { values: "-S -U -P -d" }),
  "cqlsh cockroach trino hive spark-sql": sqlClient("-e --execute", "-f --file"),
  "sqlite duckdb": { style: "long", values: "-cmd -c -separator -init", handle: sqlite },
  "mongo mongosh": { values: "--eval", handle: mongo },
  "redis-cli valkey-cli": REDIS,
  "dropdb pg_dropcluster pg_resetwal": { does: { destroys: "**" } },
  "dropuser createuser": { does: { changes_access: "**" } },
  pg_restore: { does: { destroys: "-c|--clean" }, values: "-d -h -U -f" },
  mongorestore: { dryRun: "--dryRun", does: { destroys: "--drop" } },
  "pg_dump pg_dumpall mysqldump mongodump mongoexport": {
    values: "-h -U -u -d -t -F",
    options: { write: "-f -o --file --result-file --out" },
    handle(call) {
      call.output = { ...UNKNOWN, secret: true };
    },
  },
  "mysqladmin pg_ctl": {
    values: "-u -h -D",
    subcommands: 1,
    does: { destroys: "drop", stops_process: "shutdown|stop|kill", changes_access: "password" },
  },
  mix: { subcommands: 1, dryRun: "--dry-run", does: { publishes: "hex.publish", destroys: "ecto.drop|ecto.reset" } },
  prisma: {
    subcommands: 2,
    does: { destroys: "migrate reset, db push --force-reset|--accept-data-loss" },
  },
  "rails rake": {
    subcommands: 1,
    does: {
      destroys: "** db:drop*|db:reset|db:purge|db:schema:load|db:truncate_all|db:migrate:reset",
      publishes: "release",
    },
  },
  "manage.py django-admin django": { subcommands: 1, does: { destroys: "flush|reset_db, migrate * zero" } },
  "wp drush": { subcommands: 2, does: { destroys: "db reset|drop|clean, site empty|delete, sql-drop|sql:drop" } },
  artisan: { subcommands: 1, does: { destroys: "migrate:fresh|migrate:reset|migrate:refresh|db:wipe" } },
  "alembic flyway liquibase knex sequelize sequelize-cli typeorm dbmate sqlx diesel drizzle-kit": {
    subcommands: 1,
    does: {
      destroys: `clean|drop|drop-all|dropall|db:drop|schema:drop|db:migrate:undo:all, downgrade base,
        database drop|reset, migrate:rollback --all`,
    },
  },
};
