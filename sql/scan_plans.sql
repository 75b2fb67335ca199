-- When ZScan is chosen, when it is not, and what EXPLAIN says of it.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
CREATE TABLE g WITH (autovacuum_enabled = off) AS TABLE points;
INSERT INTO g VALUES (-1, 15, NULL);
CREATE INDEX g_z ON g (zencode(ARRAY[x, y]));
VACUUM ANALYZE g;

-- On default settings.
SELECT test, v.* FROM unnest(ARRAY[
  :'box', 'x = 15', 'y = 15', 'x = 15 AND y IS NULL', 'x > 19 AND x < 10', 'x = 3 AND y = 4',
  'x IN (1, 2, 2, NULL) AND y IN (7, 9)', '(x >= 97 OR x <= 2 OR x = 1) AND y BETWEEN 0 AND 4',
  'x > 90 AND y BETWEEN 95 AND 2147483647', 'x < 5000000000 AND y = 1::int2',
  $$zwithin(zencode(ARRAY[x, y]), '{10,20}', '{19,29}')$$,
  'x = length(current_user) * 0 AND y < (SELECT 5)',
  'x >= 1 AND y >= 1', 'x = y', 'x = 3 OR id = 7', 'x = floor(random() * 0)::int', 'x % 100 = 3'
]) test, pg_temp.verdict('SELECT id FROM g WHERE ' || test) v;

SET zrefine.enable_scan = off;
SELECT * FROM pg_temp.verdict('SELECT id FROM g WHERE ' || :'box');
RESET zrefine.enable_scan;
SET zrefine.enable_scna = off;

EXPLAIN (COSTS OFF, VERBOSE) SELECT id FROM g WHERE :box AND id % 2 = 0;
SELECT key, value FROM jsonb_each(pg_temp.zscan_of('SELECT count(*) FROM g WHERE x = 15', 'ANALYZE'))
WHERE key IN ('Index Name', 'Box', 'Index Only', 'Reads Null Keys', 'Descents', 'Leaves Read',
              'Keys Tested', 'Heap Fetches', 'Rows Removed by Recheck') ORDER BY key;
CREATE FUNCTION pg_temp.explained(format text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE line text;
BEGIN
  FOR line IN EXECUTE format('EXPLAIN (ANALYZE, FORMAT %s) SELECT id FROM g WHERE y = 3', format)
  LOOP RETURN NEXT line; END LOOP;
END $$;
SELECT format, string_agg(line, '') ~ 'g_z.*y = 3.*Descents.*Keys.Tested.*Heap.Fetches.*Recheck'
FROM unnest('{text,xml,yaml}'::text[]) format, pg_temp.explained(format) line GROUP BY 1 ORDER BY 1;

-- LIMIT does not pay for the whole box.
SET enable_seqscan = off;
SELECT scan -> 'Leaves Read' AS leaves, scan -> 'Heap Fetches' AS fetches
FROM pg_temp.zscan_of('SELECT id FROM g WHERE x < 90 AND y < 90 LIMIT 1', 'ANALYZE') scan;
RESET enable_seqscan;

-- The index's use is counted.
BEGIN;
SELECT pg_stat_get_xact_numscans('g_z'::regclass) AS scans,
       pg_stat_get_xact_tuples_returned('g_z'::regclass) AS entries \gset
SELECT count(id) FROM g WHERE :box;
SELECT pg_stat_get_xact_numscans('g_z'::regclass) - :scans AS scans,
       pg_stat_get_xact_tuples_returned('g_z'::regclass) - :entries AS entries;
COMMIT;

SET plan_cache_mode = force_generic_plan;
PREPARE generic(int, int8, int2, int) AS
  SELECT count(id) FROM g WHERE x BETWEEN $1 AND $2 AND y BETWEEN $3 AND $4;
SELECT pg_temp.zscan_of('EXECUTE generic(10, 19, 20::int2, 29)') ->> 'Box';
EXECUTE generic(10, 19, 20::int2, 29);
EXECUTE generic(0, 1, 0::int2, 1);
EXECUTE generic(0, NULL, 0::int2, 1);
RESET plan_cache_mode;

-- A column of keys that is only known to be a bigint, and holds other values too.
CREATE TABLE keys AS SELECT id, zencode(ARRAY[x - 50, y - 50]) AS z FROM g;
INSERT INTO keys VALUES (-2, 9223372036854775807), (-3, -9223372036854775808);
CREATE INDEX ON keys (z);
ANALYZE keys;
SET enable_seqscan = off;
SELECT test, v.* FROM unnest(ARRAY[
  $$zwithin(z, '{-3,-3}', '{2,2}')$$, $$zwithin(z, '{NULL,49}', '{NULL,NULL}')$$,
  $$zwithin(z, '{1,1}', '{0,0}')$$, $$zwithin(z, (SELECT NULL::int[]), '{0,0}')$$,
  $$zwithin(z, '{0,0}', '{1,1}') OR zwithin(z, '{0,0,0}', '{1,1,1}')$$,
  $$NOT zwithin(z, '{-3,-3}', '{2,2}')$$, $$zwithin(z, '{0,0}', ARRAY[id, 3])$$
]) test, pg_temp.verdict('SELECT id FROM keys WHERE ' || test) v;
SELECT id FROM keys WHERE zwithin(z, '{1}', '{1,2}');

-- Indexes that ZScan cannot read, or may not use for this query.
DROP INDEX g_z;
CREATE SCHEMA other;
CREATE FUNCTION other.zencode(int[]) RETURNS bigint IMMUTABLE LANGUAGE plpgsql
AS 'BEGIN RETURN $1[1]; END';
CREATE INDEX ON g (other.zencode(ARRAY[x, y]));
CREATE INDEX ON g (zencode(ARRAY[x, y]) DESC);
CREATE INDEX ON g (zencode(ARRAY[x, y]) NULLS FIRST);
CREATE INDEX ON g USING hash (zencode(ARRAY[x, y]));
CREATE INDEX ON g (id, zencode(ARRAY[x, y]));
CREATE INDEX g_part ON g (zencode(ARRAY[x, y])) WHERE id > 1500;
SELECT * FROM pg_temp.verdict('SELECT id FROM g WHERE ' || :'box');
SELECT * FROM pg_temp.verdict('SELECT id FROM g WHERE id > 1600 AND ' || :'box');
SELECT * FROM pg_temp.verdict('SELECT id FROM g TABLESAMPLE system (100) WHERE id > 1600 AND ' || :'box');
DROP INDEX g_id_zencode_idx;
CREATE INDEX g_one ON g (id, zencode(ARRAY[y, x])) WHERE id = 1020;
SET enable_indexscan = off;
SET enable_bitmapscan = off;
SELECT pg_temp.zscan_of('SELECT id FROM g WHERE id = 1020 AND ' || :'box') ->> 'Index Name';
CREATE INDEX ON g (zencode(ARRAY[x, y]));
SELECT * FROM pg_temp.verdict('SELECT a, count(*) FROM (SELECT id, x AS a, y AS b FROM g) s
                               WHERE id > 1600 AND a < 20 AND b < 4 GROUP BY ROLLUP (a)');
RESET ALL;
DROP TABLE g, keys;
DROP FUNCTION other.zencode;
DROP SCHEMA other;

-- An index on an expression loads the library for a connection's first query.
CREATE TABLE g AS TABLE points;
CREATE INDEX ON g (zencode(ARRAY[x, y]));
ANALYZE g;
\c
EXPLAIN (COSTS OFF) SELECT id FROM g WHERE :box;
DROP TABLE g;
