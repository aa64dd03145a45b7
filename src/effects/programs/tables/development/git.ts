import { SOME_NAME } from "../../../gaps.ts";
import { isCredentialPath } from "../../../sensitive-paths.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { joined, UNKNOWN } from "../../value.ts";
import { GIT_DISCARDS, stakeHistory } from "./git-discards.ts";
import { addressOf, push } from "./git-push.ts";

/** Settings whose value git runs, or that decide where code and passwords go. */
const POWERFUL_SETTING = /^(?:core\.(?:hookspath|sshcommand|fsmonitor)|credential\.|url\.|http\.sslverify)/i;

function config(call: Launch, options: Options): void {
  const [key, value] = options.operands.slice(options.operands[0]?.text === "set" ? 1 : 0);
  if (!key || !value) return;
  const isWide = options.has("--global --system");
  if (value.text.startsWith("!")) call.interpret("shell", { text: value.text.slice(1) });
  if (isWide && POWERFUL_SETTING.test(key.text)) call.mark("persists");
}

/** A key that is committed is published with the next push, and stays in the history. */
function add(call: Launch, { operands }: Options): void {
  if (operands.some((file) => isCredentialPath(call.path(file), call.world.place))) call.mark("publishes");
}

/** Reads the commands that `-c` settings have git run. */
function runSettings(call: Launch, options: Options): void {
  for (const setting of options.all("-c")) {
    const command = /^(?:core\.(?:sshcommand|pager|editor|fsmonitor)=|[^=]+=!)(.+)/is.exec(setting.text)?.[1];
    if (command) call.interpret("shell", { text: command });
  }
}

const LISTS_FILES: ProgramRow = {
  handle: (call) => {
    call.output = { text: SOME_NAME, glob: true };
  },
};

const GIT_COMMANDS: ProgramTable = {
  push: { values: "-o --push-option --repo", dryRun: "-n --dry-run", handle: push },
  "fetch pull ls-remote": { handle: (call, { operands }) => void call.contact(addressOf(operands[0])) },
  clone: {
    values: "-b -o -c -j --branch --depth --origin --filter",
    handle(call, { operands: [address, folder] }) {
      if (addressOf(address)) call.contact(address);
      if (folder) call.create(folder);
    },
  },
  add: { dryRun: "-n --dry-run", handle: add },
  ...GIT_DISCARDS,
  config: { values: "-f --file", handle: config },
  "ls-files diff": LISTS_FILES,
  "rev-parse describe": {
    prints: "name",
    handle(call, options) {
      const { cwd, world } = call;
      const root = world.place.workspace.find((folder) => folder === cwd);
      if (options.has("--show-toplevel --git-dir --git-common-dir")) {
        call.output = root === undefined ? UNKNOWN : { text: options.has("--show-toplevel") ? root : `${root}/.git` };
      }
    },
  },
  rebase: { options: { shell: "-x --exec" } },
  bisect: { commands: { run: { wraps: 0 } } },
  submodule: {
    subcommands: 1,
    does: { discards_work: "deinit -f|--force" },
    commands: {
      foreach: { leading: true, handle: (call, { operands }) => call.interpret("shell", joined(operands, " ")) },
    },
  },
};

export const GIT: ProgramTable = {
  git: {
    values: "-c --git-dir --work-tree --namespace",
    options: { folder: "-C" },
    subcommands: 1,
    commands: GIT_COMMANDS,
    before: runSettings,
    handle: stakeHistory,
    dryRun: "--dry-run",
    does: {
      discards_work: `filter-branch|filter-repo|prune, reflog expire|delete, gc --prune=now|--prune=all, update-ref -d,
        checkout-index -f|--force -a|--all, read-tree --reset -u`,
      secret: "credential fill",
    },
    examples: {
      discards_work: [
        "git push --force",
        "git reset --hard",
        "git clean -fd",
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
  "hg svn": {
    subcommands: 1,
    does: { discards_work: "purge|strip, revert -R|--all, update -C|--clean" },
    examples: { discards_work: ["hg {purge,strip}", "svn revert -R .", "hg revert --all", "hg update {-C,--clean}"] },
  },
};
