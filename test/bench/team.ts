// Latency and throughput of `serve` on PostgreSQL, with one and two replicas. All of it runs on loopback.
import { execFileSync } from "node:child_process";
import { Agent } from "node:http";
import { availableParallelism, cpus } from "node:os";
import { startCluster } from "../../.ci/postgres.js";
import { openStore } from "../../src/store/open.ts";
import { scratchGuard } from "../conformance/scratch.ts";
import { connect, ECHO } from "./serve.ts";
import { latencies, quantile } from "./timing.ts";

const CLIENTS = 200;
const CALLS_EACH = 25;
const LONE_CALLS = 200;
const ROUNDS = 3;

/** Each client has a session of its own, and sticks to one replica. */
function clientsOf(replicas, token, agent) {
  const client = (_, n) => {
    const headers = { authorization: `Bearer ${token}`, "autospec-session": `client-${n}` };
    return connect({
      name: "serve",
      url: `${replicas[n % replicas.length].url}/mcp/files`,
      headers,
      agent,
      isStateless: true,
    });
  };
  return Promise.all(Array.from({ length: CLIENTS }, client));
}

async function round(clients) {
  const alone = await latencies(clients[0], LONE_CALLS);
  const start = performance.now();
  const loaded = (await Promise.all(clients.map((call) => latencies(call, CALLS_EACH)))).flat();
  return { alone, loaded, rate: (loaded.length * 1000) / (performance.now() - start) };
}

async function measure(guard, agent) {
  const token = guard.run("token", "add", "bench").trim();
  const replicas = await Promise.all([1, 2].map(() => guard.serve("--name", "files", "--", ...ECHO)));
  const rows = [];
  for (const count of [1, 2]) {
    const clients = await clientsOf(replicas.slice(0, count), token, agent);
    await round(clients);
    rows.push({ count, clients, rounds: [] });
  }
  // In turns, so that a change in the machine's load falls on both alike.
  for (let n = 0; n < ROUNDS; n++) for (const row of rows) row.rounds.push(await round(row.clients));
  return rows;
}

async function checkRecorded(url, made) {
  const store = await openStore("", url);
  const recorded = (await store.calls.dayStats(0)).reduce((sum, day) => sum + day.calls, 0);
  await store.close();
  if (recorded !== made) throw new Error(`${made} calls were made, and ${recorded} are in the log`);
}

function report(rows, made) {
  console.log(
    `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}. All ${made} calls are in the log.\n`,
  );
  console.log(
    `| Replicas | One client: median (ms) | ${CLIENTS} clients: median (ms) | 99th percentile (ms) | Calls/s |`,
  );
  console.log("|--:|--:|--:|--:|--:|");
  for (const { count, rounds } of rows) {
    const of = (key, share) =>
      quantile(
        rounds.flatMap((one) => one[key]),
        share,
      );
    const times = [of("alone", 0.5), of("loaded", 0.5), of("loaded", 0.99)].map((ms) => ms.toFixed(1));
    console.log(`| ${[count, ...times, Math.round(of("rate", 0.5))].join(" | ")} |`);
  }
}

execFileSync(process.execPath, ["scripts/build.js", "--no-types"], { stdio: "inherit" });
const cluster = await startCluster({ fsync: true });
const guard = scratchGuard();
const agent = new Agent({ keepAlive: true });
guard.env.AUTOSPEC_STORE = cluster.url;
// Ctrl-C also reaches the replicas. The calls then fail, and the cluster is removed below.
process.once("SIGINT", () => agent.destroy());
try {
  const rows = await measure(guard, agent);
  const made = rows.length * (ROUNDS + 1) * (LONE_CALLS + CLIENTS * CALLS_EACH);
  await checkRecorded(cluster.url, made);
  report(rows, made);
} finally {
  agent.destroy();
  await guard.remove();
  await cluster.remove();
}
