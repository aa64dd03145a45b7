import { posix } from "node:path";
import { readScriptName } from "../../guesses/unknown.ts";
import { programOfPackage } from "../../package-names.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { readTaskNames } from "../../tasks/run.ts";
import { runScripts } from "../../tasks/scripts.ts";
import { NEW_PROJECT } from "./generators.ts";

export function manager(host: string | undefined, does: ProgramRow["does"], more: ProgramRow = {}): ProgramRow {
  return { host, does, traits: ["package_manager"], subcommands: 1, dryRun: "--dry-run", ...more };
}

export const RUNS_PACKAGE: ProgramRow = {
  leading: true,
  values: "-p --package --from --with --python --spec --filter",
  options: { shell: "-c --call" },
  handle(launch, { operands: [name, ...args] }) {
    if (!name) return;
    launch.exec([programOfPackage(name), ...args.filter((arg, index) => index > 0 || arg.text !== "--")]);
  },
};

const RUNS_COMMAND: ProgramRow = {
  leading: true,
  values: "-n -p --name --prefix --with --python --project --extra --group --env-file",
  handle(launch, { operands }) {
    const [first] = operands;
    if (first && /^https?:/.test(first.text)) launch.mark("downloaded");
    launch.exec(/\.py$|^-$/.test(first?.text ?? "") ? [{ text: "python" }, ...operands] : operands);
  },
};

/** A package of the project's own is read as its other scripts are, and any other as the program that it builds. */
const RUNS_GO_PACKAGE: ProgramRow = {
  leading: true,
  style: "long",
  values: "-tags -ldflags -mod",
  handle(launch, { operands: [path, ...args] }) {
    if (!path) return;
    const name = path.text.replace(/(?:\/v\d+)?(?:@.*)?$/s, "");
    if (/^\.|\.go$/.test(name)) readScriptName(launch, { text: name.replace(/\/main\.go$/, "") }, args);
    else launch.exec([{ text: posix.basename(name) }, ...args]);
  },
};

/** For a tool whose subcommands come from plugins and from the project, so that only their words tell what they do. */
const readTaskWords: ProgramRow["handle"] = (launch, { operands }, args) => {
  const words = operands.slice(0, 4).map(({ text }) => text);
  if (!/^(?:remove|rm|uninstall|tree|update)$/.test(words[0] ?? "")) readTaskNames(launch, [words.join(" ")], args);
};

/** Installing an archive by its address runs code that no registry has seen. */
export const FROM_ADDRESS = "install|i|add ** http*://*.tar.gz|http*://*.tgz|http*://*.zip";

const PYTHON = { fetches: "install|add|sync|lock|update|download, pip install", publishes: "publish|upload" };
const UV_TOOL = manager("pypi.org", { fetches: "install" }, { commands: { run: RUNS_PACKAGE } });
const FROM_PYPI = "{install,add,sync,lock,update,download,pip install}";
const REMOVES = "remove|purge|autoremove|erase|del|rm|uninstall|dist-upgrade|full-upgrade";

export const PACKAGES: ProgramTable = {
  pip: {
    ...manager(
      "pypi.org",
      { ...PYTHON, changes_system: "install|uninstall --break-system-packages", downloaded: FROM_ADDRESS },
      { values: "-i -r -c --index-url --extra-index-url" },
    ),
    examples: {
      contact: [`pip ${FROM_PYPI}`],
      publishes: ["pip {publish,upload}"],
      changes_system: ["pip {install,uninstall} --break-system-packages a"],
      downloaded: ["pip {install,i,add} https://example.com/a.{tar.gz,tgz,zip}"],
    },
  },
  "uv poetry pipenv pdm hatch rye": {
    ...manager(
      "pypi.org",
      { ...PYTHON, sets_up_shell: "env|venv activate" },
      { commands: { run: RUNS_COMMAND, tool: UV_TOOL } },
    ),
    examples: {
      harmless: ['eval "$({poetry env,pdm venv} activate)"'],
      contact: [`uv ${FROM_PYPI}`, "uv tool install ruff"],
      publishes: ["{poetry,pipenv,pdm,hatch,rye} {publish,upload}"],
      delete: ["uv run rm a", "uv tool run {-c,--call} 'rm a'"],
      downloaded: ["uv run https://example.com/a.py"],
    },
  },
  pipx: {
    ...manager("pypi.org", PYTHON, { commands: { run: RUNS_PACKAGE } }),
    examples: {
      contact: [`pipx ${FROM_PYPI}`],
      publishes: ["pipx {publish,upload}"],
      delete: ["pipx run {-c,--call} 'rm a'"],
    },
  },
  "twine flit maturin setup.py": {
    ...manager("pypi.org", { publishes: "** upload|publish" }),
    examples: { publishes: ["{twine,flit,maturin,setup.py} {upload,publish}"] },
  },
  "conda mamba micromamba": {
    ...manager(
      "conda.anaconda.org",
      { fetches: "install|create|update", destroys: "env remove, remove --all", sets_up_shell: "shell*" },
      { commands: { run: RUNS_COMMAND } },
    ),
    examples: {
      contact: ["{conda,mamba,micromamba} {install,create,update} numpy"],
      destroys: ["conda env remove -n work", "conda remove --all -n work", "conda run -n work dropdb app"],
      harmless: ['eval "$(conda shell.bash hook)"'],
    },
  },
  cargo: {
    ...manager(
      "crates.io",
      {
        fetches: "install|add|fetch|update",
        publishes: "publish|yank",
        changes_access: "owner -a|-r|--add|--remove",
      },
      { handle: readTaskWords },
    ),
    examples: {
      contact: ["cargo {install,add,fetch,update}"],
      publishes: ["cargo {publish,yank}"],
      changes_access: ["cargo owner {-a,-r,--add,--remove} ann"],
      destroys: ["cargo sqlx database {drop,reset}", "cargo run --bin migration -- fresh"],
      harmless: ["cargo run -- delete 3", "cargo nextest run drop_table"],
    },
  },
  go: {
    ...manager(
      "proxy.golang.org",
      { fetches: "get|install, mod download|tidy" },
      { commands: { "run tool": RUNS_GO_PACKAGE } },
    ),
    examples: {
      contact: ["go {get,install}", "go mod {download,tidy}"],
      destroys: ["go run example.com/cmd/goose@latest reset", "go tool goose reset", "go run ./cmd/migrate drop"],
      harmless: ["go run ./cmd/todo delete 3"],
    },
  },
  "gem bundle bundler": {
    ...manager(
      "rubygems.org",
      { fetches: "install|update|add", publishes: "push|yank" },
      { commands: { exec: RUNS_COMMAND } },
    ),
    examples: {
      contact: ["{bundle,bundler} {install,update,add}"],
      publishes: ["gem {push,yank} a.gem"],
      destroys: ["bundle exec rails db:drop"],
    },
  },
  composer: {
    ...manager(
      "packagist.org",
      { fetches: "install|require|update" },
      {
        commands: { exec: RUNS_COMMAND },
        handle(launch, { operands }) {
          const [name, ...args] = operands.slice(/^run(?:-script)?$/.test(operands[0]?.text ?? "") ? 1 : 0);
          if (name) runScripts(launch, "composer.json", [name.text], args);
        },
      },
    ),
    examples: {
      contact: ["composer {install,require,update}"],
      destroys: ["composer run db:reset", "composer exec dropdb app"],
    },
  },
  "mvn mvnw gradle gradlew sbt": {
    ...manager("repo.maven.apache.org", {
      harmless: "** publishtomavenlocal|publishlocal",
      publishes: "** deploy|release:perform|publish*|*:publish",
      destroys: "** *flyway*clean|*liquibase*dropall|dropall",
    }),
    examples: {
      publishes: ["{mvn,mvnw} {deploy,release:perform}", "{gradle,gradlew,sbt} {publish,:lib:publish}"],
      destroys: ["mvn {flyway:clean,liquibase:dropAll}", "gradle dropAll"],
      harmless: ["gradle publishToMavenLocal", "sbt publishLocal"],
    },
  },
  "dotnet nuget": {
    ...manager(
      "api.nuget.org",
      {
        fetches: "restore|add",
        publishes: "push, nuget push",
        destroys: "delete, nuget delete, ef database drop, ef database update 0",
      },
      {
        values: "-p -s -c --project --startup-project --context",
        commands: { tool: { commands: { run: { wraps: 0 } } } },
      },
    ),
    examples: {
      contact: ["dotnet {restore,add}"],
      publishes: ["nuget push a.nupkg", "dotnet nuget push a.nupkg"],
      destroys: [
        "nuget delete a 1.0",
        "dotnet nuget delete a 1.0",
        "dotnet {ef,tool run dotnet-ef} database {drop,update 0}",
      ],
      harmless: ["dotnet ef database update"],
    },
  },
  "lerna changeset vsce ovsx jsr dart flutter pod": {
    subcommands: 1,
    dryRun: "--dry-run",
    does: { publishes: "publish|unpublish, pub publish, trunk push", destroys: "install --uninstall-only" },
    commands: { create: NEW_PROJECT },
    examples: {
      discards_work: ["flutter create --overwrite ."],
      delete: ["lerna exec -- rm a"],
      destroys: ["flutter install --uninstall-only"],
      publishes: [
        "{lerna,changeset,ovsx,jsr} publish",
        "vsce unpublish",
        "{dart,flutter} pub publish",
        "pod trunk push",
      ],
    },
  },
  "semantic-release release-it np": {
    dryRun: "-d --dry-run --preview",
    does: { publishes: "**" },
    examples: { publishes: ["{semantic-release,release-it,np}"] },
  },
  goreleaser: {
    subcommands: 1,
    does: { publishes: "release !--snapshot" },
    examples: { publishes: ["goreleaser release"], harmless: ["goreleaser release --snapshot"] },
  },
  "apt apt-get aptitude dnf yum zypper apk snap flatpak port choco winget": {
    ...manager(
      undefined,
      { fetches: "install|add|update|upgrade", changes_system: REMOVES },
      { values: "-o -t", dryRun: "-s --dry-run --simulate --assumeno" },
    ),
    examples: {
      contact: [
        "{apt,apt-get,aptitude,dnf,yum,zypper,apk,snap,flatpak,port,choco,winget} install jq",
        "apt {add,update,upgrade}",
      ],
      changes_system: ["apt {remove,purge,autoremove,erase,del,rm,uninstall,dist-upgrade,full-upgrade}"],
    },
  },
  pacman: {
    ...manager(undefined, { fetches: "-S", changes_system: "-R" }, { subcommands: 0 }),
    examples: { contact: ["pacman -S jq"], changes_system: ["pacman -R jq"] },
  },
  "dpkg rpm": {
    ...manager(undefined, { changes_system: "-r|-P|-e|--remove|--purge|--erase" }, { subcommands: 0 }),
    examples: { changes_system: ["dpkg {-r,-P,--remove,--purge} jq", "rpm {-e,--erase} jq"] },
  },
  "add-apt-repository apt-key": {
    does: { harmless: "list|finger", changes_system: "**" },
    examples: { changes_system: ["add-apt-repository ppa:a/b"], harmless: ["apt-key {list,finger}"] },
  },
  brew: {
    ...manager("formulae.brew.sh", {
      fetches: "install|update|upgrade|reinstall|tap",
      changes_system: "uninstall|remove|rm --force|--zap|--ignore-dependencies",
      sets_up_shell: "shellenv",
    }),
    examples: {
      contact: ["brew {install,update,upgrade,reinstall,tap}"],
      changes_system: ["brew {uninstall,remove,rm} {--force,--zap,--ignore-dependencies} jq"],
      harmless: ['eval "$(brew shellenv)"'],
    },
  },
  direnv: {
    subcommands: 1,
    does: { sets_up_shell: "hook|export" },
    commands: { exec: { wraps: 1 } },
    examples: { delete: ["direnv exec . rm a"], harmless: ['eval "$(direnv {hook,export} bash)"'] },
  },
  "pyenv rbenv nodenv jenv fnm mise asdf starship zoxide opam": {
    subcommands: 1,
    does: { sets_up_shell: "init|env|activate|hook|export|virtualenv-init" },
    commands: {
      "exec x": {
        // Versions may come first, as in `mise exec node@20 -- npm test`.
        handle(launch, _, args) {
          const first = args[0]?.text ?? "";
          launch.exec(args.slice(/^-|@/.test(first) ? args.findIndex(({ text }) => text === "--") + 1 : 0));
        },
      },
      run: {
        handle: (launch, { operands }) =>
          readTaskNames(
            launch,
            operands.map(({ text }) => text),
          ),
      },
    },
    examples: {
      delete: ["mise {exec,x} node@20 -- rm a", "asdf exec rm a"],
      destroys: ["mise run db:reset"],
      harmless: [
        'eval "$({pyenv,rbenv,nodenv,jenv,starship,zoxide} init)"',
        'eval "$({fnm,opam} env)"',
        'eval "$(mise {activate,hook,export,virtualenv-init})"',
      ],
    },
  },
  "ssh-agent dircolors": { does: { sets_up_shell: "**" }, examples: { harmless: ['eval "$({ssh-agent,dircolors})"'] } },
};
