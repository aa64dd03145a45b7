// Bundles the source, because loading hundreds of small modules would double the start-up of `wrap` and `hook`.
import { chmodSync, copyFileSync, readFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";
import { lazyReaders } from "./lazy-readers.js";

/** The packages inside the hook's bundle. src/cli/hook/bundled-packages.ts loads them. */
const IN_HOOK = ["unbash", "better-sqlite3"];

const fileOf = (name, file) => readFileSync(`node_modules/${name}/${file}`, "utf8");
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

const hookLoader = {
  name: "hook-loader",
  setup({ onResolve }) {
    onResolve({ filter: /\/lazy-module\.ts$/ }, () => ({ path: resolve("src/cli/hook/lazy-module.ts") }));
  },
};

/** Builds the program into `folder`. The benchmarks pass esbuild `plugins`, to build it without one of its parts. */
export async function bundle(folder, plugins = []) {
  const common = {
    bundle: true,
    packages: "external",
    platform: "node",
    target: "node20",
    logLevel: "warning",
    plugins,
  };
  rmSync(folder, { recursive: true, force: true });
  await Promise.all([
    build({
      ...common,
      entryPoints: ["src/cli/start.ts"],
      outfile: `${folder}/autospec.cjs`,
      format: "cjs",
      define: { "import.meta.filename": "__filename" },
    }),
    build({
      ...common,
      entryPoints: {
        autospec: "src/cli/main.ts",
        index: "src/index.ts",
        "reader-thread": "src/judge/off-thread/reader-thread.ts",
      },
      outdir: folder,
      format: "esm",
      splitting: true,
    }),
    // One function, which start.ts compiles, caches and calls.
    // It loads faster if it is all ASCII. esbuild escapes strings but not regular expressions, so those use `\u` escapes.
    build({
      ...common,
      entryPoints: ["src/cli/hook/run.ts"],
      outfile: `${folder}/hook.cjs`,
      format: "cjs",
      packages: "bundle",
      external: ["bindings", ...Object.keys(dependencies).filter((name) => !IN_HOOK.includes(name))],
      banner: {
        js: [
          ...IN_HOOK.map((name) => `/* Includes ${name}.\n${fileOf(name, "LICENSE")}*/`),
          '(function (module, require, importMetaUrl, importModule) {"use strict";',
        ].join("\n"),
      },
      footer: { js: "})" },
      minify: true,
      supported: { "dynamic-import": false },
      define: {
        "import.meta.url": "importMetaUrl",
        BUNDLED_SQLITE_VERSION: JSON.stringify(JSON.parse(fileOf("better-sqlite3", "package.json")).version),
      },
      plugins: [hookLoader, ...plugins, lazyReaders],
    }),
  ]);
  copyFileSync("src/cli/hook/after-call.sh", `${folder}/after-call.sh`);
  chmodSync(`${folder}/autospec.cjs`, 0o755);
}
