import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import { applyRow, type ProgramRow, type ProgramTable, rowOf } from "../../row.ts";
import { readTaskNames } from "../../tasks/run.ts";
import { runScripts } from "../../tasks/scripts.ts";
import type { ShellValue } from "../../value.ts";
import { INTERPRETERS } from "./interpreters.ts";
import { MIGRATIONS } from "./migrations.ts";
import { FROM_ADDRESS, manager, RUNS_PACKAGE } from "./packages.ts";

const REGISTRY = "registry.npmjs.org";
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
const OWN_COMMANDS =
  /^(?:install|i|add|rm|remove|link|ln|unlink|env|patch|test|ls|npm|init|set|watch|format|copy|why|info|view|update|up|upgrade|list|outdated|create|config|cache|store|pm|global|help)$/;

function runScript(launch: Launch, options: Options, words: readonly ShellValue[]): void {
  const isInWorkspace = options.operands[0]?.text === "workspace";
  const operands = options.operands.slice(isInWorkspace ? 2 : 0);
  const isNamed = /^run(?:-script)?$/.test(operands[0]?.text ?? "");
  const [name, ...afterName] = operands.slice(isNamed ? 1 : 0);
  const rest = name ? words.slice(words.indexOf(name)) : [];
  // npm keeps the options before `--` for itself. The others hand all that follows the name to the script.
  const isNpm = launch.program?.startsWith("npm") === true;
  const args = isNpm ? afterName : rest.slice(1).filter(({ text }) => text !== "--");
  const command = name?.text ?? (launch.program === "yarn" ? "install" : undefined);
  if (command === undefined) return;
  const stages = isNamed ? undefined : LIFE_CYCLE.get(command);
  const member = isInWorkspace
    ? options.operands[1]
    : options.value(isNpm ? "--workspace -w" : "--workspace --filter -F");
  const run = (): boolean => runScripts(launch, "package.json", stages ?? [command], stages ? [] : args);
  let isScript = false;
  if (member) isScript = inMember(launch, member.text, run);
  else if (options.has("-r --recursive --workspaces")) readTaskNames(launch, [command], args);
  else isScript = run();
  // Without a script of that name these run an installed program, as in `yarn prisma migrate reset`.
  if (!isNpm && !isScript && rest.length > 1 && !OWN_COMMANDS.test(command) && !command.includes(":")) {
    launch.exec(rest);
  } else if (name && !isScript && rowOf(MIGRATIONS, command)) {
    // A script that cannot be seen but has a tool's name, as in `npm run knex -- …`, is taken to start that tool.
    launch.exec([name, ...args]);
  }
}

/** Looks for a package of a monorepo in the usual folders, and runs its script there. */
function inMember(launch: Launch, member: string, run: () => boolean): boolean {
  const { cwd } = launch;
  const name = member.replace(/^@[^/]+\//, "");
  const isFound = [name, `packages/${name}`, `apps/${name}`].some((text) => {
    launch.cwd = cwd;
    launch.enter({ text });
    return run();
  });
  launch.cwd = cwd;
  return isFound;
}

/** `npm create vite` runs the package `create-vite`. */
function runInitializer(launch: Launch, _: Options, args: readonly ShellValue[]): void {
  const [name, ...rest] = args.slice(args.findIndex(({ text }) => !text.startsWith("-")));
  if (!name || name.text.startsWith("-")) return;
  launch.contact({ text: REGISTRY }, ["package_manager"]);
  const text = `create-${/[\w-]+/.exec(name.text)?.[0] ?? "app"}`;
  launch.exec([{ text }, ...rest.filter((arg) => arg.text !== "--")]);
}

const NPM = manager(
  REGISTRY,
  {
    // Not `dryRun`, since `npm run` runs its script all the same.
    harmless: "--dry-run",
    fetches: "install|i|ci|add|update|up|upgrade|view|info|outdated|audit",
    publishes: "publish|deprecate, npm publish, dist-tag add|rm",
    destroys: "unpublish",
    downloaded: FROM_ADDRESS,
    changes_access: "owner add|rm, access set|grant|revoke|public|restricted, token create|revoke",
    changes_system: "config set registry|strict-ssl",
    controls_guard: "uninstall|remove|rm|un|unlink ** autospec-guard, global remove autospec-guard",
  },
  {
    dryRun: undefined,
    values: "-F --workspace --filter --registry --tag --otp",
    options: { folder: "--prefix --cwd -C --dir" },
    commands: { "exec x dlx": RUNS_PACKAGE, "create init": { handle: runInitializer } },
    handle: runScript,
    examples: {
      contact: ["npm {install,i,ci,add,update,up,upgrade,view,info,outdated,audit}", "npm {create,init} vite"],
      publishes: ["npm {publish,deprecate}", "yarn npm publish", "npm dist-tag {add,rm} app@1 latest"],
      destroys: [
        "npm unpublish app@1",
        "npm run db:reset --dry-run",
        "npm run typeorm -- schema:drop",
        "pnpm db:push --force",
        "pnpm --filter api db:reset",
        "pnpm {exec,x,dlx} dropdb app",
      ],
      downloaded: ["npm {install,i,add} https://example.com/a.{tar.gz,tgz,zip}"],
      changes_access: [
        "npm owner {add,rm}",
        "npm access {set,grant,revoke,public,restricted}",
        "npm token {create,revoke}",
      ],
      harmless: ["npm publish --dry-run"],
      changes_system: ["npm config set {registry,strict-ssl} a"],
      controls_guard: ["npm {uninstall,remove,rm,un,unlink} autospec-guard", "yarn global remove autospec-guard"],
      delete: ["npm {--prefix,--cwd,-C,--dir} lib exec rm a", "npm exec {-c,--call} 'rm a'"],
    },
  },
);

/** Bun is a runtime, a test runner and a bundler too. */
const BUN: ProgramRow = {
  ...NPM,
  handle(launch, options, args) {
    const rest = args[0]?.text === "run" ? args.slice(1) : args;
    const node = rowOf(INTERPRETERS, "node");
    const runsCode = rest[0] ? /^(?:-[ep]?|--eval|--print)$|\.[cm]?[jt]sx?$/.test(rest[0].text) : launch.stdin;
    if (node && runsCode) applyRow(node, launch, rest);
    else if (!/^(?:test|build)$/.test(options.operands[0]?.text ?? "")) runScript(launch, options, args);
  },
};

export const NODE_PACKAGES: ProgramTable = {
  npm: { ...NPM, values: `${NPM.values} -w` },
  "pnpm yarn": NPM,
  bun: { ...BUN, examples: { ...NPM.examples, dynamic: ['bun -e "$CODE"'] } },
  "npx bunx pnpx uvx": {
    ...RUNS_PACKAGE,
    traits: ["package_manager"],
    examples: { delete: ["{npx,bunx,pnpx,uvx} rimraf@5 a", "npx {-c,--call} 'rm a'"] },
  },
};
