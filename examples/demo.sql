-- A box query with and without zrefine. scripts/demo runs this; so can psql, in an empty database.
\pset footer off

\echo '\n== 1. Two million random points, with a B-tree on their z-order key\n'
DO 'BEGIN PERFORM setseed(0.5); END';
\set ECHO queries
CREATE EXTENSION IF NOT EXISTS zrefine;
CREATE TABLE points (id int, x int, y int,
                     z bigint GENERATED ALWAYS AS (zencode(ARRAY[x, y])) STORED);
INSERT INTO points
SELECT id, random() * 100000, random() * 100000 FROM generate_series(1, 2000000) id;
CREATE INDEX ON points (z);
VACUUM ANALYZE points;

\echo '\n== 2. The box (30000,60000)-(32000,62000) as ranges of keys\n'
SELECT * FROM zrefine('{30000,60000}', '{32000,62000}') LIMIT 5;
SELECT count(*) AS ranges FROM zrefine('{30000,60000}', '{32000,62000}');

\set box 'x BETWEEN 30000 AND 32000 AND y BETWEEN 60000 AND 62000'
\set plain 'SELECT id FROM points\nWHERE ' :box
\set refined 'SELECT id FROM points\nJOIN zrefine(''{30000,60000}'', ''{32000,62000}'') r'
\set refined :refined ' ON z BETWEEN r.zlo AND r.zhi\nWHERE ' :box

\echo '== 3. Without zrefine\n'
EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF)
:plain;

\echo '== 4. With zrefine\n'
EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF)
:refined;

\set ECHO none
\echo '== 5. Both, side by side (the median of five runs, planning included)\n'
CREATE FUNCTION pg_temp.milliseconds(query text) RETURNS numeric LANGUAGE plpgsql AS $$
DECLARE
  started timestamptz;
  times float8[];
BEGIN
  FOR run IN 1..5 LOOP
    started := clock_timestamp();
    EXECUTE query;
    times[run] := 1000 * extract(epoch FROM clock_timestamp() - started);
  END LOOP;
  RETURN round(percentile_disc(0.5) WITHIN GROUP (ORDER BY t)::numeric, 2) FROM unnest(times) t;
END $$;

SELECT 'without zrefine' AS query, (SELECT count(*) FROM (:plain) q) AS rows,
       pg_temp.milliseconds(:'plain') AS milliseconds
UNION ALL
SELECT 'with zrefine', (SELECT count(*) FROM (:refined) q), pg_temp.milliseconds(:'refined');

SELECT count(*) = 0 AS agree
FROM ((:plain EXCEPT ALL :refined) UNION ALL (:refined EXCEPT ALL :plain)) differences \gset
\if :agree
  \echo 'The rows agree.'
\else
  DO $$ BEGIN RAISE 'the two queries return different rows'; END $$;
\endif
