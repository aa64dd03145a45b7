import { chmodSync, existsSync, mkdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { commandsOf } from "../../support/default-rules.ts";
import { makeProject } from "./project.ts";

function fresh() {
  const project = makeProject({ ".gitignore": ".env\nnode_modules\n", "src/a.ts": "one\n", "src/b.ts": "two\n" });
  onTestFinished(project.remove);
  return project;
}

/** Lists the commands that do not get `verdict`, so that a failure names them. */
function expectAll(next, verdict, block) {
  expect(commandsOf(block).filter((command) => next(command).verdict !== verdict)).toEqual([]);
}

test("on a clean tree, discarding loses nothing", async () => {
  const project = fresh();
  project.write({ "node_modules/x/index.js": "1", "src/a.ts": "one\n" });
  const next = await project.session();
  expectAll(
    next,
    "allow",
    `git reset --hard
     git fetch && git reset --hard HEAD
     git checkout -- .
     git restore src
     git switch -f main
     git reset --hard && git clean -fd
     git clean -fdx`,
  );
  expectAll(
    next,
    "ask",
    `git stash pop && git reset --hard
     git reset HEAD~1; git checkout -- .
     git checkout topic && git reset --hard origin/main
     GIT_DIR=../other/.git git reset --hard
     git --work-tree=.. checkout -- .
     cd "$SOMEWHERE" && git reset --hard
     ssh web1 git reset --hard
     git reset --hard no-such-branch
     git push --force origin main`,
  );
});

test("changes from before the session are asked about, file by file", async () => {
  const project = fresh();
  project.write({ "src/a.ts": "uno\n" });
  const next = await project.session();
  expectAll(
    next,
    "ask",
    `git checkout -- src/a.ts
     git checkout src/a.ts
     git checkout HEAD -- src/b.ts src/a.ts
     git -C src restore a.ts
     git restore '*.ts'
     git rm -f src/a.ts
     cd src && git reset --hard`,
  );
  expectAll(next, "allow", "git checkout -- src/b.ts \n git restore --staged src/a.ts \n git clean -fd");
  expect(next("git_reset", { mode: "hard" }).told).toContain("(3 files, 1 not in git: src/a.ts)");
});

test("staged changes survive a restore from the index, but not one from a commit", async () => {
  const project = fresh();
  project.write({ "src/a.ts": "uno\n" });
  project.git("add", ".");
  const next = await project.session();
  expectAll(next, "allow", "git restore src/a.ts \n git checkout -- .");
  expectAll(next, "ask", "git reset --hard \n git checkout HEAD -- src/a.ts \n git restore -SW src/a.ts");
});

test("an agent may undo its own edit, unless earlier changes would go with it", async () => {
  const project = fresh();
  project.write({ "src/b.ts": "dos\n" });
  const next = await project.session();
  for (const file of ["src/a.ts", "src/b.ts"]) {
    expect(next("Edit", { file_path: file, old_string: "o", new_string: "0" }).verdict).toBe("allow");
    project.write({ [file]: "edited\n" });
  }
  expectAll(next, "allow", "git checkout -- src/a.ts");
  expectAll(next, "ask", "git checkout -- src/b.ts");
});

test("what changed during the session by an unknown hand may be restored by name, but not wholesale", async () => {
  const project = fresh();
  const next = await project.session();
  project.write({ "src/a.ts": "formatted\n", "new.txt": "typed just now" });
  expectAll(next, "allow", "git checkout -- src/a.ts");
  expectAll(next, "ask", "git reset --hard \n git clean -f");
});

test("git clean is judged by what its options take", async () => {
  const project = fresh();
  project.write({ ".env": "KEY=1", "drafts/a.md": "words" });
  const next = await project.session();
  expectAll(next, "allow", "git clean -f \n git clean -fd src \n git reset --hard");
  expectAll(
    next,
    "ask",
    "git clean -fd \n git clean -f drafts \n git ls-files -o | xargs rm \n git clean -fx \n git clean -fX",
  );
});

test("commits are lost only if no other branch holds them", async () => {
  const project = fresh();
  project.git("branch", "merged");
  project.commit({ "src/c.ts": "three\n" });
  const next = await project.session();
  expectAll(
    next,
    "allow",
    "git branch -D merged \n git branch -a && git checkout main && git pull && git branch -D merged",
  );
  expect(next("git reset --hard HEAD~1").told).toContain("1 commit on no other branch");
  project.git("branch", "kept");
  expectAll(next, "allow", "git reset --hard HEAD~1 \n git branch -D kept");
  expectAll(next, "ask", "git branch -D kept main \n git branch -D kept; git reset --hard HEAD~1");
});

test("a branch that was squashed into another loses nothing, until it has moved on", async () => {
  const project = fresh();
  project.git("switch", "-c", "topic");
  project.commit({ "src/c.ts": "three\n" });
  project.git("switch", "main");
  project.git("merge", "--squash", "topic");
  project.git("commit", "-m", "Squashed");
  project.commit({ "src/d.ts": "four\n" });
  expectAll(await project.session(), "allow", "git branch -D topic");
  project.git("switch", "topic");
  project.commit({ "src/e.ts": "five\n" });
  project.git("switch", "main");
  expectAll(await project.session(), "ask", "git branch -D topic");
});

test("the repository's other worktrees are the project too, seen from either side", async () => {
  const project = fresh();
  const other = join(project.home, "shop-fix");
  project.git("worktree", "add", other);
  writeFileSync(join(other, "draft.txt"), "words");
  const next = await project.session();
  expectAll(next, "allow", "date > ../shop-fix/new.txt \n rm ../shop-fix/src/a.ts \n cat ../shop-fix/.env");
  expectAll(
    next,
    "ask",
    `rm ../shop-fix/draft.txt
     rm -r ../shop-fix
     git worktree remove --force ../shop-fix
     date > ../shop-other/new.txt`,
  );
  expect((await project.session({ workspace: other }))("date > ../shop/new.txt").verdict).toBe("allow");
  rmSync(join(other, "draft.txt"));
  expectAll(next, "allow", "git worktree remove --force ../shop-fix");
});

test("a folder does not become a worktree by a forged record, or by a command that would fail", async () => {
  const project = fresh();
  mkdirSync(join(project.home, "Documents"));
  project.write({ ".git/worktrees/forged/gitdir": `${project.home}/Documents/.git\n` });
  const next = await project.session();
  expectAll(next, "ask", "rm ~/Documents/a \n git worktree add ~/Documents; rm ~/Documents/a");
});

test("a survey runs nothing that the repository's config names", async () => {
  const project = fresh();
  const [program, witness] = [join(project.home, "program"), join(project.home, "ran")];
  writeFileSync(program, `#!/bin/sh\necho "$0 $*" >> '${witness}'\nexit 1\n`);
  chmodSync(program, 0o755);
  project.write({ ".gitattributes": "* filter=f diff=d\n", "src/a.ts": "uno\n", "notes.txt": "words" });
  const future = new Date(Date.now() + 60_000);
  utimesSync(join(project.root, "src/b.ts"), future, future);
  const settings = `core.fsmonitor core.pager core.sshCommand core.alternateRefsCommand filter.f.clean filter.f.smudge
    diff.d.textconv diff.d.command diff.external gpg.program pager.ls-files`;
  for (const key of settings.split(/\s+/)) project.git("config", key, program);
  // In a partial clone, asking for an object that is missing would start a fetch.
  project.git("config", "remote.origin.url", "ssh://example.invalid/shop");
  project.git("config", "remote.origin.promisor", "true");
  project.git("config", "protocol.ssh.allow", "always");

  const next = await project.session();
  const commands = ["git reset --hard", "git clean -fdx", "rm -r src notes.txt", "git branch -D main"];
  for (const command of commands) expect(next(command).told).toMatch(/not in git|on no other branch/);
  expect(existsSync(witness)).toBe(false);
  project.git("status");
  expect(existsSync(witness)).toBe(true);
});

test("a file that is emptied before it is read, and changes that are applied in reverse, are lost", async () => {
  const project = fresh();
  project.write({ "src/a.ts": "yesterday\n", "notes.txt": "mine\n", ".env.local": "A=1\n" });
  const next = await project.session();
  expectAll(
    next,
    "ask",
    `sed s/a/b/ notes.txt > notes.txt
     sort < notes.txt > notes.txt
     cat src/a.ts | grep -v ';' > src/a.ts
     git diff | git apply -R
     git diff HEAD -- src/a.ts | patch -R -p1
     git checkout --theirs src
     vercel env pull`,
  );
  expectAll(
    next,
    "allow",
    `git diff src/b.ts | git apply -R
     git diff | git apply -R --check
     git diff HEAD~2 HEAD~1 | git apply -R
     git diff | git -C ../copy apply
     sed s/a/b/ src/b.ts > src/b.ts
     echo "$(sed s/a/b/ notes.txt)" > notes.txt
     text=$(cat notes.txt); echo "$text" | sort > notes.txt`,
  );
});

test("moving or replacing a branch asks only if it strands commits", async () => {
  const project = fresh();
  project.git("branch", "merged");
  project.git("checkout", "-b", "lone");
  project.commit({ "lone.txt": "only here\n" });
  project.git("checkout", "main");
  const next = await project.session();
  const moves = (name) =>
    `git branch -f ${name} main
     git branch -f ${name}
     git checkout -B ${name} main
     git checkout -B ${name}
     git switch -C ${name}
     git branch -M main ${name}`;
  expectAll(next, "ask", moves("lone"));
  expectAll(next, "allow", `${moves("merged")}\n${moves("new")}`);
});
