import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { watchServe } from "../support/loopback.ts";

export const CLI = fileURLToPath(new URL("../../dist/autospec.cjs", import.meta.url));

/** The built program with a scratch home folder, outside the test runner. */
export function scratchGuard() {
  const home = mkdtempSync(join(tmpdir(), "autospec-scratch-"));
  const cwd = join(home, "project");
  mkdirSync(cwd);
  const own = { HOME: home, USERPROFILE: home, AUTOSPEC_HOME: join(home, ".autospec") };
  const env = { ...process.env, ...own, AUTOSPEC_STORE: "", AUTOSPEC_SESSION: "" };
  const services = [];
  return {
    home,
    cwd,
    env,
    run: (...args) => execFileSync(process.execPath, [CLI, ...args], { env, cwd, encoding: "utf8", stdio: "pipe" }),
    async serve(...args) {
      const service = await watchServe(spawn(process.execPath, [CLI, "serve", "--port", "0", ...args], { env, cwd }));
      services.push(service);
      return service;
    },
    async remove() {
      await Promise.all(services.map((service) => service.stop()));
      rmSync(home, { recursive: true, force: true });
    },
  };
}
