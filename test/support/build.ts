import { execFileSync } from "node:child_process";

/** Tests drive the built program, so it is built once before they start. */
export function setup() {
  execFileSync(process.execPath, ["scripts/build.js", "--no-types"], { stdio: "inherit" });
}
