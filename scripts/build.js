import { execSync } from "node:child_process";
import { bundle } from "./bundle.js";

await bundle("dist");
if (!process.argv.includes("--no-types")) execSync("npx tsc -p scripts/tsconfig.types.json", { stdio: "inherit" });
