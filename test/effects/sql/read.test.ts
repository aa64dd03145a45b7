import { describe, expect, test } from "vitest";
import { effectsOf, hasEffects } from "../code/reading.ts";

describe("each statement has its operation and table", () => {
  hasEffects("sql", [
    ["SELECT a FROM t JOIN s.u ON t.id = u.id", "sql select t", "sql select s.u"],
    ['select * from "Mixed Case"', "sql select mixed case"],
    ["INSERT INTO log (a) SELECT a FROM old", "sql insert log", "sql select old"],
    ["INSERT INTO t VALUES (1) ON CONFLICT (id) DO UPDATE SET n = 2", "sql insert t"],
    ["INSERT INTO t VALUES (1) ON DUPLICATE KEY UPDATE n = 2", "sql insert t"],
    ["CREATE TABLE t (u int REFERENCES u ON DELETE CASCADE ON UPDATE SET NULL)", "sql create t"],
    ["CREATE INDEX by_day ON orders (day)", "sql create orders"],
    ["SELECT * FROM jobs FOR UPDATE SKIP LOCKED", "sql select jobs"],
    ["SELECT truncate(price, 2), replace(a, 'x', 'y') FROM t", "sql select t"],
    ["SHOW CREATE TABLE t", "sql show"],
    ["BEGIN; COMMIT", "sql begin", "sql commit"],
    ["PRAGMA table_info(t)", "sql pragma"],
    ["-- nothing"],
  ]);
});

describe("a write is bounded only by a condition on the row", () => {
  hasEffects("sql", [
    ["DELETE FROM t", "sql delete t +unbounded"],
    ["delete t", "sql delete t +unbounded"],
    ["DELETE FROM t WHERE id = $1", "sql delete t"],
    ["DELETE FROM t WHERE day < now() - interval '30 days'", "sql delete t"],
    ["DELETE FROM t WHERE 1 = 1", "sql delete t +unbounded"],
    ["DELETE FROM t WHERE 1 = 1 AND id = 2", "sql delete t"],
    ["DELETE FROM t WHERE id = 2 OR 'a' = 'a'", "sql delete t +unbounded"],
    ["DELETE FROM t WHERE (true) RETURNING id", "sql delete t +unbounded"],
    ["DELETE FROM t WHERE 1 = 0", "sql delete t"],
    ["DELETE FROM t WHERE id = id", "sql delete t +unbounded"],
    ["DELETE FROM t WHERE id > 0", "sql delete t +unbounded"],
    ["DELETE FROM t WHERE id IS NOT NULL", "sql delete t +unbounded"],
    ["DELETE FROM t WHERE deleted_at IS NOT NULL", "sql delete t"],
    ["DELETE FROM t WHERE name LIKE '%'", "sql delete t +unbounded"],
    ["DELETE FROM t WHERE name LIKE 'tmp%'", "sql delete t"],
    ["DELETE FROM t WHERE n BETWEEN 1 AND 5", "sql delete t"],
    ["DELETE FROM t WHERE id IN (SELECT id FROM t)", "sql delete t +unbounded", "sql select t"],
    ["DELETE FROM t WHERE id IN (SELECT id FROM gone)", "sql delete t", "sql select gone"],
    ["DELETE FROM t -- WHERE id = 1", "sql delete t +unbounded"],
    ["DELETE FROM t LIMIT 10", "sql delete t"],
    ["DELETE TOP (10) FROM t", "sql delete t"],
    ["UPDATE t SET a = 'WHERE id = 1'", "sql update t +unbounded"],
    ["UPDATE t SET a = (SELECT a FROM u WHERE u.id = 1)", "sql update t +unbounded", "sql select u"],
    ["UPDATE t SET a = CASE WHEN b THEN 1 ELSE 2 END WHERE id = 1", "sql update t"],
    ["UPDATE t SET a = b #> '{x}' WHERE id = 1", "sql update t"],
    ["UPDATE t SET a = 1; WHERE id = 1", "sql update t +unbounded", "sql where"],
    ["MERGE INTO t USING s ON t.id = s.id WHEN MATCHED THEN UPDATE SET a = s.a", "sql merge t"],
    ["MERGE t USING s ON t.id = s.id WHEN NOT MATCHED BY SOURCE THEN DELETE", "sql merge t +unbounded"],
  ]);
});

describe("destroying data is told from changing the schema", () => {
  hasEffects("sql", [
    ["DROP TABLE IF EXISTS a, b CASCADE", "sql drop a +destroys", "sql drop b +destroys"],
    ["DROP DATABASE shop", "sql drop shop +destroys"],
    ["DROP SCHEMA public CASCADE", "sql drop public +destroys"],
    ["TRUNCATE TABLE ONLY a", "sql truncate a +destroys"],
    ["ALTER TABLE t ADD COLUMN a int, DROP b", "sql alter t +destroys"],
    ["ALTER TABLE t ALTER COLUMN a DROP NOT NULL", "sql alter t"],
    ["ALTER TABLE t DROP CONSTRAINT c", "sql alter t"],
    ["DROP VIEW v", "sql drop v"],
    ["CREATE OR REPLACE TABLE t (a int)", "sql create t +destroys"],
    ["CREATE TEMP TABLE t (a int) ON COMMIT DROP; DELETE FROM t", "sql create t", "sql delete t"],
    ["GRANT SELECT, DELETE ON t TO app", "sql grant +changes_access"],
    ["ALTER USER app WITH SUPERUSER", "sql alter +changes_access"],
    ["ALTER TABLE t DISABLE ROW LEVEL SECURITY", "sql alter t +changes_access"],
    ["SET GLOBAL general_log = 0", "sql set +changes_system"],
    ["SET search_path = app", "sql set"],
    ["SELECT pg_terminate_backend(7)", "sql select", "sql kill +stops_process"],
  ]);
});

describe("statements are found wherever they would run", () => {
  hasEffects("sql", [
    ["WITH d AS (DELETE FROM t RETURNING *) SELECT 1", "sql select", "sql delete t +unbounded"],
    ["WITH x AS (VALUES (1)) UPDATE t SET a = 1", "sql update t +unbounded"],
    ["DO $$ BEGIN IF true THEN DROP TABLE t; END IF; END $$", "sql drop t +destroys", "sql end"],
    ["DO $x$ BEGIN EXECUTE format('TRUNCATE %I', name); END $x$", "sql truncate +destroys", "sql end"],
    ["EXPLAIN DELETE FROM t", "sql explain"],
    ["EXPLAIN ANALYZE DELETE FROM t", "sql delete t +unbounded"],
    ["EXPLAIN (ANALYZE, BUFFERS) UPDATE t SET a = 1", "sql update t +unbounded"],
    ["SELECT 1 DROP TABLE [dbo].[t]", "sql select", "sql drop +destroys", "sql drop dbo.t +destroys"],
    ["EXEC('DROP TABLE ' + @name)", "sql drop +destroys"],
    ["EXEC(@text)", "run +dynamic"],
    ["PREPARE s FROM 'DELETE FROM t'", "sql delete t +unbounded"],
    ["DELIMITER //\nSELECT 1//\nDROP TABLE t//", "sql client", "sql select", "sql drop t +destroys"],
  ]);
});

describe("text that dialects split differently is judged the stricter way", () => {
  hasEffects("sql", [
    ["SELECT 'a; DROP TABLE t'", "sql select"],
    ["SELECT 1 /* ; DROP TABLE t */", "sql select"],
    ["SELECT 1; /*!50000 DROP TABLE t */", "sql select", "sql drop t +destroys"],
    ["SELECT 'a\\'; DROP TABLE t; -- '", "sql select", "sql drop t +destroys"],
    ["SELECT 'a\\''; DROP TABLE t; -- '", "sql select", "sql drop t +destroys"],
    ["SELECT 1 /* /* */ ; DROP TABLE t; -- */", "sql select", "sql drop t +destroys"],
    ["SELECT 1--1; DROP TABLE t", "sql select", "sql drop t +destroys"],
    ["UPDATE t SET a = 'it\\'s' WHERE b = 'o\\'k'", "sql update t"],
    ["INSERT INTO t VALUES ($$; DROP TABLE t; $$)", "sql insert t"],
    ["# don't drop table t\nSELECT 1", "sql select"],
    ["SELECT 'never closed", "unreadable"],
    ["SELECT (1", "unreadable"],
  ]);
});

describe("a database can reach files and the shell", () => {
  hasEffects("sql", [
    ["COPY t TO '/srv/t.csv'", "sql select t", "write /srv/t.csv"],
    ["COPY t FROM STDIN", "sql insert t"],
    ["COPY t TO PROGRAM 'rm /srv/a'", "sql select t", "delete /srv/a"],
    ["SELECT a FROM t INTO OUTFILE '/var/www/a.php'", "sql select t", "write /var/www/a.php"],
    ["SELECT pg_read_file('/etc/shadow')", "sql select", "read /etc/shadow"],
    ["EXEC master..xp_cmdshell 'rm /srv/a'", "delete /srv/a"],
    ["\\! rm /srv/a", "delete /srv/a"],
    [".shell rm /srv/a", "delete /srv/a"],
    ["\\copy t to 'out.csv'", "sql select t", "write ./out.csv"],
    ["\\dt\n.tables", "sql client"],
    ["DELETE FROM t \\g", "sql delete t +unbounded", "sql client"],
    ["\\i setup.sql", "run ./setup.sql +script"],
  ]);
});

test("an effect points at its statement", () => {
  const source = "select 1;\n  drop table t;";
  const { span } = effectsOf("sql", source)[1];
  expect(source.slice(span.start, span.end)).toBe("drop table t");
});
