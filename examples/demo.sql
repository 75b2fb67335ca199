-- One query before and after zindex. scripts/demo runs this; so can psql, in an empty database.
\pset footer off
\pset format wrapped
\pset columns 100

\echo '\n== 1. Two million trips, with a time, a skewed distance and a price\n'
DO 'BEGIN PERFORM setseed(0.5); END';
\set ECHO queries
CREATE EXTENSION IF NOT EXISTS zrefine;
CREATE TABLE trips AS
SELECT id, timestamp '2024-01-01' + random() * interval '366 days' AS started,
       exp(random() * 5) AS km, (5 + random() * 200)::numeric(5, 2) AS price
FROM generate_series(1, 2000000) id;
VACUUM ANALYZE trips;

\set ECHO none
\set query 'SELECT id FROM trips\nWHERE started BETWEEN ''2024-03-01'' AND ''2024-03-15'''
\set query :query ' AND km BETWEEN 40 AND 60 AND price < 20'
-- The median of five runs, planning included.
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
CREATE TEMP TABLE rows_before AS :query;
SELECT pg_temp.milliseconds(:'query') AS before \gset

\echo '\n== 2. A box query, without zrefine\n'
\set ECHO queries
EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF)
:query;

\echo '== 3. One call, and the same query\n'
SELECT zindex('trips', 'started', 'km', 'price');
EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF)
:query;

\echo '== 4. Underneath, a box is a few ranges of z-order keys, and the scan jumps between them\n'
SELECT * FROM zrefine('{2,2}', '{5,5}');

\set ECHO none
\echo '== 5. Side by side\n'
SELECT 'without zrefine' AS query, count(*) AS rows, :before AS milliseconds FROM rows_before
UNION ALL
SELECT 'with zrefine', count(*), pg_temp.milliseconds(:'query') FROM (:query) q;

SELECT count(*) = 0 AS agree
FROM ((TABLE rows_before EXCEPT ALL :query) UNION ALL (:query EXCEPT ALL TABLE rows_before)) d \gset
\if :agree
  \echo 'The rows agree.'
\else
  DO $$ BEGIN RAISE 'the query returns different rows with the index'; END $$;
\endif
