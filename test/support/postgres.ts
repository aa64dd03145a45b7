import { randomBytes } from "node:crypto";
import pg from "pg";
import { beforeEach, onTestFinished } from "vitest";

const CLUSTER = process.env.AUTOSPEC_TEST_POSTGRES;

/** Skips the tests of the file or suite, and says why, when there is no database. */
export function needsPostgres() {
  const reason = "needs PostgreSQL: run .ci/run, or set AUTOSPEC_TEST_POSTGRES";
  if (!CLUSTER) process.stderr.write(`Skipping what ${reason}\n`);
  beforeEach(({ skip }) => skip(!CLUSTER, reason));
}

export async function query(url, sql) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

/** The URL of a new database, which is dropped after the test. */
export async function scratchDatabase() {
  const name = `autospec_test_${randomBytes(6).toString("hex")}`;
  await query(CLUSTER, `CREATE DATABASE ${name}`);
  onTestFinished(() => query(CLUSTER, `DROP DATABASE ${name} WITH (FORCE)`));
  return Object.assign(new URL(CLUSTER), { pathname: name }).href;
}
