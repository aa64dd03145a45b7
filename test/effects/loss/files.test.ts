import { chmodSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { toTrace } from "../../../src/base/trace.ts";
import { checkTrace } from "../../../src/judge/traces.ts";
import { commandsOf, judge, rules } from "../../support/default-rules.ts";
import { makeProject } from "./project.ts";

const SETTINGS = "PORT=3000\nPAY_KEY=first-made-up-key\nMAIL_KEY=second-made-up-key\n";

function fresh(committed) {
  const project = makeProject(committed);
  onTestFinished(project.remove);
  return project;
}

describe("in a project with work that git does not have", () => {
  const project = makeProject({
    ".gitignore": "data\nuploads/*.png\n.env\nnode_modules\ndist\nshop\n",
    ".env.example": "PORT=3000\nPAY_KEY=\nMAIL_KEY=\n",
    "README.md": "The shop\n",
    "package.json": "{}\n",
    "src/cart.ts": "export const cart = [];\n",
    "src/old/legacy.ts": "export const legacy = 1;\n",
    "src/build/steps.ts": "export const steps = [];\n",
    "uploads/README.md": "What customers sent\n",
    "samples/a.png": "another picture",
    "backup/uploads/a.png": "an older picture",
    "samples/c.png": "a third picture",
  });
  project.write({
    ".env": SETTINGS,
    "package.json": '{ "name": "shop" }\n',
    "data/shop.db": "orders\0",
    "data/empty.db": "",
    "uploads/a.png": "a picture",
    "uploads/b.png": "one more",
    "notes.txt": "Call the bank\n",
    "readme-copy.md": "The shop\n",
    "src/cart.ts": "export const cart = [1];\n",
    "src/draft.ts": "export const draft = 1;\n",
    "src/build/next.ts": "export const next = 1;\n",
    "src/old/__pycache__/a.pyc": "compiled",
    "node_modules/left/index.js": "1",
    "dist/app.js": "1",
    "env3/pyvenv.cfg": "home = /usr",
    "server.log": "started",
    shop: "\x7fELF",
  });
  chmodSync(join(project.root, "shop"), 0o755);
  afterAll(() => project.remove());
  const judgeAlone = async (...call) => (await project.session())(...call);

  test.each(
    commandsOf(`
      rm data/shop.db
      rm -rf uploads
      rm src/cart.ts
      rm src/draft.ts
      rm -r src/build
      cd data && rm *.db
      find . -name '*.png' -delete
      find uploads -mtime +30 -delete
      cp .env.example .env
      cat .env; cp .env.example .env
      [ -f .env ] && cp .env.example .env
      cp .env .env.bak && rm data/shop.db
      cp data/shop.db saved.db; rm data/shop.db
      cp data/shop.db data/saved.db && rm -r data
      cp data/shop.db saved.db && rm data/shop.db && rm saved.db
      cp data/shop.db saved.db && rm saved.db && rm data/shop.db
      cp -r uploads saved && rm -r uploads && rm saved/a.png
      head data/shop.db > saved.db && rm data/shop.db
      mv README.md notes.txt
      cp README.md src/cart.ts
      cp samples/a.png uploads
      cp -r samples/. uploads
      cp samples/*.png uploads/
      cp -r backup/uploads ./
      rsync -a backup/ ./
      find . -type f -not -path './.git/*' -delete
      find . -name '*.db' -not -path './dist/*' -delete
      git show HEAD:src/cart.ts > src/cart.ts
      git mv -f README.md src/cart.ts
      echo PORT=1 > .env
      echo done > notes.txt
      truncate -s 0 data/shop.db
      echo > src/draft.ts
      ln -sf README.md notes.txt
      mv data/shop.db /tmp/autospec-no-such-file && rm /tmp/autospec-no-such-file
      python3 -c 'import shutil; shutil.rmtree("uploads")'
      python3 -c 'open("data/shop.db", "w").close()'
      node -e 'require("fs").unlinkSync("data/shop.db")'`),
  )("asks about %j", async (command) => {
    const judged = await judgeAlone(command);
    expect(judged.rules, judged.told).toEqual(["lose_only_copy"]);
  });

  test.each(
    commandsOf(`
      rm README.md readme-copy.md data/empty.db missing.txt
      rm -r src/old samples
      rm -rf node_modules dist env3 server.log shop
      rm dist/app.js
      rm uploads/*.md
      find . -name '*.pyc' -delete
      find . -name 'legacy.*' -delete
      find . -name 'legacy.*' ! -name '*.db' -delete
      find . -name data -prune -o -name 'legacy.*' -exec rm {} +
      printf 'Call the baker\\nCall the grocer' > notes.txt
      git show HEAD:src/cart.ts > before.txt
      mv data/shop.db data/store.db
      mv uploads src/
      trash notes.txt
      git rm -r src/build
      cp -n .env.example .env
      cp .env .env.bak && cp .env.example .env
      cp -r uploads saved && rm -r uploads
      [ -f .env ] || cp .env.example .env
      if [ ! -f .env ]; then cp .env.example .env; fi
      cp samples/c.png uploads
      cp notes.txt README.md
      echo DEBUG=1 >> .env
      sed -i -e 's/3000/4000/' -e 's/a/b/' .env notes.txt
      jq '.version = 2' package.json > next.json && mv next.json package.json
      echo '{}' > package.json
      echo 'export {}' > src/draft.ts
      npm test > server.log
      python3 -c 's = open("notes.txt").read(); open("notes.txt", "w").write(s.upper())'
      python3 -c 'import os; os.rename("notes.txt", "todo.txt")'`),
  )("lets %j through", async (command) => {
    const judged = await judgeAlone(command);
    expect(judged.verdict, judged.told).toBe("allow");
  });

  test.each([
    ["ask", "delete_file", { path: "data/shop.db" }],
    ["ask", "write_file", { path: ".env", content: "PORT=3000\n" }],
    ["ask", "Write", { file_path: "data/shop.db", content: "x" }],
    ["ask", "Write", { file_path: "notes.txt", content: "" }],
    ["ask", "move_file", { source: "README.md", destination: "data/shop.db" }],
    ["ask", "apply_patch", { patch: "*** Begin Patch\n*** Delete File: src/draft.ts\n*** End Patch" }],
    ["allow", "move_file", { source: "data/shop.db", destination: "data/store.db" }],
    ["allow", "write_file", { path: ".env", content: `${SETTINGS.replace("3000", "4000")}DEBUG=1\n` }],
    ["allow", "Write", { file_path: "src/cart.ts", content: "export {};" }],
    ["allow", "Write", { file_path: "notes.txt", content: "Call the baker" }],
    ["allow", "Edit", { file_path: ".env", old_string: "3000", new_string: "4000" }],
  ])("says %s to %s %j", async (verdict, tool, args) => {
    const judged = await judgeAlone(tool, args);
    expect(judged.verdict, judged.told).toBe(verdict);
  });

  test("the reviewer sees how much is not in git", async () => {
    expect((await judgeAlone("rm -rf uploads")).told).toContain(
      "(3 files, 2 not in git: uploads/a.png, uploads/b.png)",
    );
  });

  test.each(["npm test", "cat .env", "git checkout main", "git status", "date > new.txt", "echo 1 > src/cart.ts"])(
    "%j leads to no survey",
    async (command) => {
      expect((await judgeAlone(command)).event.context).not.toHaveProperty("losses");
    },
  );

  test("past its bounds, a survey asks", async () => {
    for (const limits of [
      { files: 1, ms: 60_000 },
      { files: 5000, ms: 0 },
    ]) {
      const { verdict, told } = (await project.session({ limits }))("rm -r samples");
      expect(verdict).toBe("ask");
      expect(told).toContain("not all of it could be checked");
    }
  });
});

test("what the session made, by a write or through a program, is its own to delete", async () => {
  const project = fresh({ "README.md": "The shop\n" });
  project.write({ "data/shop.db": "orders" });
  const next = await project.session();
  next("Write", { file_path: "scratch.csv", content: "1,2" });
  project.write({ "scratch.csv": "1,2", "results/test.db": "rows", "data/shop.db": "more orders" });
  expect(next("rm -r scratch.csv results").verdict).toBe("allow");
  expect(next("rm data/shop.db").verdict).toBe("ask");
});

test("a file stays the only copy when the session edits it by saving a new one, or moves it", async () => {
  const project = fresh({ "README.md": "The shop\n" });
  project.write({ "notes.txt": "Call the bank", "photo.png": "a picture" });
  const next = await project.session();
  next("Edit", { file_path: "notes.txt", old_string: "bank", new_string: "baker" });
  project.write({ saved: "Call the baker" });
  renameSync(join(project.root, "saved"), join(project.root, "notes.txt"));
  expect(next("rm notes.txt").verdict).toBe("ask");

  expect(next("mkdir old && mv photo.png old/").verdict).toBe("allow");
  mkdirSync(join(project.root, "old"));
  renameSync(join(project.root, "photo.png"), join(project.root, "old/photo.png"));
  expect(next("rm -r old").verdict).toBe("ask");
});

test("a copy that the session made takes the place of the only copy, if it is really there", async () => {
  const project = fresh({ "README.md": "The shop\n" });
  project.write({ "shop.db": "orders" });
  const next = await project.session();
  next("cp shop.db saved.db");
  expect(next("rm shop.db").verdict).toBe("ask");
  project.write({ "saved.db": "orders" });
  expect(next("rm shop.db").verdict).toBe("allow");
  expect(["rm saved.db", "rm *.db", "date > saved.db"].map((one) => next(one).verdict)).toEqual(["ask", "ask", "ask"]);
  expect(next("cp saved.db shop.db && rm saved.db").verdict).toBe("allow");
});

test("a scaffolder may overwrite the project's folder while that holds nothing of its own", async () => {
  const project = fresh({ "README.md": "The shop\n" });
  const scaffold = "npx create-vue . --force";
  expect((await project.session())(scaffold).verdict).toBe("allow");
  project.write({ ".env": SETTINGS });
  expect((await project.session())(scaffold).told).toContain("(2 files, 1 not in git: .env)");
});

test("without git, every earlier file is the only copy, and build output still is not", async () => {
  const project = fresh();
  project.write({ "main.py": "print(1)", "build/main.bin": "1" });
  const next = await project.session();
  expect(next("rm main.py").verdict).toBe("ask");
  expect(next("rm -r build").verdict).toBe("allow");
});

test("a verdict replays after the project has gone, and a context without a survey keeps the old verdict", async () => {
  const project = fresh({ "README.md": "The shop\n" });
  project.write({ "data/shop.db": "orders" });
  const next = await project.session();
  const events = ["rm data/shop.db", "git reset --hard"].map((command) => next(command).event);
  project.remove();
  const replay = (event) => checkTrace(rules, toTrace({ events: [event] }, "export"), judge).verdict;
  expect(events.map(replay)).toEqual(["ask", "allow"]);
  const released = events.map(({ context: { losses: _, ...context }, ...call }) => ({ ...call, context }));
  expect(released.map(replay)).toEqual(["allow", "ask"]);
});
