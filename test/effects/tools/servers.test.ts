import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { call, firedOn } from "./calls.ts";

const lines = readFileSync(new URL("servers.txt", import.meta.url), "utf8")
  .split(/\r?\n/)
  .filter((line) => line !== "" && !line.startsWith("#"));

test.each(lines)("%s", (line) => {
  const [, verdict, name, args] = /^(\w+) (\S+) (.*)$/.exec(line);
  const fired = firedOn(call(name, JSON.parse(args)));
  expect(fired.length > 0 ? "ask" : "allow", fired.join()).toBe(verdict);
  expect(fired).not.toContain("unreadable");
});
