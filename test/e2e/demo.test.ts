import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sandbox } from "../support/sandbox.ts";

test("without a terminal the demo answers for the user, tells the whole story and leaves nothing behind", async () => {
  const box = sandbox();
  const scratch = join(box.home, "tmp");
  mkdirSync(scratch);
  const { code, stdout, stderr } = await box.run(["demo"], { env: { TMPDIR: scratch } });
  expect([code, stderr]).toEqual([0, ""]);
  const story = [
    "answers for you",
    "README.md. It passes unasked",
    "It is refused",
    "taxes.txt. The guard holds it",
    "Denied: it never ran",
    ...Array(3).fill("Approved: it ran once"),
    "Version 2 is active.*kubectl delete.*pod.*context dev",
    "dev delete pod search-0`. It passes unasked",
    "prod delete pod search-0`. The guard holds it",
    "Denied: it never ran",
  ];
  expect(stdout).toMatch(new RegExp(story.join(".*"), "s"));
  expect(existsSync(box.guardHome)).toBe(false);
  expect(readdirSync(scratch)).toEqual([]);
});
