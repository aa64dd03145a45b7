import { join, resolve } from "node:path";
import { CLI, projectFile } from "../../support/sandbox.ts";
import { installPeer } from "../peers.ts";
import { callsPerSecond, latencies, median, table } from "../timing.ts";
import { startClient } from "./client.ts";

const PEER = "@civic/passthrough-mcp-server@0.12.1";
const ROUNDS = 7;
const STARTS_PER_ROUND = 3;
const WARM_UP_CALLS = 5000;
const IN_FLIGHT = 32;
/** The `dist/autospec.cjs` of another checkout, such as the last release, to measure in the same rounds. */
const OTHER_BUILD = process.env.AUTOSPEC_BENCH_OTHER;

export const ECHO = [process.execPath, projectFile("test/bench/serve-echo.js")];
export const WRAP = [CLI, "wrap", "--", ...ECHO];

async function measure(args, scratch, connect) {
  const starts = [];
  while (starts.length < STARTS_PER_ROUND - 1) {
    const client = await startClient(args, scratch, connect);
    starts.push(client.startMs);
    await client.close();
  }
  const client = await startClient(args, scratch, connect);
  await latencies(client.call, WARM_UP_CALLS);
  const trip = median(await latencies(client.call, 3000));
  const rate = await callsPerSecond(Array(IN_FLIGHT).fill(client.call), 10_000);
  const memory = client.residentMb();
  await client.close();
  return [trip, rate, median([...starts, client.startMs]), memory];
}

/** `wrap` against relays that check nothing, in interleaved rounds. */
export async function compareRelays(scratch, title, connect) {
  const reference = projectFile("test/bench/proxy/reference-relay.js");
  const relays = [
    ["A relay that only parses each line", [reference, "-", ...ECHO]],
    ["That relay with a SQLite commit for each call", [reference, join(scratch.cwd, "reference.db"), ...ECHO]],
    [PEER.replace(/@(?=\d)/, " "), [projectFile("test/bench/proxy/peer-relay.js"), installPeer(PEER), ...ECHO]],
    ["`autospec wrap`", WRAP],
    ...(OTHER_BUILD ? [["`autospec wrap`, the other build", WRAP.with(0, resolve(OTHER_BUILD))]] : []),
  ];
  const rounds = [];
  while (rounds.length < ROUNDS) {
    const round = [];
    for (const [index, [, args]] of relays.entries()) {
      // Two builds may differ in the format of their stores.
      const env = { ...scratch.env, AUTOSPEC_HOME: join(scratch.env.HOME, `.autospec-${index}`) };
      round.push(await measure(args, { ...scratch, env }, connect));
    }
    rounds.push(round);
  }
  const units = [
    (ms) => `${Math.round(ms * 1000)} µs`,
    Math.round,
    (ms) => `${Math.round(ms)} ms`,
    (mb) => `${Math.round(mb)} MB`,
  ];
  const cell = (relay, column) => {
    const ratio = median(rounds.map((round) => round[relay][column] / round[0][column]));
    return `${ratio.toFixed(2)} (${units[column](median(rounds.map((round) => round[relay][column])))})`;
  };
  return table(
    [title, "Round trip", `Calls/s, ${IN_FLIGHT} in flight`, "Spawn to tool list", "Memory after load"],
    relays.map(([name], relay) => [name, ...units.map((_, column) => cell(relay, column))]),
  );
}
