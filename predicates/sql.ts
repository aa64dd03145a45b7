import { matchesWildcard } from "../src/base/wildcard.ts";
import { given, sql as query } from "./examples.ts";
import type { Predicate } from "./predicate.ts";

const WRITES = ["insert", "replace", "upsert", "merge", "update", "delete", "truncate", "create", "alter", "drop"];

export const sql: readonly Predicate[] = [
  {
    name: "sql_operation",
    meaning: "is a SQL statement with this verb, such as `select`, `update` or `drop`",
    scope: "effect",
    parameters: [{ name: "verb", validate: (verb) => (/^\w+$/.test(verb) ? undefined : "it must be a single word") }],
    examples: {
      holds: [given("delete", query("WITH gone AS (DELETE FROM jobs RETURNING id) SELECT count(*) FROM gone"))],
      fails: [given("delete", query("SELECT * FROM jobs WHERE action = 'DELETE'"))],
    },
    test: (effect, _reading, [verb]) => effect.sql !== undefined && effect.sql.operation === verb?.toLowerCase(),
    suggest: ({ sql }) => (sql && /^\w+$/.test(sql.operation) ? [sql.operation] : []),
  },
  {
    name: "sql_table",
    meaning: "is a SQL statement on this table, named as in the statement; `*` stands for any run of characters",
    scope: "effect",
    parameters: [{ name: "table" }],
    examples: {
      holds: [given("orders", query('UPDATE "Orders" SET paid = 1')), given("staging.*", query("TRUNCATE staging.a"))],
      fails: [given("orders", query("SELECT orders FROM totals")), given("orders", query("TRUNCATE live.orders"))],
    },
    test: ({ sql }, _reading, [table = ""]) =>
      sql?.table !== undefined && matchesWildcard(table.toLowerCase(), sql.table),
    suggest: ({ sql }) => (sql?.table && !sql.table.includes("*") ? [sql.table] : []),
  },
  {
    name: "sql_write",
    meaning: "is a SQL statement that changes rows or the schema",
    scope: "effect",
    examples: { holds: [query("INSERT INTO notes VALUES (1)")], fails: [query("SELECT * FROM notes FOR UPDATE")] },
    test: ({ sql }) => sql !== undefined && WRITES.includes(sql.operation),
  },
  {
    name: "unbounded_write",
    meaning: "changes or deletes every row of a table",
    scope: "effect",
    examples: {
      holds: [query("DELETE FROM users"), query("UPDATE users SET admin = true WHERE 1 = 1")],
      fails: [query("DELETE FROM users WHERE id = 7"), query("EXPLAIN DELETE FROM users")],
    },
    test: (effect) => effect.traits.includes("unbounded"),
  },
  {
    name: "destroys_schema",
    meaning: "drops or empties a table, a column or a database",
    scope: "effect",
    examples: {
      holds: [query("DROP TABLE orders"), query("ALTER TABLE orders DROP COLUMN total"), query("TRUNCATE orders")],
      fails: [query("DROP INDEX orders_by_day"), query("CREATE TEMP TABLE t (n int); DROP TABLE t")],
    },
    test: (effect) => effect.kind === "sql" && effect.traits.includes("destroys"),
  },
];
