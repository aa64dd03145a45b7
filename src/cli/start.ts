#!/usr/bin/env node
// The program's entry. A client starts `autospec hook` for every call, and loading modules would be most of that run.
// So the hook has a bundle of its own, whose compiled code is cached, and every other command goes to main.ts.
// This file is built as CommonJS, which spares the hook the start of Node's loader for ES modules.
import { guardHome } from "../config/home.ts";
import { compileCached } from "./hook/code-cache.ts";
import type { HookOptions } from "./hook/run.ts";

const ownUrl = process.getBuiltinModule("node:url").pathToFileURL(import.meta.filename).href;

/** The hook as `init` writes it. Any other spelling takes the slower way, through the full parser. */
const PLAIN_HOOK = /^hook(?: --client ([a-z-]+))?(?: --timeout ([1-9]\d*))?( --auto-allow)?$/;

const plain = PLAIN_HOOK.exec(process.argv.slice(2).join(" "));
if (plain) startHook({ client: plain[1], timeout: Number(plain[2]) || undefined, autoAllow: plain[3] !== undefined });
else void import(new URL("autospec.js", ownUrl).href);

function startHook(options: HookOptions): void {
  const { script, noteKind } = compileCached(new URL("hook.cjs", ownUrl), `${guardHome()}/hook.cache`);
  const bundle = { exports: {} as typeof import("./hook/run.ts") };
  script.runInThisContext()(bundle, lazyRequire, ownUrl, (url: string) => import(url));
  void bundle.exports.runHook({
    ...options,
    // All tools of MCP servers run the same code, and there is no end to their names.
    onEvent: ({ name, tool }) => noteKind(`${name} ${/^mcp|-/i.test(tool) ? "mcp" : tool}`),
  });
}

/** The bundle names many of Node's modules that most runs never use. */
function lazyRequire(name: string): unknown {
  if (!name.startsWith("node:")) return require(name);
  let builtin: Record<PropertyKey, unknown> | undefined;
  const load = (): Record<PropertyKey, unknown> => (builtin ??= require(name));
  return new Proxy({}, { get: (_target, key) => load()[key] });
}
