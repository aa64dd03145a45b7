// Bundles the source, because loading hundreds of small modules would double the start-up of `wrap` and `hook`.
import { execSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
const common = { bundle: true, packages: "external", platform: "node", target: "node20", logLevel: "warning" };

const unbash = import.meta.resolve("unbash");

/**
 * The hook's bundle is a cached script (see start.ts). The shell parser goes into it, to be cached too. A script cannot
 * use `import()`, so it is lent one for the user's predicate modules.
 */
const asCachedScript = {
  name: "cached-script",
  setup({ onLoad, onResolve }) {
    onResolve({ filter: /^unbash$/ }, () => ({ path: fileURLToPath(unbash) }));
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: "ts",
      contents: readFileSync(path, "utf8")
        .replace(/lazyModule<[^>]+>\("unbash"\)/, '((parser) => () => (parser ??= require("unbash")))()')
        .replace("import(pathToFileURL(", "importModule(pathToFileURL("),
    }));
  },
};

await Promise.all([
  build({
    ...common,
    entryPoints: ["src/cli/start.ts"],
    outfile: "dist/autospec.cjs",
    format: "cjs",
    define: { "import.meta.filename": "__filename" },
  }),
  build({
    ...common,
    entryPoints: { autospec: "src/cli/main.ts", index: "src/index.ts" },
    outdir: "dist",
    format: "esm",
    splitting: true,
  }),
  build({
    ...common,
    entryPoints: ["src/cli/hook/run.ts"],
    outfile: "dist/hook.cjs",
    format: "cjs",
    banner: { js: `"use strict";\n/* Includes unbash.\n${readFileSync(new URL("../LICENSE", unbash), "utf8")}*/` },
    minify: true,
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "importMetaUrl" },
    plugins: [asCachedScript],
  }),
]);
chmodSync("dist/autospec.cjs", 0o755);
if (!process.argv.includes("--no-types")) execSync("npx tsc -p scripts/tsconfig.types.json", { stdio: "inherit" });
