import { readEmbeddedSql } from "../../guesses/embedded-sql.ts";
import { destroysInDatabase } from "../../guesses/verbs.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import type { Usages } from "../../usage.ts";

/** ORMs and migration tools. Plain words such as `reset` and `down --to 0` count in all, so rows list only the rest. */

function migrator(destroys: Usages | undefined, examples: ProgramRow["examples"], more: ProgramRow = {}): ProgramRow {
  return {
    subcommands: 1,
    dryRun: "--dry-run",
    does: destroys === undefined ? {} : { destroys },
    handle(launch, _, args) {
      if (destroysInDatabase(args)) launch.mark("destroys");
      readEmbeddedSql(launch, args);
    },
    examples,
    ...more,
  };
}

export const MIGRATIONS: ProgramTable = {
  // The shadow database is reset, whichever one the address names.
  prisma: migrator(
    "migrate diff --shadow-database-url",
    {
      destroys: [
        "prisma migrate {reset,diff --shadow-database-url=$DATABASE_URL}",
        "prisma db push {--force-reset,--accept-data-loss}",
      ],
      sql: ["echo 'DROP TABLE a' | prisma db execute --stdin"],
      harmless: ["prisma migrate {deploy,dev --name drop_drafts}", "prisma db push"],
    },
    { subcommands: 2 },
  ),
  "drizzle-kit": migrator("push* --force", {
    destroys: ["drizzle-kit drop", "drizzle-kit push --force"],
    harmless: ["drizzle-kit push"],
  }),
  "knex sequelize sequelize-cli": migrator("db:migrate:undo:all|db:seed:undo:all", {
    destroys: ["knex migrate:rollback --all", "{sequelize,sequelize-cli} db:{drop,migrate:undo:all,seed:undo:all}"],
    harmless: ["knex migrate:rollback", "knex migrate:make drop_drafts"],
  }),
  "typeorm typeorm-ts-node-commonjs typeorm-ts-node-esm mikro-orm": migrator(undefined, {
    destroys: [
      "{typeorm,typeorm-ts-node-commonjs,typeorm-ts-node-esm} schema:drop",
      "mikro-orm {schema:fresh,migration:down --to 0}",
    ],
    sql: ["typeorm query 'DELETE FROM a'"],
    harmless: ["typeorm migration:generate DropDrafts"],
  }),
  "ace spark sea-orm-cli": migrator(undefined, {
    destroys: [
      "node ace {migration:fresh,migration:reset,migration:refresh,db:wipe,db:truncate}",
      "php spark migrate:refresh",
      "sea-orm-cli migrate {fresh,reset,refresh}",
    ],
  }),
  "alembic aerich yoyo dbmate sqlx goose soda buffalo tern phinx cake": migrator(undefined, {
    destroys: [
      "{alembic,aerich} downgrade base",
      "{dbmate,sqlx database,soda,buffalo pop} drop",
      "goose postgres dbname=app {reset,down-to 0}",
      "{yoyo,phinx,cake migrations} rollback {-t 0,--all}",
      "tern migrate -d 0",
    ],
    harmless: ["alembic downgrade -1", "goose {up,down,create drop_drafts sql}", "alembic revision -m drop_drafts"],
  }),
  diesel: migrator("migration revert|redo -a, migration redo --all", {
    destroys: ["diesel database reset", "diesel migration {revert,redo} {-a,--all}"],
  }),
  sqitch: migrator("revert !--to|--to-change", {
    destroys: ["sqitch revert"],
    harmless: ["sqitch revert {--to,--to-change} @HEAD^", "sqitch deploy"],
  }),
  "flyway liquibase": migrator(undefined, { destroys: ["flyway clean", "liquibase {drop-all,dropAll}"] }),
  // Without a number, `down` takes back every migration.
  migrate: {
    style: "long",
    values: "-path -database -source",
    handle(launch, { operands: [verb, steps] }) {
      if (verb?.text === "drop" || (verb?.text === "down" && !steps)) launch.mark("destroys");
    },
    examples: { destroys: ["migrate -path db {drop,down}"], harmless: ["migrate -path db down 1"] },
  },
  // The name of a migration tool, and of MongoDB's cloud client.
  atlas: {
    subcommands: 1,
    service: true,
    dryRun: "--dry-run",
    does: { destroys: "schema apply --auto-approve" },
    examples: {
      destroys: [
        "atlas schema {clean,apply --auto-approve}",
        "atlas migrate down --to-version 0",
        "atlas clusters delete shop",
      ],
    },
  },
  // Its `migrations remove` only deletes a source file.
  "dotnet-ef": {
    subcommands: 1,
    dryRun: "--dry-run",
    does: { destroys: "database drop, database update 0" },
    examples: { destroys: ["dotnet-ef database {drop,update 0}"], harmless: ["dotnet-ef migrations remove"] },
  },
  hasura: migrator(
    "migrate apply --down=all",
    { destroys: ["hasura migrate {apply --down all,delete}", "hasura metadata clear"] },
    { values: "--down" },
  ),
  dbt: {
    subcommands: 1,
    values: "-t --target",
    does: { destroys: "-f|--full-refresh -t=prod*|--target=prod*, run-operation drop*" },
    examples: {
      destroys: ["dbt run {-f,--full-refresh} {-t,--target} prod", "dbt run-operation drop_old"],
      harmless: ["dbt run --full-refresh"],
    },
  },
};
