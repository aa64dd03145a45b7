import { subcommandsOf } from "../../guesses/verbs.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramTable } from "../../row.ts";
import { type RecipeDialect, Recipes } from "../../tasks/recipes.ts";
import { readTaskNames, runTasks } from "../../tasks/run.ts";
import { runScripts } from "../../tasks/scripts.ts";

const USUAL_FILES = { make: ["GNUmakefile", "makefile", "Makefile"], just: ["justfile", "Justfile", ".justfile"] };

function runRecipes(launch: Launch, options: Options, dialect: RecipeDialect): void {
  const named = options.all("-f --file --makefile --justfile").map(({ text }) => text);
  const words = options.operands.map(({ text }) => text);
  for (const files of named.length > 0 ? named.map((name) => [name]) : [USUAL_FILES[dialect]]) {
    if (files[0] === "-" && launch.stdin?.downloaded) launch.mark("downloaded");
    runTasks(launch, {
      files,
      searchesUp: dialect === "just" && named.length === 0,
      words,
      includesOf: (text) =>
        [...text.matchAll(/^(?:-?include|import\??) +(.+)/gm)].flatMap(
          ([, names = ""]) => names.match(/[^\s"']+/g) ?? [],
        ),
      commandsIn: (texts, spend) => new Recipes(dialect, texts, spend).commandsFor(words),
    });
  }
}

export const TASKS: ProgramTable = {
  "make gmake": {
    values: "-f --file --makefile",
    options: { folder: "-C --directory" },
    dryRun: "-n --dry-run --just-print",
    handle: (launch, options) => runRecipes(launch, options, "make"),
    examples: {
      delete: ["echo 'clean: ; rm a' > lib/Makefile; make {-C,--directory} lib clean"],
      destroys: ["{make,gmake} db-reset"],
    },
  },
  just: {
    leading: true,
    values: "-f --justfile",
    dryRun: "-n -l -s --dry-run --list --show",
    handle: (launch, options) => runRecipes(launch, options, "just"),
    examples: { destroys: ["just db-reset"], harmless: ["just --show db-reset"] },
  },
  "npm-run-all run-s run-p": {
    handle(launch, { operands }) {
      for (const { text } of operands) runScripts(launch, "package.json", [text], []);
    },
    examples: { destroys: ["{npm-run-all,run-s,run-p} build db:drop"] },
  },
  // The guard does not read these runners' files.
  "turbo nx moon poe invoke inv mage gulp grunt": {
    subcommands: 1,
    dryRun: "--dry --dry-run --list",
    handle(launch, { operands }, args) {
      const forTask = args.slice(args.findIndex(({ text }) => text === "--") + 1);
      const names = operands.map(({ text }) => text);
      // After `--` come the task's arguments, which may be its subcommands.
      if (forTask.length < args.length) names.push(subcommandsOf(forTask).join(" "));
      readTaskNames(launch, names, operands);
    },
    examples: {
      destroys: [
        "{turbo,nx,moon} run db:reset",
        "{poe,invoke,inv,mage,gulp,grunt} drop-db",
        "nx exec -- dropdb shop",
        "nx run api:orm -- migrate reset",
      ],
      harmless: ["turbo run build test:db:reset", "nx reset"],
    },
  },
};
