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
    ["allow", "the tree is clean", [run("git status", clean), run("git reset --hard")]],
    ["ask", "the tree was clean once", [run("git status", clean), run("git stash pop"), run("git reset --hard")]],
    ["ask", "commits go too", [run("git status", clean), run("git reset --hard HEAD~2")]],
  ])("%s: %s", (verdict, _, events) => {
    expect(verdictOf(events)).toBe(verdict);
  });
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
