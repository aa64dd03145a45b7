import type { Client, ClientBase, ClientConfig } from "pg";
import { lazyModule } from "../../base/lazy-module.ts";
import { decodeRows, encodeValue, type Steps } from "../sql.ts";
import type { Address } from "./address.ts";

export const pg = lazyModule<typeof import("pg")>("pg");

const BIGINT = 20;
const NUMERIC = 1700;

export function clientConfig({ url }: Address): ClientConfig {
  const { types } = pg();
  return {
    connectionString: url,
    fallback_application_name: "autospec",
    connectionTimeoutMillis: 5000,
    // Longer than `statement_timeout`, so it ends only a query to a server that has gone silent.
    query_timeout: 12_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    types: { getTypeParser: (id: number) => (id === BIGINT || id === NUMERIC ? Number : types.getTypeParser(id)) },
  };
}

/**
 * The time-outs and keep-alives free the locks of a replica that has frozen or lost its network. Query plans are
 * cached, perhaps while a table is still tiny, so the planner is made to use indexes. A commit must outlive a crash of
 * the server.
 */
export const SESSION_SETTINGS = `
  SET search_path = autospec;
  SET lock_timeout = '5s'; SET statement_timeout = '10s'; SET idle_in_transaction_session_timeout = '20s';
  SET tcp_keepalives_idle = 20; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 4;
  SET enable_seqscan = off; SET enable_bitmapscan = off; SET jit = off;
  SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`;

/** A connection outside the pool, for `LISTEN` and advisory locks, which end with their connection. */
export async function connectAlone(address: Address): Promise<Client> {
  const client = new (pg().Client)(clientConfig(address));
  // A lost connection also fails its queries, and is dealt with there.
  client.on("error", () => {});
  try {
    await client.connect();
    await client.query(SESSION_SETTINGS);
    return client;
  } catch (error) {
    void client.end();
    throw error;
  }
}

/** Whether the connection keeps the process alive. */
export function keepProcess(client: Client, keep: boolean): void {
  (client as Client & Record<"ref" | "unref", () => void>)[keep ? "ref" : "unref"]();
}

const prepared = new Map<string, { name: string; text: string }>();

export async function runSteps<Result>(client: ClientBase, steps: Steps<Result>): Promise<Result> {
  let step = steps.next();
  while (!step.done) {
    const { sql, parameters } = step.value;
    // A failure is thrown into the generator, so that its `finally` blocks run.
    step = await client.query({ ...prepare(sql), values: parameters.map(encodeValue) }).then(
      ({ rows }) => steps.next(decodeRows(rows)),
      (error: unknown) => steps.throw(error),
    );
  }
  return step.value;
}

function prepare(sql: string): { name: string; text: string } {
  let statement = prepared.get(sql);
  if (!statement) {
    let position = 0;
    statement = { name: `s${prepared.size}`, text: sql.replaceAll("?", () => `$${++position}`) };
    prepared.set(sql, statement);
  }
  return statement;
}
