-- A scan of more rows than a batch holds reads each heap page about once, and gives each row once.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
SET enable_seqscan = off;
SET enable_bitmapscan = off;
SET max_parallel_workers_per_gather = 0;

-- 96 kB give each of its pages a bit for every row, and 64 kB do not.
CREATE TABLE t (id int, x int, y int, tenant int2, note int2) WITH (autovacuum_enabled = off, fillfactor = 95);
INSERT INTO t SELECT i, hashint4(i) & 1023, nullif(hashint4(-i) & 1023, 7), i % 3, 0
FROM generate_series(1, 200000) i;
CREATE INDEX t_z ON t (zencode(ARRAY[x, y]));
VACUUM ANALYZE t;

CREATE FUNCTION digest_of(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE digest text;
BEGIN
  EXECUTE query INTO digest;
  RETURN digest;
END $$;
CREATE FUNCTION true_digest_of(query text) RETURNS text
SET zrefine.enable_scan = off SET enable_seqscan = on SET enable_indexscan = off
SET enable_bitmapscan = off SET max_parallel_workers_per_gather = 0
RETURN digest_of(query);

-- The kind of map, the visits to each heap page, and whether a sequential scan agrees.
CREATE FUNCTION swept(source text, what text = 'id', OUT map text, OUT parallel bool, OUT visits int, OUT same bool)
LANGUAGE plpgsql AS $$
DECLARE
  query text := format('SELECT (count(*), sum(hashint4(%s)))::text FROM %s', what, source);
  scan jsonb := pg_temp.zscan_of(query, 'ANALYZE, BUFFERS, TIMING OFF');
BEGIN
  map := CASE WHEN (scan -> 'Lossy Heap Blocks')::int > 0 THEN 'lossy'
              WHEN (scan -> 'Exact Heap Blocks')::int > 0 THEN 'exact' WHEN scan IS NOT NULL THEN 'none' END;
  parallel := scan -> 'Parallel Aware';
  visits := ((scan -> 'Shared Hit Blocks')::int + (scan -> 'Shared Read Blocks')::int
             - (scan -> 'Leaves Read')::int - 2 * (scan -> 'Descents')::int)
            / (pg_relation_size('t') / 8192.0);
  same := digest_of(query) = true_digest_of(query);
END $$;
\set large 't WHERE x > 99 AND y < 900'

SET work_mem = 96;
SELECT * FROM swept(:'large');
SET work_mem = 64;
SELECT * FROM swept(:'large');
-- Rows whose keys are NULL, and a filter.
SELECT * FROM swept('t WHERE x > 99 AND id % 5 > 0');
-- Rows from the index alone are not read again from the table.
SELECT * FROM swept(:'large', 'x');

-- A cursor starts with small batches, whose rows a lossy map must not repeat.
BEGIN;
DECLARE c NO SCROLL CURSOR FOR SELECT id FROM :large;
MOVE ALL IN c;
SELECT :ROW_COUNT = true_digest_of('SELECT count(*) FROM ' || :'large')::int AS same;
COMMIT;
SELECT map, same FROM swept(format('(SELECT id FROM %s) s JOIN generate_series(0, 1) n ON id %% 2 = n', :'large'));
-- A limit is met without gathering the rest.
SELECT (scan -> 'Heap Fetches')::int < 6000 AND (scan -> 'Leaves Read')::int < 30 AS stops_early
FROM pg_temp.zscan_of(format('SELECT id FROM %s LIMIT 3000', :'large'), 'ANALYZE') scan;

-- Heap-only versions have offsets that no entry names: in chains, and alone after VACUUM.
UPDATE t SET note = 1 WHERE id % 40 = 0;
SELECT * FROM swept(:'large', 'id + note');
VACUUM t;
SELECT * FROM swept(:'large', 'id + note');

-- Each process has pages of its own, whether the leader takes part or not, and when run again.
SET max_parallel_workers_per_gather = 2;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET min_parallel_index_scan_size = 0;
SELECT * FROM swept(:'large');
SELECT * FROM swept('t WHERE x > 99');
SET work_mem = 96;
SET parallel_leader_participation = off;
SELECT * FROM swept(:'large');
RESET parallel_leader_participation;
SET work_mem = 64;
SET enable_material = off;
SELECT * FROM swept(format('(VALUES (1), (2), (3)) v LEFT JOIN (SELECT sum(id)::int %% 1000 AS id FROM %s) s ON true',
                           't WHERE x > 900 AND y < 900'));
RESET enable_material;
-- With no worker to be had, the leader sweeps alone.
SET max_parallel_workers = 0;
SELECT * FROM swept(:'large');
SET max_parallel_workers_per_gather = 0;

-- A lossy key behind a leading column, in a partial index. The other tenants' rows, and those that
-- the predicate leaves out, lie on the same pages. On the latter, the square root would fail.
DROP INDEX t_z;
CREATE INDEX t_z ON t (tenant, zorder(zscale(x, '{0,1023}'), zscale(y, '{0,1023}'))) WHERE id % 7 > 0;
SELECT * FROM swept('t WHERE tenant IN (0, 2) AND id % 7 > 0 AND x > 99 AND y < 900');
DROP INDEX t_z;
CREATE INDEX t_z ON t USING zorder (x, y) WHERE x >= 50;
SELECT * FROM swept('t WHERE x >= 50 AND sqrt(x - 50) > 3 AND y < 900');
-- A role that may not test the predicate gets its rows batch by batch.
DROP INDEX t_z;
CREATE FUNCTION secret(int) RETURNS bool IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN $1 < 0; END';
CREATE INDEX t_z ON t USING zorder (x, y) WHERE tenant > 0 AND (note = 0 OR secret(id));
REVOKE EXECUTE ON FUNCTION secret FROM PUBLIC;
SET ROLE pg_read_all_data;
SELECT map, same FROM swept('t WHERE tenant > 0 AND note = 0 AND x > 99 AND y < 900');
RESET ROLE;
-- A function that it may call can hide one that it may not.
DROP INDEX t_z;
CREATE FUNCTION wrapper(int) RETURNS bool IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN public.secret($1); END';
CREATE INDEX t_z ON t USING zorder (x, y) WHERE wrapper(id) OR note = 0;
SET ROLE pg_read_all_data;
SELECT map, same FROM swept('t WHERE note = 0 AND x > 99 AND y < 900');
RESET ROLE;

-- An exact sweep flags the entries of dead rows, so the next one fetches only the others.
DROP INDEX t_z;
CREATE INDEX t_z ON t USING zorder (id, x);
DELETE FROM t WHERE id % 3 = 0;
RESET work_mem;
CREATE EXTENSION amcheck;
SELECT (scan -> 'Exact Heap Blocks')::int > 0 AS swept, scan -> 'Heap Fetches' AS fetches
FROM generate_series(1, 2) run,
     pg_temp.zscan_of(format('SELECT sum(y) + %s FROM t WHERE id <= 150000 AND x >= 0', run), 'ANALYZE') scan;
SELECT bt_index_check('t_z', heapallindexed => true);
SELECT * FROM swept('t WHERE id <= 150000 AND x >= 0', 'y');

DROP EXTENSION amcheck;
DROP FUNCTION wrapper, secret, swept, true_digest_of, digest_of;
DROP TABLE t;
