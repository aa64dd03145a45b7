// `npm run test:clients [-- CLIENT… WORD…]`: installs the real clients, and drives them with a scripted model.
import { execFileSync } from "node:child_process";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { installPeer } from "../bench/peers.ts";
import { REAL_CLIENTS } from "./clients.ts";
import { runIsolated } from "./isolation.ts";

const given = process.argv.slice(2);
const named = REAL_CLIENTS.filter(({ name }) => given.includes(name));
const words = given.filter((word) => !named.some(({ name }) => name === word));
const drive = fileURLToPath(new URL("drive.ts", import.meta.url));

execFileSync(process.execPath, ["scripts/build.js", "--no-types"], { stdio: "inherit" });
for (const { name, spec } of named.length > 0 ? named : REAL_CLIENTS) {
  const command = [process.execPath, "--import", "tsx", drive, name, installPeer(spec), ...words];
  if (runIsolated(command, { PATH: `${dirname(process.execPath)}:/usr/bin:/bin` }) !== 0) process.exitCode = 1;
}
