-- One query before and after CREATE INDEX ... USING zorder.
-- scripts/demo runs this; so can psql, in an empty database.
\pset footer off
\pset format wrapped
\pset columns 100

\echo '\n== 1. Two million trips, with a time, a skewed distance, a price and a city\n'
DO 'BEGIN PERFORM setseed(0.5); END';
\set ECHO queries
CREATE EXTENSION IF NOT EXISTS zrefine;
CREATE TABLE trips AS
SELECT id, timestamp '2024-01-01' + random() * interval '366 days' AS started,
       exp(random() * 5) AS km, (5 + random() * 200)::numeric(5, 2) AS price,
       (ARRAY['Lisbon', 'Oslo', 'Paris', 'Riga', 'Rome'])[1 + floor(5 * random())] AS city
FROM generate_series(1, 2000000) id;
VACUUM ANALYZE trips;

\set ECHO none
\set query 'SELECT id FROM trips\nWHERE started BETWEEN ''2024-03-01'' AND ''2024-03-15'''
\set query :query ' AND km BETWEEN 40 AND 60 AND price < 50 AND city = ''Oslo'''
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

\echo '\n== 2. A search, without zrefine\n'
\set ECHO queries
EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF)
:query;

\echo '== 3. One index, and the same query\n'
CREATE INDEX ON trips USING zorder (started, km, price, city);
EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF)
:query;

\echo '== 4. The same index sorts and counts\n'
EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF)
SELECT * FROM trips WHERE city = 'Oslo' AND km > 100 ORDER BY price DESC LIMIT 10;
EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF)
SELECT count(*) FROM trips WHERE city = 'Oslo' AND km > 100;

\echo '== 5. A view tells when the data has outgrown it, and zindex_refit then fits it again\n'
TABLE zindex_health;

\set ECHO none
\echo '== 6. Side by side\n'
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
