// Compares the official conformance runner's results through `serve` with those it gets directly, scenario by scenario.
import { fileURLToPath } from "node:url";
import { setup as build } from "../support/build.ts";
import { listenOnLoopback } from "../support/loopback.ts";
import { fixtureListener } from "./fixture/http.js";
import { inspectorSteps } from "./inspector.ts";
import { requiredScenarios, runScenarios } from "./scenarios.ts";
import { scratchGuard } from "./scratch.ts";

const REVISIONS = ["2025-11-25", "2026-07-28"];
const FIXTURE_COMMAND = [process.execPath, fileURLToPath(new URL("fixture/stdio.js", import.meta.url))];

function fail(text) {
  console.log(`  FAIL ${text}`);
  process.exitCode = 1;
}

const describe = (result) => (result ? (result.passed ? "passes" : "fails") : "did not run");

async function compare(revision, directUrl, guarded, folder) {
  const required = requiredScenarios(revision);
  const score = (results) => required.filter((name) => results.get(name)?.passed).length;
  const direct = await runScenarios(directUrl, revision, folder);
  console.log(`${revision}\n  directly: ${score(direct)} of ${required.length} required scenarios pass`);
  if (score(direct) <= required.length / 2) fail("the fixture passes too few for the comparison to mean anything");
  for (const name of required.filter((one) => !direct.get(one)?.passed)) {
    console.log(`    ${name} ${describe(direct.get(name))}: ${direct.get(name)?.failures[0].errorMessage}`);
  }
  for (const [way, url] of Object.entries(guarded)) {
    const results = await runScenarios(url, revision, folder);
    const names = [...new Set([...required, ...direct.keys(), ...results.keys()])];
    const differing = names.filter(
      (name) => !results.has(name) || results.get(name).passed !== direct.get(name)?.passed,
    );
    const same = `${names.length - differing.length} of all ${names.length} scenarios end as directly`;
    console.log(`  ${way}: ${score(results)} of ${required.length} pass; ${same}`);
    for (const name of differing) {
      const causes = (results.get(name)?.failures ?? []).map(({ id, errorMessage }) => `\n    ${id}: ${errorMessage}`);
      fail(`${name} ${describe(results.get(name))}, but directly it ${describe(direct.get(name))}${causes.join("")}`);
    }
  }
}

build();
const parts = process.argv.length > 2 ? process.argv.slice(2) : [...REVISIONS, "inspector"];
const fixture = await listenOnLoopback(fixtureListener());
const fixtureUrl = `${fixture.url}/mcp`;
const guard = scratchGuard();
try {
  const offer = async (...args) => `${(await guard.serve("--no-auth", "--name", "fixture", ...args)).url}/mcp/fixture`;
  for (const part of parts) {
    if (REVISIONS.includes(part)) {
      const guarded = {
        "serve, in front of HTTP": await offer("--url", fixtureUrl),
        // The runner leaves its sessions open, and each has a process.
        "serve, in front of stdio": await offer("--idle-seconds", "10", "--", ...FIXTURE_COMMAND),
      };
      await compare(part, fixtureUrl, guarded, guard.home);
    } else if (part === "inspector") {
      console.log("Inspector CLI");
      for await (const { name, passed, output } of inspectorSteps(FIXTURE_COMMAND, fixtureUrl)) {
        if (passed) console.log(`  ok ${name}`);
        else fail(`${name}\n${output.stdout}${output.stderr}`);
      }
    } else fail(`unknown part \`${part}\`; there are ${REVISIONS.join(", ")} and inspector`);
  }
} finally {
  fixture.close();
  await guard.remove();
}
