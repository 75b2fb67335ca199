-- Random predicates on zencode keys: ZScan is planned, and gives the rows of a sequential scan.
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/generator.sql
\set ECHO all
SELECT setseed(0.25);

INSERT INTO operands
SELECT col, ARRAY(SELECT format('(%s)::%s', i, pg_temp.pick('int2', 'int4', 'int8'))
                  FROM generate_series(-22, 22) i)
            || '{NULL::int, 511, 512, -512, -513, 2147483647, -2147483648, 9223372036854775807,
                 -9223372036854775808, 4294967296, pg_backend_pid() * 0}'::text[]
FROM unnest('{a,b,c,d,e,f}'::text[]) col;

CREATE FUNCTION pg_temp.coordinate() RETURNS int
RETURN CASE WHEN random() < 0.02 THEN pg_temp.pick(NULL, NULL, '-512', '511')::int
            ELSE floor(random() * 41) - 20 END;
CREATE TABLE t (id int, a int, b int2, c int8, d int, e int, f int, tenant text, note int,
                z int8 GENERATED ALWAYS AS (zencode(ARRAY[a, b, c::int])) STORED)
WITH (autovacuum_enabled = off, fillfactor = 70);
CREATE FUNCTION pg_temp.fill(count int) RETURNS void LANGUAGE sql AS $$
  INSERT INTO t SELECT i, pg_temp.coordinate(), pg_temp.coordinate(), pg_temp.coordinate(),
    pg_temp.coordinate(), pg_temp.coordinate(), pg_temp.coordinate(),
    pg_temp.pick('p', 'q', 'r', NULL), 0 FROM generate_series(1, count) i $$;

-- An index with no page yet.
CREATE INDEX i ON t (zencode(ARRAY[a, b])) WITH (fillfactor = 10);
SELECT * FROM pg_temp.trial('SELECT id FROM t WHERE %s', '{a,b}', 20);

-- One key that fills several leaves, dead rows, rows that moved, and HOT chains.
SELECT pg_temp.fill(2500);
INSERT INTO t (id, a, b, c, d, e, f, tenant)
SELECT i, 3, 3, 3, 3, 3, 3, 'q' FROM generate_series(1, 1500) i;
DELETE FROM t WHERE id % 7 = 0;
UPDATE t SET a = -b / 2 WHERE id % 11 = 0;
UPDATE t SET note = 1 WHERE id % 5 = 0;
UPDATE t SET note = 2 WHERE id % 10 = 0;
ANALYZE t;
SELECT * FROM pg_temp.trial('SELECT id, note FROM t WHERE %s', '{a,b}', 150);

-- Many small leaves, and index-only reads of a table of which only part is all-visible.
REINDEX INDEX i;
VACUUM t;
DELETE FROM t WHERE id BETWEEN 100 AND 400 AND id % 2 = 0;
SELECT * FROM pg_temp.trial('SELECT b, a FROM t WHERE %s', '{a,b}', 150);

-- So little memory that batches are short and lists of boxes are merged.
SET work_mem = 64;
SELECT * FROM pg_temp.trial('SELECT a FROM t WHERE %s AND a = ANY (ARRAY(SELECT generate_series(-99, 99, 2)))
  AND b IN (1, 3, 4, 9, -7)', '{a,b}', 30);
RESET work_mem;
-- Lists long enough for a filter on their keys.
SELECT * FROM pg_temp.trial('SELECT a FROM t WHERE %s AND a = ANY (ARRAY(SELECT generate_series(-30, 30, 3)))
  AND b <= ANY (ARRAY(SELECT generate_series(12, -20, -1)))', '{a,b}', 30);

DROP INDEX i;
CREATE INDEX i ON t (z) INCLUDE (tenant) WITH (fillfactor = 20);
SELECT * FROM pg_temp.trial('SELECT id FROM t WHERE %s', '{a,b,c}', 100);
SELECT * FROM pg_temp.trial('SELECT z, c, tenant FROM t WHERE %s', '{a,b,c}', 100);
SELECT * FROM pg_temp.trial($$SELECT z FROM t WHERE %s AND z > -9e17::int8 AND 5000 >= z
  AND (zwithin(z, '{-9,NULL,-15}', '{12,8,NULL}') OR b = 11)$$, '{a,b,c}', 50);

DROP INDEX i;
CREATE INDEX i ON t (zencode(ARRAY[a, b, c, d, e, f]::int[])) WITH (deduplicate_items = off);
SELECT * FROM pg_temp.trial('SELECT id FROM t WHERE %s', '{a,b,c,d,e,f}', 150);

DROP INDEX i;
CREATE INDEX i ON t (tenant DESC, note, zencode(ARRAY[d, e])) WITH (fillfactor = 10);
SELECT tenant, r.* FROM unnest('{p,q,r}'::text[]) tenant, pg_temp.trial(format(
  'SELECT tenant, d FROM t WHERE %%s AND tenant = %L AND 0::int8 = note', tenant), '{d,e}', 40) r;
SELECT * FROM pg_temp.trial($$SELECT tenant, d FROM t WHERE %s AND tenant IN ('r', NULL, 'zz', 'p', 'r')
  AND note = ANY ('{2,0,0,-7}'::int8[])$$, '{d,e}', 60);
SELECT test, v.* FROM unnest(ARRAY['{}', '{NULL}', NULL]) test, pg_temp.verdict(format(
  $$SELECT id FROM t WHERE d = 1 AND tenant = 'p' AND note = ANY ((SELECT %L)::int[])$$, test)) v;

DROP INDEX i;
CREATE INDEX i ON t (zencode(ARRAY[b])) WHERE tenant <> 'p';
SELECT * FROM pg_temp.trial($$SELECT b FROM t WHERE %s AND tenant <> 'p'$$, '{b}', 50);

-- Parallel workers.
DROP INDEX i;
CREATE INDEX i ON t (zencode(ARRAY[d, e, f])) WITH (fillfactor = 10);
UPDATE operands SET pool = array_remove(pool, 'pg_backend_pid() * 0');
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET min_parallel_index_scan_size = 0;
SET parallel_leader_participation = off;
SET enable_seqscan = off;
ALTER TABLE t SET (parallel_workers = 2);
SELECT pg_temp.zscan_of('SELECT id FROM t WHERE d = 1 AND e > 0') -> 'Parallel Aware';
SELECT * FROM pg_temp.trial('SELECT id FROM t WHERE %s', '{d,e,f}', 40);

DROP TABLE t;
