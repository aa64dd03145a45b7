// Bundles the source, because loading hundreds of small modules would double the start-up of `wrap` and `hook`.
import { execSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: { autospec: "src/cli/main.ts", index: "src/index.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20",
  logLevel: "warning",
});
chmodSync("dist/autospec.js", 0o755);
if (!process.argv.includes("--no-types")) {
  execSync("tsc --noEmit false --noCheck --declaration --emitDeclarationOnly --outDir dist/types", {
    stdio: "inherit",
  });
}
