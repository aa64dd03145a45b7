import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll } from "vitest";

// No test may see the developer's own home folder, store or session.
const home = realpathSync(mkdtempSync(join(tmpdir(), "autospec-home-")));
process.env.HOME = home;
process.env.USERPROFILE = home;
for (const name of ["AUTOSPEC_HOME", "AUTOSPEC_STORE", "AUTOSPEC_SESSION", "CLAUDE_PROJECT_DIR"]) {
  delete process.env[name];
}
afterAll(() => rmSync(home, { recursive: true, force: true, maxRetries: 5 }));

fc.configureGlobal({ seed: 20261221 });
