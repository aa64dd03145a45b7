// Runs a command with AUTOSPEC_TEST_POSTGRES set to a scratch cluster, which is removed afterwards.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { startCluster } from "./postgres.js";

const [command, ...args] = process.argv.slice(2);
const cluster = await startCluster();
try {
  const child = spawn(command, args, {
    stdio: "inherit",
    env: { ...process.env, AUTOSPEC_TEST_POSTGRES: cluster.url },
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
  const [code] = await once(child, "exit");
  process.exitCode = code ?? 1;
} finally {
  await cluster.remove();
}
