import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { installPeer } from "../bench/peers.ts";

const RUNNER = "@modelcontextprotocol/conformance@0.2.0-alpha.12";

/** The runner and the Inspector need Node 22. */
export function recentNode() {
  if (Number.parseInt(process.versions.node, 10) >= 22) return process.execPath;
  return join(installPeer("node@22", { scripts: true }), "node_modules/node/bin/node");
}

const runnerFile = (path) => join(installPeer(RUNNER), "node_modules/@modelcontextprotocol/conformance", path);

/** The scenarios that a revision requires. The runner has more, which it runs without scoring them. */
export function requiredScenarios(revision) {
  return parse(readFileSync(runnerFile(`requirements/${revision}.yaml`), "utf8")).server;
}

/** Runs the official runner against a URL. Gives, by scenario, whether it passed and the checks that it failed. */
export async function runScenarios(url, revision, folder) {
  const output = mkdtempSync(join(folder, "results-"));
  const args = [runnerFile("dist/index.js"), "server", "--url", url, "--requirements", revision, "-o", output];
  // It exits with 1 when a scenario fails. One that it did not get to is missing from the results.
  await new Promise((resolve) => execFile(recentNode(), args, { cwd: folder, maxBuffer: 1 << 28 }, resolve));
  const results = new Map();
  for (const name of readdirSync(output)) {
    const checks = JSON.parse(readFileSync(join(output, name, "checks.json"), "utf8"));
    const failures = checks.filter(({ status }) => status === "FAILURE");
    results.set(name.replace(/^server-|-\d{4}-\d\d-\d\dT.*$/g, ""), { passed: failures.length === 0, failures });
  }
  return results;
}
