import { SOME_NAME } from "../../../gaps.ts";
import { workspaceOf } from "../../../places.ts";
import type { Launch } from "../../launch.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import type { ShellValue } from "../../value.ts";

/** Scaffolders and build tools, which clear the folder that they are about to fill. */

/**
 * With one of the `overwrites` options, any file in the folder may go. The folder is the value of `folderOptions`, or
 * the operand at `position`.
 */
function scaffolder(overwrites: string, position: number, folderOptions = ""): ProgramRow {
  return {
    values: `-t --template ${folderOptions}`,
    dryRun: "--dry-run --pretend",
    handle(launch, options) {
      const folder = options.value(folderOptions) ?? options.operands[position];
      const keepsFiles = /^(?:ignore|no)$/.test(options.value("--overwrite")?.text ?? "");
      if (folder && options.has(overwrites) && !keepsFiles) launch.overwriteAll(folder);
    },
  };
}

/** The row of a subcommand such as `new` or `create`, which takes the folder first. */
export const NEW_PROJECT = scaffolder("-f --force --overwrite", 0);

/** A folder inside the project that a build names as its output holds nothing else, so clearing it loses nothing. */
function clearOutput(launch: Launch, folder: ShellValue): void {
  const { real } = launch.path(folder);
  const root = real === undefined ? undefined : workspaceOf(real, launch.world);
  if (root === undefined || root === real) launch.empty(folder);
}

/** It clears the folder that `outputOptions` name: always, or with one of the `clears` options. */
function builder(outputOptions: string, clears?: string): ProgramRow {
  return {
    values: outputOptions,
    handle(launch, options) {
      const folder = options.value(outputOptions);
      if (!folder) return;
      if (clears === undefined || options.has(clears)) clearOutput(launch, folder);
      else launch.create({ text: `${folder.text}/${SOME_NAME}` });
    },
  };
}

export const GENERATORS: ProgramTable = {
  "create-*": {
    ...NEW_PROJECT,
    examples: {
      discards_work: ["npx create-vue {-f,--force,--overwrite} .", "npm {create,init} vite@latest . -- --overwrite"],
      harmless: ["npm create vite@latest .", "npm create vite . -- --overwrite=ignore"],
    },
  },
  "degit tiged giget": {
    ...scaffolder("-f --force --force-clean", 1),
    examples: { discards_work: ["{degit,tiged,giget} acme/starter . {-f,--force,--force-clean}"] },
  },
  copier: {
    ...scaffolder("-f -w --force --overwrite", 2),
    examples: { discards_work: ["copier copy {-f,-w,--force,--overwrite} gh:acme/starter ."] },
  },
  "vite tsup webpack rspack": {
    ...builder("-d -o --outDir --out-dir --output-path", "--emptyOutDir --clean --output-clean"),
    examples: {
      delete: [
        "vite build --outDir /srv/www --emptyOutDir",
        "tsup {-d,--out-dir} . --clean",
        "{webpack,rspack} {-o,--output-path} /srv/www --output-clean",
      ],
      harmless: ["vite build --outDir api/static --emptyOutDir", "vite -d hmr"],
    },
  },
  hugo: {
    ...builder("-d --destination", "--cleanDestinationDir"),
    subcommands: 1,
    does: { changes_infrastructure: "deploy !--dryRun" },
    commands: { new: scaffolder("-f --force", 1) },
    examples: {
      discards_work: ["hugo new site . --force"],
      delete: ["hugo {-d,--destination} /srv/www --cleanDestinationDir"],
      changes_infrastructure: ["hugo deploy"],
      harmless: ["hugo deploy --dryRun"],
    },
  },
  "jekyll mkdocs docusaurus storybook typedoc ng": {
    ...builder("-d -o --destination --site-dir --out --out-dir --output-dir --output-path"),
    subcommands: 1,
    does: { changes_infrastructure: "deploy|gh-deploy" },
    commands: { "g generate add update": {}, new: NEW_PROJECT },
    examples: {
      discards_work: ["jekyll new . --force"],
      delete: [
        "{jekyll,mkdocs,storybook} build {-d,-o,--destination,--site-dir,--output-dir} /srv/www",
        "{docusaurus,typedoc,ng} build {--out,--out-dir,--output-path} .",
      ],
      changes_infrastructure: ["docusaurus deploy", "mkdocs gh-deploy"],
      harmless: ["ng {g,generate,add,update} -d /srv/a"],
    },
  },
  "venv virtualenv": {
    values: "-p --python --prompt",
    handle(launch, options) {
      for (const folder of options.operands) {
        if (options.has("--clear")) clearOutput(launch, folder);
        else launch.create(folder);
      }
    },
    examples: { delete: ["python -m {venv,virtualenv} --clear ."], harmless: ["python -m venv --clear env"] },
  },
  pytest: {
    ...builder("--basetemp"),
    examples: { delete: ["pytest --basetemp ~/work"], harmless: ["pytest --basetemp /tmp/run", "pytest -k delete"] },
  },
  // What these purge, wipe or erase, they made themselves.
  "bazel bazelisk buck2 meson cmake ninja stack cabal conan vcpkg coverage ccache sccache watchman pre-commit": {
    subcommands: 1,
    examples: {
      harmless: [
        "{bazel,bazelisk,buck2} clean --expunge",
        "{meson,cmake,ninja} --wipe build",
        "{stack,cabal,conan,vcpkg,coverage,ccache,sccache,watchman,pre-commit} purge",
      ],
      destroys: ["stack exec dropdb shop"],
    },
  },
};
