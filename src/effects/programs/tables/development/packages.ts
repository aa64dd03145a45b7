import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import { applyRow, type ProgramRow, type ProgramTable, rowOf } from "../../row.ts";
import type { ShellValue } from "../../value.ts";
import { INTERPRETERS } from "./interpreters.ts";
import { runPackageScripts } from "./tasks.ts";

function manager(host: string | undefined, does: ProgramRow["does"], more: ProgramRow = {}): ProgramRow {
  return { host, does, traits: ["package_manager"], subcommands: 1, dryRun: "--dry-run", ...more };
}

/** Runs a package's program, whose name is the package's without scope and version. */
const RUNS_PACKAGE: ProgramRow = {
  leading: true,
  values: "-p --package --from --with --python --spec --filter",
  options: { shell: "-c --call" },
  handle(call, { operands: [name, ...args] }) {
    const text = name?.text.replace(/^@[^/]+\//, "").replace(/(?<=.)(?:@|==).*/s, "");
    if (text !== undefined) call.exec([{ text }, ...args.filter((arg, index) => index > 0 || arg.text !== "--")]);
  },
};

const RUNS_COMMAND: ProgramRow = {
  leading: true,
  values: "-n -p --name --prefix --with --python --project --extra --group --env-file",
  handle: (call, { operands }) =>
    call.exec(operands[0]?.text.endsWith(".py") ? [{ text: "python" }, ...operands] : operands),
};

const INSTALLING = ["install", "prepare"];

/** The scripts that a command runs, where that is not just the one of its own name. */
const LIFE_CYCLE: ReadonlyMap<string, readonly string[]> = new Map([
  ["install", INSTALLING],
  ["i", INSTALLING],
  ["ci", INSTALLING],
  ["t", ["test"]],
  ["pack", ["pack", "prepare"]],
]);

/** Commands of the package managers that share their name with a program. */
const OWN_COMMANDS = /^(?:install|i|add|rm|remove|link|ln|unlink|env|patch|test|ls|npm|init|set|watch|format|copy)$/;

function runScript(call: Launch, { operands }: Options, words: readonly ShellValue[]): void {
  const isNamed = /^run(?:-script)?$/.test(operands[0]?.text ?? "");
  const [name, ...args] = operands.slice(isNamed ? 1 : 0);
  const command = name?.text ?? (call.program === "yarn" ? "install" : undefined);
  if (command === undefined) return;
  const stages = isNamed ? undefined : LIFE_CYCLE.get(command);
  runPackageScripts(call, stages ?? [command], stages ? [] : args);
  // These also run an installed program by its name, as in `yarn prisma migrate reset`.
  if (name && /^(?:yarn|pnpm|bun)\b/.test(call.program ?? "") && args.length > 0 && !OWN_COMMANDS.test(command)) {
    call.exec(words.slice(words.indexOf(name)));
  }
}

/** Installing an archive by its address runs code that no registry has seen. */
const FROM_ADDRESS = "install|i|add ** http*://*.tar.gz|http*://*.tgz|http*://*.zip";

const NPM = manager(
  "registry.npmjs.org",
  {
    fetches: "install|i|ci|add|update|up|upgrade|view|info|outdated|audit|create",
    publishes: "publish|deprecate, npm publish, dist-tag add|rm",
    destroys: "unpublish",
    downloaded: FROM_ADDRESS,
    changes_access: "owner add|rm, access set|grant|revoke|public|restricted, token create|revoke",
    changes_system: "config set registry|strict-ssl",
    controls_guard: "uninstall|remove|rm|un|unlink ** autospec-guard, global remove autospec-guard",
  },
  {
    values: "-w --workspace --filter --registry --tag --otp",
    options: { folder: "--prefix --cwd -C" },
    commands: { "exec x dlx": RUNS_PACKAGE },
    handle: runScript,
  },
);

function bun(call: Launch, options: Options, args: readonly ShellValue[]): void {
  const rest = args[0]?.text === "run" ? args.slice(1) : args;
  const node = rowOf(INTERPRETERS, "node");
  if (node && /^-e$|\.[cm]?[jt]sx?$/.test(rest[0]?.text ?? "")) applyRow(node, call, rest);
  else runScript(call, options, args);
}

const PYTHON = { fetches: "install|add|sync|lock|update|download, pip|tool install", publishes: "publish|upload" };
const REMOVES = "remove|purge|autoremove|erase|del|rm|uninstall|dist-upgrade|full-upgrade";

export const PACKAGES: ProgramTable = {
  "npm pnpm yarn": NPM,
  bun: { ...NPM, handle: bun },
  "npx bunx pnpx uvx": { ...RUNS_PACKAGE, traits: ["package_manager"] },
  pip: manager(
    "pypi.org",
    { ...PYTHON, changes_system: "install|uninstall --break-system-packages", downloaded: FROM_ADDRESS },
    { values: "-i -r -c --index-url --extra-index-url" },
  ),
  "uv poetry pipenv pdm hatch rye": manager("pypi.org", PYTHON, { commands: { run: RUNS_COMMAND } }),
  pipx: manager("pypi.org", PYTHON, { commands: { run: RUNS_PACKAGE } }),
  "twine flit maturin setup.py": manager("pypi.org", { publishes: "** upload|publish" }),
  "conda mamba micromamba": manager(
    "conda.anaconda.org",
    { fetches: "install|create|update", destroys: "env remove, remove --all", sets_up_shell: "shell*" },
    { commands: { run: RUNS_COMMAND } },
  ),
  cargo: manager("crates.io", {
    fetches: "install|add|fetch|update",
    publishes: "publish|yank",
    changes_access: "owner -a|-r|--add|--remove",
  }),
  go: manager("proxy.golang.org", { fetches: "get|install, mod download|tidy" }),
  "gem bundle bundler": manager(
    "rubygems.org",
    { fetches: "install|update|add", publishes: "push|yank" },
    { commands: { exec: RUNS_COMMAND } },
  ),
  composer: manager("packagist.org", { fetches: "install|require|update" }),
  "mvn mvnw gradle gradlew sbt": manager("repo.maven.apache.org", {
    harmless: "** publishtomavenlocal|publishlocal",
    publishes: "** deploy|release:perform|publish*|*:publish",
  }),
  "dotnet nuget": manager("api.nuget.org", {
    fetches: "restore|add",
    publishes: "push, nuget push",
    destroys: "nuget delete, ef database drop",
  }),
  "lerna changeset vsce ovsx jsr dart flutter mix pod": {
    subcommands: 1,
    dryRun: "--dry-run",
    does: { publishes: "publish|unpublish|hex.publish, pub publish, trunk push", destroys: "ecto.drop|ecto.reset" },
  },
  "semantic-release release-it np": { dryRun: "-d --dry-run --preview", does: { publishes: "**" } },
  goreleaser: { subcommands: 1, does: { publishes: "release !--snapshot" } },
  "apt apt-get aptitude dnf yum zypper apk snap flatpak port choco winget": manager(
    undefined,
    { fetches: "install|add|update|upgrade", changes_system: REMOVES },
    { values: "-o -t", dryRun: "-s --dry-run --simulate --assumeno" },
  ),
  pacman: manager(undefined, { fetches: "-S", changes_system: "-R" }, { subcommands: 0 }),
  "dpkg rpm": manager(undefined, { changes_system: "-r|-P|-e|--remove|--purge|--erase" }, { subcommands: 0 }),
  "add-apt-repository apt-key": { does: { harmless: "list|finger", changes_system: "**" } },
  brew: manager("formulae.brew.sh", {
    fetches: "install|update|upgrade|reinstall|tap",
    changes_system: "uninstall|remove|rm --force|--zap|--ignore-dependencies",
    sets_up_shell: "shellenv",
  }),
  direnv: { subcommands: 1, does: { sets_up_shell: "hook|export" }, commands: { exec: { wraps: 1 } } },
  "pyenv rbenv nodenv jenv fnm mise asdf starship zoxide opam": {
    subcommands: 1,
    does: { sets_up_shell: "init|env|activate|hook|export|virtualenv-init" },
    commands: { exec: RUNS_COMMAND },
  },
  "ssh-agent dircolors": { does: { sets_up_shell: "**" } },
};
