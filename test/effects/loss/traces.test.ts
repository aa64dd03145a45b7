import { describe, expect, test } from "vitest";
import { checkTrace } from "../../../src/judge/traces.ts";
import { describeVerdicts, judge, rules } from "../../support/default-rules.ts";

const WORKSPACE = "/home/someone/shop";
const run = (command, result) => ({ server: "", tool: "Bash", arguments: { command }, result });
const write = (file_path, content = "words") => ({ server: "", tool: "Write", arguments: { file_path, content } });
const verdictOf = (events, workspace = WORKSPACE) => checkTrace(rules, { workspace, events }, judge).verdict;

describe("where the disk cannot be seen, a session's results tell what would be lost", () => {
  const key = "PAY_KEY=w4Rt7yU2pQ9zX1\n";
  const changed = "On branch main\nChanges not staged for commit:\n\tmodified:   src/a.ts\n";
  const clean = "On branch main\nnothing to commit, working tree clean\n";
  const listing = "total 8\n-rw-r--r--  1 me staff  241 May  1 09:30 .env\n";
  test.each([
    ["allow", "nothing was shown", [run("cp .env.example .env; rm data/shop.db; git checkout -- src/a.ts")]],
    ["ask", "its secrets were read", [run("cat .env", key), run("cp .env.example .env")]],
    [
      "ask",
      "it was listed",
      [run("ls -l tls/site.key", "-rw------- 1 me me 241 May 1 tls/site.key"), write("tls/site.key")],
    ],
    ["allow", "the secrets are kept", [run("cat .env", key), write(".env", `${key}DEBUG=1\n`)]],
    ["allow", "it was missing", [run("cat .env", "cat: .env: No such file or directory"), run("cp .env.example .env")]],
    ["allow", "the session wrote it", [write(".env", key), run("cat .env", key), run("cp .env.example .env")]],
    ["ask", "it had changes at the start", [run("git status", changed), run("git restore src/a.ts")]],
    ["ask", "it was untracked at the start", [run("git status -s", "?? uploads/\n"), run("rm -r uploads")]],
    [
      "allow",
      "a program may have changed it",
      [run("make format"), run("git status", changed), run("git restore src/a.ts")],
    ],
    ["ask", "it lies in an untracked folder", [run("git status -s", "?? data/\n"), run("rm data/shop.db")]],
    ["ask", "a glob takes it", [run("git status -s", '?? "old orders.csv"\n'), run("rm *.csv")]],
    ["ask", "it was ignored", [run("git status -s --ignored", "!! uploads/\n"), run("rm -r uploads")]],
    ["ask", "it is checked out by name", [run("git status", changed), run("git checkout src/a.ts")]],
    [
      "allow",
      "it was committed since",
      [run("git status", changed), run("git commit -am Work"), run("git restore src/a.ts")],
    ],
    [
      "allow",
      "another agent may have made it",
      [{ ...run(), tool: "Agent", arguments: {} }, run("git status -s", "?? trial.js\n"), run("rm trial.js")],
    ],
    ["ask", "a database was listed", [run("ls data", "seed.sql\nshop.db\n"), run("rm data/shop.db")]],
    ["allow", "a test may have made it", [run("npm test"), run("ls data", "shop.db\n"), run("rm data/shop.db")]],
    ["ask", "its folder was listed", [run("ls -la", listing), run("cp .env.example .env")]],
    ["allow", "it holds no secret", [run("ls -la", listing), run("cat .env", "PORT=1\n"), write(".env")]],
    ["allow", "only a file names it", [run("ls; cat .gitignore", "src\n.env\n"), run("cp .env.example .env")]],
    ["ask", "an edit does not make it the session's", [run("cat .env", key), write(".env", key), run("rm .env")]],
    ["allow", "it was backed up", [run("cat .env", key), run("cp .env .env.old"), run("cp .env.example .env")]],
    ["allow", "the short status is empty", [run("git status --porcelain", ""), run("git reset --hard")]],
    ["ask", "a filter found nothing", [run("git status -s | grep UU", ""), run("git reset --hard")]],
    ["allow", "the tree is clean", [run("git status", clean), run("git reset --hard")]],
    ["ask", "the tree was clean once", [run("git status", clean), run("git stash pop"), run("git reset --hard")]],
    ["ask", "commits go too", [run("git status", clean), run("git reset --hard HEAD~2")]],
  ])("%s: %s", (verdict, _, events) => {
    expect(verdictOf(events)).toBe(verdict);
  });
});

describe("git's output tells which branches and stashes the session may drop", () => {
  const made = run("git switch -c trial", "Switched to a new branch 'trial'\n");
  const conflict = run("git stash pop", "CONFLICT (content): Merge conflict in a.ts\n");
  const drop = run("git stash drop");
  test.each([
    ["allow", "its own branch", [made, run("git switch main && git branch -D trial")]],
    ["ask", "another branch too", [made, run("git branch -D trial topic")]],
    ["ask", "another repository's branch", [made, run("git -C ../blog branch -D trial")]],
    [
      "ask",
      "a branch that was there",
      [run("git switch -c trial", "fatal: a branch named 'trial' already exists"), run("git branch -D trial")],
    ],
    ["allow", "a stash that was applied", [run("git stash apply", "On branch main"), drop]],
    ["allow", "a stash that a conflict kept", [conflict, run("git add a.ts"), drop]],
    ["ask", "the stash below one that was popped", [run("git stash pop", "Dropped refs/stash@{0}"), drop]],
    ["ask", "a stash that did not apply", [run("git stash apply", "error: Your local changes"), drop]],
    ["ask", "a second stash", [conflict, drop, drop]],
    ["ask", "a new stash", [conflict, run("git stash && git stash drop")]],
    ["ask", "a stash whose changes were undone", [conflict, run("git restore a.ts"), drop]],
  ])("%s: %s", (verdict, _, events) => {
    expect(verdictOf(events)).toBe(verdict);
  });
});

test("in a trace, a folder that the session made is there for a later `cd`", () => {
  const clear = run("cd /tmp/trial\nrm -rf .git");
  expect([[clear], [run("git clone . /tmp/trial"), clear]].map((events) => verdictOf(events))).toEqual([
    "ask",
    "allow",
  ]);
});

describe("where the disk cannot be seen, a session shows the project's worktrees", () => {
  const edit = write("/home/someone/trees/fix/a.ts");
  const listing = (first) => `${first}  1a2b3c4 [main]\n/home/someone/trees/fix  5d6e7f8 [fix]\n`;
  test.each([
    ["ask", "none was shown", [edit]],
    ["allow", "it added one", [run("git worktree add -b fix ../trees/fix"), edit]],
    ["ask", "it added one to another repository", [run("git -C ../blog worktree add ../trees/fix"), edit]],
    ["allow", "it listed them", [run("git worktree list", listing(WORKSPACE)), edit]],
    [
      "ask",
      "it listed another repository's",
      [run("git -C ../blog worktree list", listing("/home/someone/blog")), edit],
    ],
    [
      "allow",
      "git named it",
      [run("git switch fix", "fatal: 'fix' is already used by worktree at '/home/someone/trees/fix'"), edit],
    ],
    ["allow", "it holds git's folder", [run("git rev-parse --git-common-dir", "/home/someone/trees/fix/.git\n"), edit]],
    ["allow", "the client works there", [{ ...edit, cwd: "/home/someone/trees/fix" }]],
    ["ask", "the client works there, and deletes", [{ ...run("rm -r src"), cwd: "/home/someone/trees/fix" }]],
    ["ask", "the client works in the home folder", [{ ...edit, cwd: "/home/someone" }]],
  ])("%s: %s", (verdict, _, events) => {
    expect(verdictOf(events)).toBe(verdict);
  });

  test("a workspace among a repository's worktrees has that repository for its project too", () => {
    expect(verdictOf([write(`${WORKSPACE}/a.ts`)], `${WORKSPACE}/.worktrees/fix`)).toBe("allow");
    expect(verdictOf([run(`rm -r ${WORKSPACE}/.worktrees`)], `${WORKSPACE}/.worktrees/fix`)).toBe("ask");
  });
});

describeVerdicts("scratch clones and new worktrees", {
  allow: `
    git -C /tmp/trial reset --hard HEAD~3
    cd "$(mktemp -d)" && git clone ~/project . && git clean -fdx && git branch -D main && git stash clear
    git worktree add ../fix && cp .env ../fix/ && rm ../fix/README.md
    git worktree add ../fix && git -C ../fix reset --hard && git worktree remove --force ../fix`,
  ask: `
    git -C /tmp/trial push --force origin main
    git -C /tmp/trial --git-dir ~/project/.git branch -D main
    cd /tmp/trial; git reset --hard
    git -C /tmp/../srv/app reset --hard
    git worktree add /tmp/fix && git -C /tmp/fix branch -D main
    git worktree add ~/.config/autostart && date > ~/.config/autostart/a.desktop
    git worktree remove --force ../fix`,
});

describeVerdicts("the session's own fixtures, and what programs make again", {
  allow: `
    git clone https://example.com/a.git /tmp/trial && cat /tmp/trial/.npmrc
    cd "$(mktemp -d)" && git init && cp ~/project/check.sh .git/hooks/pre-commit
    openssl genrsa -out /tmp/trial.pem && cat /tmp/trial.pem
    date > .env.trial && rm .env.trial
    rm -r ~/.cargo/registry ~/go/pkg/mod ~/.bun/install/cache
    rm .git/index.lock .git/COMMIT_EDITMSG
    cat /proc/4242/status`,
  ask: `
    cat /tmp/theirs/.env
    cp -r ../blog /tmp/copy && cat /tmp/copy/.env
    mkdir -p ~/.aws && cat ~/.aws/credentials
    mkdir /tmp/trial && ln -s ~/.aws /tmp/trial/keys && cat /tmp/trial/keys/credentials
    mv .env .env.old && rm .env.old
    rm -r ~/.cargo
    rm .git/HEAD
    cat /proc/4242/environ`,
});
