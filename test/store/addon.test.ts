import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectFile, sandbox } from "../support/sandbox.ts";

/** The package laid out as a global install, with a copy of better-sqlite3 that lacks its addon. */
function globalInstall(box) {
  const folder = join(box.home, "lib/node_modules/autospec-guard");
  const copied = [
    "package.json",
    "dist",
    "config",
    "node_modules/better-sqlite3/package.json",
    "node_modules/better-sqlite3/lib",
  ];
  for (const path of copied) cpSync(projectFile(path), join(folder, path), { recursive: true });
  for (const name of readdirSync(projectFile("node_modules"))) {
    const link = join(folder, "node_modules", name);
    if (!existsSync(link)) symlinkSync(projectFile(`node_modules/${name}`), link, "junction");
  }
  return folder;
}

test.each([
  ["was never built", undefined],
  ["does not load", "not an addon"],
])("when SQLite %s, the error names the folder to rebuild it in", (_, addon) => {
  const box = sandbox();
  const folder = globalInstall(box);
  if (addon) box.write("lib/node_modules/autospec-guard/node_modules/better-sqlite3/build/better_sqlite3.node", addon);
  const { stderr } = spawnSync(process.execPath, [join(folder, "dist/autospec.cjs"), "log"], { env: box.env });
  expect(String(stderr)).toContain(`npm rebuild better-sqlite3 --prefix "${folder}"`);
});

test.skipIf(process.platform === "win32")("a failed install says what compiling SQLite needs", () => {
  const box = sandbox();
  box.write("project/package-lock.json", "{}");
  // With no npm on the PATH the install fails at once.
  const options = { cwd: box.workspace, env: { PATH: box.home } };
  const { status, stderr } = spawnSync(process.execPath, [projectFile("scripts/install.js")], options);
  expect([status, String(stderr)]).toEqual([1, expect.stringContaining("C++ toolchain")]);
});
