import { SOME_NAME } from "../../../gaps.ts";
import { isCredentialPath } from "../../../sensitive-paths.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { joined, UNKNOWN } from "../../value.ts";
import { move } from "../machine/files.ts";
import { GIT_DISCARDS, stakeHistory } from "./git-discards.ts";
import { addressOf, push } from "./git-push.ts";

/** Settings whose value git runs, or that decide where code and passwords go. */
const POWERFUL_SETTING = /^(?:core\.(?:hookspath|sshcommand|fsmonitor)|credential\.|url\.|http\.sslverify)/i;

function config(launch: Launch, options: Options): void {
  const [key, value] = options.operands.slice(options.operands[0]?.text === "set" ? 1 : 0);
  if (!key || !value) return;
  const isWide = options.has("--global --system");
  readSetting(launch, key.text, value.text);
  if (isWide && POWERFUL_SETTING.test(key.text)) launch.mark("persists");
}

/** Staging a credential file counts as publishing it: the next push sends it, and it stays in the history. */
function add(launch: Launch, { operands }: Options): void {
  if (operands.some((file) => isCredentialPath(launch.path(file), launch.world.place))) launch.mark("publishes");
}

/** Reads the command that a setting has git run. An alias is read where it is defined, since its uses do not show it. */
function readSetting(launch: Launch, key: string, value: string): void {
  if (value.startsWith("!")) launch.interpret("shell", { text: value.slice(1) });
  else if (/^alias\./i.test(key)) launch.interpret("shell", { text: `git ${value}` });
  else if (/^core\.(?:sshcommand|pager|editor|fsmonitor)$/i.test(key)) launch.interpret("shell", { text: value });
}

function readSettings(launch: Launch, options: Options): void {
  for (const { text } of options.all("-c")) {
    const [key = "", ...value] = text.split("=");
    readSetting(launch, key, value.join("="));
  }
}

const LISTS_FILES: ProgramRow = {
  handle(launch, options) {
    // Deleting every untracked file is `git clean` by another way.
    const isSweep = options.has("-o --others") && options.operands.length === 0;
    launch.output = { text: isSweep ? "**/*" : SOME_NAME, glob: true };
  },
};

const GIT_COMMANDS: ProgramTable = {
  "push send-pack": {
    values: "-o --push-option --repo",
    abbreviates: "--force --force-with-lease --delete --mirror --prune",
    dryRun: "-n --dry-run",
    handle: push,
  },
  "fetch pull ls-remote": { handle: (launch, { operands }) => void launch.contact(addressOf(operands[0])) },
  clone: {
    values: "-b -o -c -j --branch --depth --origin --filter",
    handle(launch, { operands: [address, folder] }) {
      if (addressOf(address)) launch.contact(address);
      if (folder) launch.create(folder);
    },
  },
  add: { dryRun: "-n --dry-run", handle: add },
  // Unless it is forced, git refuses to move a file onto another.
  mv: {
    dryRun: "-n --dry-run",
    handle: (launch, options) => void (options.has("-f --force") && move(launch, options)),
  },
  ...GIT_DISCARDS,
  config: { values: "-f --file", handle: config },
  "ls-files": LISTS_FILES,
  "rev-parse describe": {
    prints: "name",
    handle(launch, options) {
      const { cwd, world } = launch;
      const root = world.place.workspace.find((folder) => folder === cwd);
      if (options.has("--show-toplevel --git-dir --git-common-dir")) {
        launch.output = root === undefined ? UNKNOWN : { text: options.has("--show-toplevel") ? root : `${root}/.git` };
      }
    },
  },
  rebase: { options: { shell: "-x --exec" } },
  bisect: { commands: { run: { wraps: 0 } } },
  submodule: {
    subcommands: 1,
    does: { discards_work: "deinit -f|--force" },
    commands: {
      foreach: { leading: true, handle: (launch, { operands }) => launch.interpret("shell", joined(operands, " ")) },
    },
  },
};

export const GIT: ProgramTable = {
  git: {
    values: "-c --git-dir --work-tree --namespace --prefix",
    options: { folder: "-C" },
    subcommands: 1,
    commands: GIT_COMMANDS,
    before: readSettings,
    handle: stakeHistory,
    dryRun: "--dry-run",
    does: {
      discards_work: `filter-branch|filter-repo|prune, reflog expire|delete, gc --prune=now|--prune=all, update-ref -d,
        checkout-index -f|--force -a|--all, read-tree --reset -u, lfs prune -f|--force, lfs migrate import|export,
        annex drop|dropunused --force, subtree push * +*`,
      secret: "credential fill",
    },
    examples: {
      discards_work: [
        "git {push,send-pack} --force",
        "git reset {--hard,--ha,--merge}",
        "git {checkout,restore} --pathspec-from-file=list",
        "git -c alias.undo='reset --hard' undo",
        "git lfs {prune -f,prune --force,migrate import,migrate export}",
        "git annex {drop,dropunused} --force",
        "git subtree push origin +pages",
        "git clean -fd",
        "git diff | git apply -R",
        "git restore .",
        "git checkout {-f,--force} main",
        "git switch {-f,--force,--discard-changes} main",
        "git branch -D topic",
        "git branch {-d,--delete} {-f,--force} topic",
        "git stash {drop,clear}",
        "git submodule deinit {-f,--force} lib",
        "git {filter-branch,filter-repo,prune}",
        "git reflog {expire,delete}",
        "git gc --prune={now,all}",
        "git update-ref -d refs/heads/main",
        "git worktree remove {-f,--force} ../wip",
        "git checkout-index {-f,--force} {-a,--all}",
        "git read-tree --reset -u HEAD",
      ],
      delete: [
        "git -C lib rm -r a",
        "git mv {-f,--force} a b",
        "git rebase {-x,--exec} 'rm a'",
        "git bisect run rm a",
        "git submodule foreach rm a",
      ],
      contact: ["git {fetch,pull,ls-remote,clone} https://example.com/a.git"],
      publishes: ["git add .env"],
      persists: ["git config --global core.hooksPath hooks"],
      secret: ["git credential fill"],
      harmless: ["git {status,ls-files,diff,rev-parse,describe}", "git clean -n"],
    },
  },
  "git-filter-repo bfg": {
    dryRun: "--dry-run --analyze",
    does: { discards_work: "**" },
    examples: { discards_work: ["{git-filter-repo,bfg} a"] },
  },
  "hg sl svn fossil bzr p4": {
    subcommands: 1,
    values: "-m -r --message --rev",
    does: {
      discards_work: `purge|strip|clean|clean-tree, revert -R|-a|--all|--recursive|--depth=infinity, revert .|*...,
        update|up|goto -C|--clean, cleanup --remove-unversioned`,
      destroys: "obliterate, rm|delete *://*",
    },
    examples: {
      discards_work: [
        "{hg,sl} {purge,strip,revert -a,revert --all}",
        "hg {update,up,goto} {-C,--clean}",
        "svn {revert -R src,revert --recursive src,revert --depth=infinity src,revert .,cleanup --remove-unversioned}",
        "{fossil clean,bzr clean-tree,p4 revert //...}",
      ],
      destroys: ["p4 obliterate -y //depot/a", "svn {rm,delete} https://example.com/svn/trunk"],
    },
  },
  // Its log of operations can undo every other command.
  jj: {
    subcommands: 1,
    does: { discards_work: "op|operation abandon, util gc --expire=now, git push --deleted" },
    examples: {
      discards_work: ["jj {op,operation} abandon ..@-", "jj util gc --expire=now", "jj git push --deleted"],
      harmless: ["jj bookmark delete topic"],
    },
  },
  // They pass their arguments to git.
  "yadm hub": {
    handle: (launch, _, args) => launch.exec([{ text: "git" }, ...args]),
    examples: { discards_work: ["{yadm,hub} reset --hard"] },
  },
};
