-- Shared by the scan's tests, which read it with \i. Everything here is temporary.
SET jit = off;
\pset format unaligned
\set plans_schema pg_temp
\ir ../plans.sql

CREATE FUNCTION pg_temp.rows_of(query text) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE found text[];
BEGIN
  -- Sorted above a fence, so that the query keeps the plan that it has alone.
  EXECUTE format('SELECT array_agg(q::text ORDER BY q::text) FROM (%s OFFSET 0) q', query)
  INTO found;
  RETURN coalesce(found, '{}');
END $$;

CREATE FUNCTION pg_temp.true_rows_of(query text) RETURNS text[] LANGUAGE sql
SET zrefine.enable_scan = off SET enable_seqscan = on SET enable_indexscan = off
SET enable_indexonlyscan = off SET enable_bitmapscan = off SET max_parallel_workers_per_gather = 0
RETURN pg_temp.rows_of(query);

-- Whether ZScan is planned, how many rows there are, and whether a sequential scan gives the same.
CREATE FUNCTION pg_temp.verdict(query text, OUT zscan bool, OUT rows int, OUT same bool)
LANGUAGE plpgsql AS $$
DECLARE found text[] := pg_temp.rows_of(query);
BEGIN
  zscan := pg_temp.zscan_of(query) IS NOT NULL;
  rows := cardinality(found);
  same := found = pg_temp.true_rows_of(query);
END $$;

-- Every point of 0..99 x 0..99, in no order, and a box of 100 of them.
CREATE TEMP VIEW points AS
SELECT x * 100 + y AS id, x, y FROM generate_series(0, 99) x, generate_series(0, 99) y
ORDER BY hashint4(x * 100 + y);
\set box 'x BETWEEN 10 AND 19 AND y BETWEEN 20 AND 29'
