import { relative, resolve } from "node:path";

/** The readers of languages that most calls do not contain, each with the one function that is imported from it. */
const READERS = {
  "src/effects/cmd/read.ts": "readCmd",
  "src/effects/javascript/read.ts": "readJavaScript",
  "src/effects/powershell/read.ts": "readPowerShell",
  "src/effects/powershell/syntax/grammar.ts": "parsesAsPowerShell",
  "src/effects/python/read.ts": "readPython",
  "src/effects/sql/read.ts": "readSql",
};

/**
 * An esbuild plugin for the hook's bundle. An `import` sets a module up at the start of every run, and a `require` only
 * when it is reached. So from outside its folder, each reader is imported through a stand-in that requires it.
 */
export const lazyReaders = {
  name: "lazy-readers",
  setup({ onLoad, onResolve }) {
    onResolve({ filter: /^\./, namespace: "file" }, ({ path, resolveDir }) => {
      const file = nameOf(resolve(resolveDir, path));
      const language = file.split("/", 3).join("/");
      return file in READERS && !nameOf(resolveDir).startsWith(language)
        ? { path: file, namespace: "lazy" }
        : undefined;
    });
    onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => ({
      contents: `export const ${READERS[path]} = (...given) => require("./${path}").${READERS[path]}(...given);`,
      resolveDir: resolve("."),
    }));
  },
};

const nameOf = (path) => relative(".", path).replaceAll("\\", "/");
