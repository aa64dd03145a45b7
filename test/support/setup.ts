import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll } from "vitest";

// No test may see the developer's own home folder, store, session or clients.
const home = realpathSync(mkdtempSync(join(tmpdir(), "autospec-home-")));
process.env.HOME = home;
process.env.USERPROFILE = home;
const POINTERS =
  /^(?:AUTOSPEC_(?:HOME|STORE|SESSION|TOKEN)|CLAUDE_\w+_DIR|(?:CODEX|GEMINI_CLI|XDG_CONFIG)_HOME|(?:LOCAL)?APPDATA)$/;
const PROXIES = /^(?:https?|no)_proxy$/i;
for (const name of Object.keys(process.env)) if (POINTERS.test(name) || PROXIES.test(name)) delete process.env[name];
afterAll(() => rmSync(home, { recursive: true, force: true, maxRetries: 5 }));

fc.configureGlobal({ seed: 20261221 });
