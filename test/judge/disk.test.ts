import { mkdirSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { lookAtDisk, portablePath } from "../../src/judge/disk.ts";
import { scratchFolder } from "../support/store.ts";

test("a folder that has become a link is followed from the next tick on", async () => {
  const root = portablePath(realpathSync(scratchFolder()));
  for (const name of ["build", "elsewhere"]) mkdirSync(join(root, name));
  expect(lookAtDisk(`${root}/build/a`).real).toBe(`${root}/build/a`);
  rmSync(join(root, "build"), { recursive: true });
  symlinkSync(join(root, "elsewhere"), join(root, "build"), "junction");
  await nextTurn();
  expect(lookAtDisk(`${root}/build/a`).real).toBe(`${root}/elsewhere/a`);
});
