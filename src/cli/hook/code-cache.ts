import type { Script } from "node:vm";

// An `import` of node:fs would also load the streams behind its getters.
const fs = process.getBuiltinModule("node:fs");
const vm = process.getBuiltinModule("node:vm");

/** V8's code for the functions that have run so far, and the kinds of run that needed them. */
interface Cache {
  readonly kinds: readonly string[];
  readonly code: Buffer;
}

export interface CachedScript {
  readonly script: Script;
  /** Says what this run is for. The first run of each kind adds the functions that it used to the cache. */
  noteKind(kind: string): void;
}

/** Compiles a script with the help of the code that earlier runs have left in `cacheFile`. */
export function compileCached(file: URL, cacheFile: string): CachedScript {
  // V8 itself checks only the source's length and its own version.
  const key = `${file} ${fs.statSync(file).ctimeMs} ${process.version} ${process.arch}`;
  const cache = readCache(cacheFile, key);
  const script = new vm.Script(fs.readFileSync(file).toString(), { filename: file.href, cachedData: cache?.code });
  const kinds = cache && !script.cachedDataRejected ? cache.kinds : [];
  return {
    script,
    noteKind(kind) {
      if (kinds.includes(kind)) return;
      process.on("exit", () =>
        writeCache(cacheFile, key, { kinds: [...kinds, kind], code: script.createCachedData() }),
      );
    },
  };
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
