import type { Verdict } from "../base/call.ts";
import type { GuardObserver } from "../guard/decision.ts";
import type { RunOutcome } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { log } from "./log.ts";
import { family, Histogram, type MetricSample } from "./prometheus.ts";

const VERDICTS: readonly Verdict[] = ["allow", "ask", "deny"];
const RUN_OUTCOMES: readonly RunOutcome[] = ["applied", "proposed", "unchanged", "failed"];
const TOOL_CHARS = 200;

/** Turns what the guard does into metrics and log lines. No label's value comes from a client, so they stay few. */
export class Monitor implements Required<GuardObserver> {
  private readonly verdicts = new Map<string, number>();
  private readonly decisions = new Histogram(
    "autospec_decision_seconds",
    "Time to judge and record a call.",
    [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5],
  );
  private readonly waits = new Histogram(
    "autospec_hold_wait_seconds",
    "Time for which calls were held, by how the wait ended.",
    [1, 2.5, 5, 10, 20, 30, 60, 120, 300],
  );
  private failures = 0;

  readonly decided: Required<GuardObserver>["decided"] = ({ server, tool, verdict, rules, seconds }) => {
    const key = `${verdict} ${server}`;
    this.verdicts.set(key, (this.verdicts.get(key) ?? 0) + 1);
    this.decisions.observe({ server }, seconds);
    // Allowed calls are in the store; a line for each would drown the rest.
    if (verdict === "allow") return;
    log("info", "verdict", `the verdict is ${verdict}`, { server, tool: tool.slice(0, TOOL_CHARS), verdict, rules });
  };

  readonly waited: Required<GuardObserver>["waited"] = ({ server, end, seconds }) => {
    this.waits.observe({ server, end }, seconds);
    log("info", "hold_ended", `a held call was ${end}`, { server, end, seconds });
  };

  readonly failed = (cause: string): void => {
    this.failures++;
    log("error", "guard_failed", cause);
  };

  async metrics(servers: readonly string[], sessions: number, store: () => Promise<Store>): Promise<string> {
    const verdicts = servers.flatMap((server) =>
      VERDICTS.map((verdict): MetricSample => [{ server, verdict }, this.verdicts.get(`${verdict} ${server}`) ?? 0]),
    );
    const stored = await store()
      .then(storeMetrics)
      .catch(() => undefined);
    return `${[
      ...family("autospec_verdicts_total", "counter", "Verdicts of this process.", verdicts),
      ...this.decisions.lines(),
      ...this.waits.lines(),
      ...family("autospec_guard_failures_total", "counter", "Errors within the guard.", [[{}, this.failures]]),
      ...family("autospec_mcp_sessions", "gauge", "MCP sessions that are open in this process.", [[{}, sessions]]),
      ...family("autospec_store_up", "gauge", "Whether the store could be read.", [[{}, stored ? 1 : 0]]),
      ...(stored ?? []),
    ].join("\n")}\n`;
  }
}

/** The metrics that come from the store, and so are the same on every replica. */
async function storeMetrics({ holds, versions, runs }: Store): Promise<string[]> {
  const [pending, active, counts] = await Promise.all([holds.pending(), versions.active(), runs.counts()]);
  const outcomes = RUN_OUTCOMES.map((outcome): MetricSample => [{ outcome }, counts[outcome] ?? 0]);
  return [
    ...family("autospec_held_calls", "gauge", "Calls in the store's queue.", [[{}, pending.length]]),
    ...family("autospec_rule_version", "gauge", "The active rule version.", [[{}, active?.version ?? 0]]),
    ...family("autospec_evolution_runs_total", "counter", "Evolution runs in the store, by outcome.", outcomes),
  ];
}
