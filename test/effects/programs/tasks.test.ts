import { afterAll, expect, test } from "vitest";
import { makeProject } from "../loss/project.ts";

// The tasks are only read. None of them runs.

const scripts = (all) => JSON.stringify({ scripts: all });
const project = makeProject();
afterAll(project.remove);
project.write({
  "package.json": scripts({
    test: "bun test src",
    loop: "npm run loop",
    clean: "rm -rf dist coverage",
    fresh: "prisma migrate reset --force",
    setup: "npm run clean && npm run fresh",
    push: "drizzle-kit push",
    prelaunch: "terraform destroy",
    launch: "vite",
    "db:reset": "echo 'Use the admin page'",
    "db:wipe": "node tools/run.js",
  }),
  "apps/api/package.json": scripts({ tidy: "dropdb shop" }),
  "composer.json": scripts({ renew: ["@php artisan migrate:fresh"], again: "@renew" }),
  "deno.json": JSON.stringify({ tasks: { tidy: "dropdb shop" } }),
  Makefile: [
    "include ops.mk",
    "OUT = build",
    "all:",
    "\tcc -o $(OUT)/app main.c",
    "clean:",
    "\t$(RM) -r $(OUT)",
    "again: stop all",
  ].join("\n"),
  "ops.mk": "stop:\n\t@docker compose down -v\n",
  justfile: "alias t := tidy\n\ntidy folder='build':\n  rm -rf {{folder}}\n",
  "src/a.ts": "",
});

test.each([
  ["npm run fresh", "ask"],
  ["npm run setup", "ask"],
  ["npm run launch", "ask"],
  ["cd src && yarn fresh", "ask"],
  ["pnpm --filter api tidy", "ask"],
  ["npm run push -- --force", "ask"],
  ["npm run db:wipe", "ask"],
  ["composer again", "ask"],
  ["deno task tidy", "ask"],
  ["make again", "ask"],
  ["make clean OUT=~/photos", "ask"],
  ["just t ~/photos", "ask"],
  ["bun run test && npm test", "allow"],
  ["npm run loop", "allow"],
  ["npm run clean", "allow"],
  ["npm run push", "allow"],
  ["npm run db:reset", "allow"],
  ["make && make clean", "allow"],
  ["make -n again", "allow"],
  ["just tidy", "allow"],
])("by the tasks on disk, the verdict on %j is %s", async (command, verdict) => {
  const judged = (await project.session())(command);
  expect(judged.verdict, judged.told).toBe(verdict);
  expect(judged.rules).not.toContain("unreadable");
});
