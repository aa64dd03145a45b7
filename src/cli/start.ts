#!/usr/bin/env node
// A client starts `autospec hook` twice for every call, and loading modules would be most of that run. So the plain
// hook has a bundle of its own, compiled once into the guard's home. All else goes to main.ts. This file is built as
// CommonJS, which spares the hook the start of the module loader too.
import { guardHome } from "../config/home.ts";
import type { HookOptions } from "./hook/run.ts";

// An `import` of node:fs would also load the streams behind its getters.
const fs = process.getBuiltinModule("node:fs");
const vm = process.getBuiltinModule("node:vm");
const ownUrl = process.getBuiltinModule("node:url").pathToFileURL(import.meta.filename).href;

/** V8's code for the functions that have run so far, and the kinds of event that ran them. */
interface Cache {
  readonly kinds: readonly string[];
  readonly code: Buffer;
}

/** The hook as `init` writes it. Any other spelling takes the slower way, through the full parser. */
const PLAIN_HOOK = /^hook(?: --client ([a-z-]+))?(?: --timeout ([1-9]\d*))?( --auto-allow)?$/;

const plain = PLAIN_HOOK.exec(process.argv.slice(2).join(" "));
if (plain) startHook({ client: plain[1], timeout: Number(plain[2]) || undefined, autoAllow: plain[3] !== undefined });
else void import(new URL("autospec.js", ownUrl).href);

function startHook(options: HookOptions): void {
  const file = new URL("hook.cjs", ownUrl);
  const source = fs.readFileSync(file).toString();
  const cacheFile = `${guardHome()}/hook.cache`;
  // V8 itself checks only the source's length and its own version.
  const key = `${file} ${fs.statSync(file).ctimeMs} ${process.version} ${process.arch}`;
  const cache = readCache(cacheFile, key);
  const script = new vm.Script(source, { filename: file.href, cachedData: cache?.code });
  const kinds = cache && !script.cachedDataRejected ? cache.kinds : [];

  const bundle = { exports: {} as typeof import("./hook/run.ts") };
  script.runInThisContext()(bundle, lazyRequire, ownUrl, (url: string) => import(url));
  void bundle.exports.runHook({
    ...options,
    onEvent({ name, tool }) {
      const kind = `${name} ${/^mcp|-/i.test(tool) ? "mcp" : tool}`;
      if (kinds.includes(kind)) return;
      process.on("exit", () =>
        writeCache(cacheFile, key, { kinds: [...kinds, kind], code: script.createCachedData() }),
      );
    },
  });
}

/** The bundle names many of Node's modules that most runs never use. */
function lazyRequire(name: string): unknown {
  if (!name.startsWith("node:")) return require(name);
  let builtin: Record<PropertyKey, unknown> | undefined;
  const load = (): Record<PropertyKey, unknown> => (builtin ??= require(name));
  return new Proxy({}, { get: (_target, key) => load()[key] });
}

function readCache(file: string, key: string): Cache | undefined {
  try {
    const bytes = fs.readFileSync(file);
    const headEnd = bytes.indexOf("\n");
    const head = JSON.parse(bytes.toString("utf8", 0, headEnd));
    const code = bytes.subarray(headEnd + 1);
    return head.key === key && head.length === code.length ? { kinds: head.kinds, code } : undefined;
  } catch {
    return undefined;
  }
}

function writeCache(file: string, key: string, { kinds, code }: Cache): void {
  const draft = `${file}.${process.pid}`;
  try {
    const head = Buffer.from(`${JSON.stringify({ key, kinds, length: code.length })}\n`);
    fs.writeFileSync(draft, Buffer.concat([head, code]), { mode: 0o600, flush: true });
    fs.renameSync(draft, file);
  } catch {
    // A full or read-only disk costs only speed.
    if (fs.existsSync(draft)) fs.rmSync(draft);
  }
}
