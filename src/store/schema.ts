import { randomBytes } from "node:crypto";
import { run, type Steps } from "./sql.ts";
import { keySessionsByTokenId } from "./tables/tokens.ts";

/** The words that differ between the two databases' table definitions. */
export interface SchemaWords {
  /** A 64-bit integer. */
  readonly int: string;
  /** Stores a table in the order of its primary key, where the database can. */
  readonly clustered: string;
}

/** Entry N takes a store from format N to N + 1. A released entry never changes: add another. */
const MIGRATIONS: readonly ((words: SchemaWords) => Steps)[] = [firstFormat, secondFormat];

export const FORMAT = MIGRATIONS.length;

export function* migrateFrom(format: number, words: SchemaWords): Steps {
  for (const migration of MIGRATIONS.slice(format)) yield* migration(words);
}

export function refuseNewerFormat(format: number): void {
  if (format <= FORMAT) return;
  throw new Error(
    `it has format ${format}, from a newer release; this release reads up to format ${FORMAT}\nhelp: upgrade autospec-guard`,
  );
}

function* firstFormat({ int, clustered }: SchemaWords): Steps {
  const statements = `
    CREATE TABLE meta (
      id ${int} PRIMARY KEY, salt TEXT NOT NULL, label_revision ${int} NOT NULL,
      counted_call ${int} NOT NULL, pruned_call ${int} NOT NULL, pinged_at ${int} NOT NULL);
    CREATE TABLE calls (
      id ${int} PRIMARY KEY, at ${int} NOT NULL, session TEXT NOT NULL, verdict TEXT NOT NULL, outcome TEXT NOT NULL,
      server TEXT NOT NULL, tool TEXT NOT NULL, place TEXT NOT NULL, definition TEXT,
      arguments TEXT NOT NULL, detail TEXT NOT NULL, result TEXT);
    CREATE INDEX calls_by_session ON calls (session, id);
    CREATE INDEX calls_not_allowed ON calls (verdict, id) WHERE verdict <> 'allow';
    CREATE TABLE contexts (digest TEXT PRIMARY KEY, body TEXT NOT NULL);
    CREATE TABLE firings (rule TEXT NOT NULL, call_id ${int} NOT NULL, PRIMARY KEY (rule, call_id)) ${clustered};
    CREATE INDEX firings_by_call ON firings (call_id);
    CREATE TABLE days (day ${int} PRIMARY KEY, calls ${int} NOT NULL, prompts ${int} NOT NULL);
    CREATE TABLE sessions (
      id TEXT PRIMARY KEY, session_key TEXT, client TEXT NOT NULL, started_at ${int} NOT NULL,
      last_seen_at ${int} NOT NULL, revision ${int} NOT NULL DEFAULT 0, halted TEXT) ${clustered};
    CREATE INDEX sessions_by_key ON sessions (session_key, started_at);
    CREATE TABLE notes (
      session TEXT NOT NULL, note_key TEXT NOT NULL, revision ${int} NOT NULL, kept ${int} NOT NULL,
      body TEXT NOT NULL, PRIMARY KEY (session, revision)) ${clustered};
    CREATE UNIQUE INDEX notes_by_key ON notes (session, note_key);
    CREATE TABLE holds (
      id ${int} PRIMARY KEY, session TEXT NOT NULL, digest TEXT NOT NULL, state TEXT NOT NULL,
      wait_until ${int} NOT NULL, expires_at ${int} NOT NULL, alive_until ${int} NOT NULL, ticket_ms ${int} NOT NULL,
      answer TEXT, approved ${int});
    CREATE INDEX holds_by_expiry ON holds (expires_at);
    CREATE TABLE reviewers (name TEXT PRIMARY KEY, present_until ${int} NOT NULL);
    CREATE TABLE labels (
      id ${int} PRIMARY KEY, ref TEXT NOT NULL UNIQUE, label TEXT NOT NULL, author TEXT NOT NULL, at ${int} NOT NULL,
      call_id ${int} UNIQUE, last_call ${int});
    CREATE TABLE traces (id ${int} PRIMARY KEY, digest TEXT NOT NULL UNIQUE, body TEXT NOT NULL);
    CREATE TABLE staged_labels (
      ref TEXT NOT NULL, import_id TEXT NOT NULL, line ${int} NOT NULL, label TEXT NOT NULL, at ${int} NOT NULL,
      PRIMARY KEY (ref, import_id));
    CREATE INDEX staged_by_import ON staged_labels (import_id, line);
    CREATE TABLE versions (version ${int} PRIMARY KEY, at ${int} NOT NULL, body TEXT NOT NULL);
    CREATE TABLE proposals (
      id ${int} PRIMARY KEY, at ${int} NOT NULL, state TEXT NOT NULL, closed_by TEXT, body TEXT NOT NULL);
    CREATE TABLE runs (
      id ${int} PRIMARY KEY, started_at ${int} NOT NULL, label_revision ${int} NOT NULL, outcome TEXT NOT NULL,
      ended_at ${int}, detail TEXT);
    CREATE TABLE tool_pins (
      server TEXT NOT NULL, tool TEXT NOT NULL, pinned TEXT NOT NULL, listed TEXT NOT NULL, PRIMARY KEY (server, tool));
    CREATE TABLE tokens (
      id ${int} PRIMARY KEY, hash TEXT NOT NULL UNIQUE, name TEXT NOT NULL, role TEXT NOT NULL,
      created_at ${int} NOT NULL, revoked_at ${int})`;
  for (const statement of statements.split(";")) yield* run(statement.trim());
  yield* run("INSERT INTO meta VALUES (1, ?, 0, 0, 0, 0)", randomBytes(16).toString("hex"));
}

function* secondFormat({ int, clustered }: SchemaWords): Steps {
  const statements = `
    ALTER TABLE meta ADD COLUMN last_reversal ${int} NOT NULL DEFAULT 0;
    ALTER TABLE meta ADD COLUMN run_due ${int} NOT NULL DEFAULT 0;
    CREATE TABLE digests (ref TEXT PRIMARY KEY, basis TEXT NOT NULL, labelled_at ${int} NOT NULL, body TEXT NOT NULL);
    CREATE TABLE call_digests (call_id ${int} PRIMARY KEY, basis TEXT NOT NULL, body TEXT NOT NULL);
    CREATE TABLE habit_uses (call_id ${int} NOT NULL, habit TEXT NOT NULL, PRIMARY KEY (call_id, habit)) ${clustered};
    CREATE INDEX calls_declined ON calls (id) WHERE outcome = 'declined'`;
  for (const statement of statements.split(";")) yield* run(statement.trim());
  // What format 1 learned from its labels was too wide, and the next run replaces it.
  yield* run("UPDATE meta SET run_due = 1 WHERE label_revision > 0");
  yield* keySessionsByTokenId();
}
