import { SOME_NAME } from "../../../gaps.ts";
import { readAppCode } from "../../guesses/app-code.ts";
import { readEmbeddedSql } from "../../guesses/embedded-sql.ts";
import type { Launch } from "../../launch.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { readTaskNames } from "../../tasks/run.ts";
import { contentOf, type ShellValue } from "../../value.ts";
import { NEW_PROJECT } from "./generators.ts";

/** Application frameworks: their resets, and the consoles that run code against an app's data. */

/** A console takes its code from these options, from its operands or from its input. */
function appConsole(codeOptions: string, language?: "python"): ProgramRow {
  return {
    values: codeOptions,
    dryRun: "--sandbox",
    handle(launch, options) {
      const pieces = [...options.all(codeOptions), ...(language ? [] : options.operands), launch.stdin ?? []].flat();
      for (const piece of pieces) {
        const code = sessionScript(launch, piece) ?? piece;
        if (code.downloaded) launch.mark("downloaded");
        if (!contentOf(code)) continue;
        readAppCode(launch, code);
        if (language) launch.interpret(language, code, { traits: ["indirect"] });
      }
    },
  };
}

function sessionScript(launch: Launch, file: ShellValue): ShellValue | undefined {
  return /^\S+\.(?:rb|php|exs)$/.test(file.text) ? launch.load(file) : undefined;
}

const SQL_CONSOLE: ProgramRow = {
  handle: (launch, _, args) => readEmbeddedSql(launch, [{ text: "sql" }, ...args]),
};

const PRINTS_TRUNCATE: ProgramRow = {
  handle(launch) {
    launch.output = { text: `TRUNCATE ${SOME_NAME};` };
  },
};

/** Judges the commands that an application adds to its framework by their names. */
const byTaskName: ProgramRow["handle"] = (launch, { operands }, args) => {
  if (launch.marks.includes("destroys") || /^(?:g|generate|d|destroy|make.*|help|list)$/.test(operands[0]?.text ?? ""))
    return;
  // Rails and rake take several tasks at once.
  const tasks = operands.filter(({ text }, at) => at === 0 || text.includes(":"));
  readTaskNames(
    launch,
    tasks.map(({ text }) => text),
    args,
  );
};

/** With this setting the framework works on the database that every run of its tests clears anyway. */
function inTestEnvironment(setting: string): ProgramRow["isThrowaway"] {
  return ({ remote, setting: { assignments = [], variables, traits } }, options) => {
    const words = options.operands.map(({ text }) => text);
    // Another machine, a container and `sudo` do not inherit the environment.
    const inherited = remote === undefined && !traits.includes("privileged") ? assignments : [];
    const settings = [...inherited, ...words.filter((word) => word.includes("="))];
    const mayReachOthers =
      variables?.has("DATABASE_URL") || options.has("-e --environment") || words.some((word) => word.endsWith(":all"));
    return !mayReachOthers && settings.length > 0 && settings.every((one) => one === setting);
  };
}

export const FRAMEWORKS: ProgramTable = {
  // Tasks such as `db:drop` and `db:reset` are plain from their names.
  "rails rake gitlab-rails gitlab-rake": {
    subcommands: 1,
    isThrowaway: inTestEnvironment("RAILS_ENV=test"),
    values: "-e --environment",
    dryRun: "-T --tasks --dry-run",
    does: {
      destroys: `** db:schema:load*|db:structure:load|db:setup|db:seed:replant|db:fixtures:load,
        db:migrate version=0, *backup:restore`,
      publishes: "release",
    },
    commands: { "runner r console c": appConsole("-e"), "dbconsole db": SQL_CONSOLE, new: NEW_PROJECT },
    handle: byTaskName,
    examples: {
      destroys: [
        "rake tmp:clear db:{drop,reset,purge,schema:load,structure:load,truncate_all,migrate:reset,setup,seed:replant,fixtures:load}",
        "rake db:migrate VERSION=0",
        "{gitlab-rails,gitlab-rake} gitlab:backup:restore",
        "RAILS_ENV=test rails {db:drop:all,db:drop RAILS_ENV=staging}",
        "echo 'DROP TABLE a' | rails {dbconsole,db}",
      ],
      unbounded: ["rails {runner,r} Invoice.destroy_all", "echo Invoice.delete_all | rails {console,c}"],
      discards_work: ["rails new . --force"],
      publishes: ["rake release"],
      harmless: [
        "rails db:test:prepare",
        "RAILS_ENV=test rails db:reset",
        "rails destroy model Draft",
        "rails runner 'Invoice.where(draft: true).delete_all'",
      ],
    },
  },
  "manage.py django-admin django": {
    subcommands: 1,
    does: { destroys: "flush, migrate * zero" },
    commands: {
      "shell shell_plus": appConsole("-c --command", "python"),
      dbshell: SQL_CONSOLE,
      sqlflush: PRINTS_TRUNCATE,
    },
    handle: byTaskName,
    examples: {
      destroys: [
        "python manage.py {flush,reset_db,reset_schema}",
        "python manage.py sqlflush | psql shop",
        "{django-admin,django} migrate shop zero",
        "python manage.py dbshell -- -c 'DROP TABLE a'",
      ],
      unbounded: ["python manage.py {shell,shell_plus} -c 'Invoice.objects.all().delete()'"],
      harmless: ["python manage.py shell -c 'print(Invoice.objects.count())'"],
    },
  },
  flask: {
    subcommands: 1,
    values: "-A --app",
    does: { destroys: "db downgrade base" },
    commands: { shell: appConsole("", "python") },
    handle: byTaskName,
    examples: { destroys: ["flask db downgrade base", "flask drop-db", "echo 'db.drop_all()' | flask shell"] },
  },
  // Commands such as `migrate:fresh` and `db:wipe` are plain from their names.
  artisan: {
    subcommands: 1,
    dryRun: "--pretend",
    does: {
      destroys: "migrate:refresh|horizon:clear|scout:flush",
    },
    commands: { tinker: appConsole("--execute") },
    handle: byTaskName,
    examples: {
      destroys: [
        "php artisan {migrate:fresh,migrate:reset,migrate:refresh,db:wipe,queue:clear,queue:flush,horizon:clear,scout:flush}",
        "php artisan tinker --execute 'Invoice::truncate()'",
      ],
      harmless: ["php artisan cache:clear", "php artisan make:migration drop_old_table"],
    },
  },
  // Symfony takes any unambiguous start of each section of a command, as in `d:f:l`.
  "console doctrine": {
    subcommands: 1,
    dryRun: "--dry-run --dump-sql",
    does: {
      destroys: `d*:d*:d*|d*:s*:d*, d*:f*:l*|h*:f*:l* !--append, d*:m*:m* first|0, d*:s*:u* --force`,
    },
    handle(launch, options, args) {
      readEmbeddedSql(launch, args);
      // In a Ruby project, `bin/console` is a prompt.
      if (launch.stdin) readAppCode(launch, launch.stdin);
      else byTaskName?.(launch, options, args);
    },
    examples: {
      unbounded: ["echo Invoice.delete_all | bin/console"],
      destroys: [
        "bin/console doctrine:schema:update --force",
        "bin/console {doctrine:database:drop,d:d:d,d:s:d}",
        "doctrine orm:schema-tool:drop",
        "php bin/console {doctrine,hautelook}:fixtures:load",
        "bin/console d:m:m {first,0}",
      ],
      harmless: ["bin/console doctrine:fixtures:load --append", "bin/console doctrine:migrations:migrate"],
    },
  },
  magento: {
    subcommands: 1,
    does: { destroys: "setup:uninstall|setup:rollback, setup:install --cleanup-database" },
    handle: byTaskName,
    examples: { destroys: ["php bin/magento setup:{uninstall,rollback,install --cleanup-database}"] },
  },
  "yii craft": {
    subcommands: 1,
    does: { destroys: "migrate/fresh|db/drop*|db/restore, migrate/down all" },
    examples: { destroys: ["php {yii,craft} {migrate/fresh,db/drop-all-tables,db/restore,migrate/down all}"] },
  },
  "wp drush": {
    subcommands: 2,
    does: { destroys: "db reset|drop|clean|import, site empty|delete, sql-drop|sql:drop|site:install|si" },
    commands: { "eval php:eval": appConsole("") },
    handle: (launch, _, args) => readEmbeddedSql(launch, args),
    examples: {
      destroys: [
        "wp db {reset,drop,clean,import}",
        "wp site {empty,delete}",
        "drush {sql-drop,sql:drop,site:install,si}",
        `drush {eval,php:eval} '$db->query("DROP TABLE a")'`,
      ],
    },
  },
  mix: {
    subcommands: 1,
    isThrowaway: inTestEnvironment("MIX_ENV=test"),
    dryRun: "--dry-run",
    does: { publishes: "hex.publish", destroys: "** ecto.drop*|ecto.reset*|ash.reset, ecto.rollback --all" },
    commands: { "run eval": appConsole("-e --eval") },
    handle: byTaskName,
    examples: {
      publishes: ["mix hex.publish"],
      harmless: ["MIX_ENV=test mix ecto.reset"],
      destroys: ["mix {do compile + ecto.drop,ecto.reset,ash.reset,event_store.drop}", "mix ecto.rollback --all"],
      unbounded: ["mix {run -e,eval} 'Shop.Repo.delete_all(Shop.Invoice)'"],
    },
  },
  "ddev lando": {
    subcommands: 1,
    does: { destroys: "delete|destroy|import-db|db-import, stop --remove-data, snapshot restore" },
    handle(launch, _, args) {
      launch.passedOn = args;
    },
    examples: {
      destroys: [
        "ddev {delete,import-db,stop --remove-data,snapshot restore}",
        "lando {destroy,db-import,artisan db:wipe}",
      ],
      harmless: ["ddev restart"],
    },
  },
};
