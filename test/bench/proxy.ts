// npm run bench:proxy [-- SECTION...]. It prints the tables of docs/performance.md.
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { setup as build } from "../support/build.ts";
import { bareClient, sdkClient } from "./proxy/client.ts";
import { measureGrowth } from "./proxy/growth.ts";
import { measureHook } from "./proxy/hook.ts";
import { compareRelays } from "./proxy/relays.ts";
import { measureShortcuts } from "./proxy/shortcuts.ts";
import { compareServe } from "./serve.ts";

const SECTIONS = {
  sdk: (scratch) => compareRelays(scratch, "With the SDK's client", sdkClient),
  bare: (scratch) => compareRelays(scratch, "With a bare client", bareClient),
  growth: measureGrowth,
  hook: measureHook,
  shortcuts: measureShortcuts,
  serve: () => compareServe(),
};
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
if (!wanted.every((name) => name in SECTIONS)) {
  console.error(`The sections are ${Object.keys(SECTIONS).join(", ")}.`);
  process.exit(2);
}

build();
console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}`);
for (const name of wanted) {
  const home = realpathSync(mkdtempSync(join(tmpdir(), "autospec-bench-")));
  const cwd = join(home, "project");
  mkdirSync(join(cwd, "src"), { recursive: true });
  try {
    console.log(`\n${(await SECTIONS[name]({ cwd, env: { PATH: process.env.PATH, HOME: home } })).join("\n")}`);
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}
