-- A z index leaves a good plan alone, and improves a poor one. All settings are the defaults, but
-- for parallel workers, whose buffers would depend on timing.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
SET max_parallel_workers_per_gather = 0;

CREATE FUNCTION pg_temp.buffers(plan jsonb) RETURNS int
RETURN (plan -> 'Shared Hit Blocks')::int + (plan -> 'Shared Read Blocks')::int;

-- The plan of a query, or with arguments that of its seventh run as a prepared statement.
CREATE FUNCTION pg_temp.run(query text, arguments text, enabled bool) RETURNS jsonb
LANGUAGE plpgsql SET zrefine.enable_scan = on AS $$
DECLARE plan jsonb;
BEGIN
  PERFORM set_config('zrefine.enable_scan', enabled::text, true);
  IF arguments IS NULL THEN RETURN pg_temp.plan_of(query, 'ANALYZE, BUFFERS, TIMING OFF'); END IF;
  EXECUTE 'PREPARE q AS ' || query;
  PERFORM pg_temp.plan_of(format('EXECUTE q(%s)', arguments), 'COSTS OFF') FROM generate_series(1, 6);
  plan := pg_temp.plan_of(format('EXECUTE q(%s)', arguments), 'ANALYZE, BUFFERS, TIMING OFF');
  DEALLOCATE q;
  RETURN plan;
END $$;

-- Whether the plan has a ZScan, and how its buffers compare with those of the plan without one.
CREATE FUNCTION pg_temp.effect(query text, arguments text = NULL,
                               OUT zscan bool, OUT buffers text, OUT same_count bool)
BEGIN ATOMIC
  SELECT pg_temp.zscan_in(ours) IS NOT NULL,
         CASE WHEN ratio = 1 THEN 'equal' WHEN ratio < 0.25 THEN 'far fewer'
              WHEN ratio < 2 THEN 'similar' ELSE 'MORE' END,
         ours -> 'Actual Rows' = theirs -> 'Actual Rows'
  FROM pg_temp.run(query, arguments, false) theirs, pg_temp.run(query, arguments, true) ours,
       LATERAL (SELECT pg_temp.buffers(ours)::float8 / pg_temp.buffers(theirs)) r (ratio);
END;

-- Whether the estimate of a query's rows is within three times, or 20 rows, of the truth.
CREATE FUNCTION pg_temp.is_near(query text, enabled bool) RETURNS bool
RETURN (SELECT ((plan -> 'Plan Rows')::float8 + 10) / ((plan -> 'Actual Rows')::float8 + 10)
               BETWEEN 1 / 3.0 AND 3
        FROM pg_temp.run(query, NULL, enabled) plan);

CREATE FUNCTION pg_temp.die(i int, salt int, sides int) RETURNS int IMMUTABLE
RETURN (hashint4(hashint4(i) # salt) & 2147483647) % sides;

-- A table in time order that has the obvious index.
CREATE TABLE w AS SELECT i AS t, pg_temp.die(i, 1, 1000) AS a, pg_temp.die(i, 2, 1000) AS b,
                         repeat('x', 40) AS pad
FROM generate_series(1, 250000) i;
CREATE INDEX ON w (t);
SELECT zindex('w', 't', 'a', 'b');
CREATE TABLE o AS SELECT i * 10000 AS t0, 0 AS lo, 800 AS hi FROM generate_series(1, 20) i;
-- Windows of two kinds: brief in time, and brief in all else.
CREATE TABLE windows AS
SELECT i % 2 AS kind, i * 100 AS t0, i * 100 + CASE i % 2 WHEN 0 THEN 5 ELSE 200000 END AS t1,
       i AS a0, i + CASE i % 2 WHEN 0 THEN 900 ELSE 3 END AS a1
FROM generate_series(1, 60) i;
VACUUM ANALYZE w, o, windows;

\set ranges 't BETWEEN $1 AND $2 AND a BETWEEN $3 AND $4 AND b BETWEEN $5 AND $6'
SELECT name, e.* FROM (VALUES
  ('first page', 'SELECT * FROM w WHERE %s ORDER BY t LIMIT 50', '1, 250000, 0, 300, 0, 300'),
  ('brief', 'SELECT * FROM w WHERE %s', '5000, 5100, 0, 900, 0, 900'),
  ('long but thin', 'SELECT * FROM w WHERE %s', '1, 250000, 10, 20, 10, 20'),
  ('rare first page', 'SELECT * FROM w WHERE %s ORDER BY t LIMIT 50', '1, 250000, 0, 9, 0, 9'),
  ('everything', 'SELECT max(pad) FROM w WHERE %s', '1, 250000, 0, 999, 0, 999')
) q (name, query, arguments), pg_temp.effect(format(query, :'ranges'), arguments) e;

\set within 'a BETWEEN lo AND hi AND b BETWEEN lo AND hi'
\set window 't BETWEEN t0 AND t1 AND a BETWEEN a0 AND a1 AND b BETWEEN a0 AND a1'
SELECT name, e.* FROM (VALUES
  ('next row', 'SELECT * FROM o, LATERAL (SELECT * FROM w WHERE t >= t0 AND %s ORDER BY t LIMIT 1) s'),
  ('brief join', 'SELECT count(*) FROM o JOIN w ON t BETWEEN t0 AND t0 + 100 AND %s'),
  ('thin join', 'SELECT count(*) FROM o JOIN w ON t >= t0 AND a BETWEEN lo AND lo + 5 AND b BETWEEN hi AND hi + 5'),
  ('any row', 'SELECT * FROM o WHERE EXISTS (SELECT FROM w WHERE t BETWEEN t0 AND t0 + 100 AND %s)'),
  ('brief windows', 'SELECT count(*) FROM windows JOIN w ON %2$s WHERE kind = 0'),
  ('thin windows', 'SELECT count(*) FROM windows JOIN w ON %2$s WHERE kind = 1'),
  ('windows unseen', 'SELECT count(*) FROM windows JOIN w ON %2$s WHERE kind + 0 = 0'),
  ('no lure', 'SELECT count(*) FROM windows JOIN w ON t BETWEEN t0 AND t1 AND a < 300 WHERE a0 = 2 OR a0 = 4'),
  ('guessed loops', 'SELECT * FROM w WHERE a < 100 AND b < 100 AND t IN (SELECT v::int FROM jsonb_array_elements_text(''[7, 8]'') v)'),
  ('unknown limit', 'SELECT * FROM w WHERE a < 100 AND b < 100 ORDER BY t LIMIT (SELECT 5)'),
  ('nearly all match', 'SELECT * FROM o WHERE EXISTS (SELECT FROM w WHERE a > lo + 9 AND b < hi)'),
  ('many match', 'SELECT * FROM o WHERE t0 IN (10000, 20000) AND EXISTS (SELECT FROM w WHERE t BETWEEN 50000 AND 150000 AND a BETWEEN hi AND hi + 150)'),
  ('latest', 'SELECT max(t) FROM w WHERE a < 100 AND b < 100'),
  ('latest of few', 'SELECT max(t) FROM w WHERE a = 7 AND b = 7')
) q (name, query), pg_temp.effect(format(query, :'within', :'window')) e;

-- Once custom plans have shown that there is no choice to make, a quick scan is planned no more.
DROP INDEX w_t_idx;
PREPARE quick AS SELECT * FROM w WHERE :ranges;
PREPARE slow AS SELECT pad FROM w WHERE :ranges;
SELECT bool_and(pg_temp.zscan_of('EXECUTE quick(1, 250000, 10, 20, 10, 20)') IS NOT NULL) AS quick,
       bool_or(pg_temp.zscan_of('EXECUTE slow(1, 250000, 0, 999, 0, 999)') IS NOT NULL) AS slow
FROM generate_series(1, 8);
SELECT name, generic_plans, custom_plans FROM pg_prepared_statements ORDER BY name;
DEALLOCATE ALL;
DROP TABLE w, o, windows;

-- Three columns that lie within 10 of each other.
CREATE TABLE close AS
SELECT i AS t, v + pg_temp.die(i, 2, 10) AS a, v + pg_temp.die(i, 3, 10) AS b,
       v + pg_temp.die(i, 4, 10) AS c
FROM generate_series(1, 200000) i, pg_temp.die(i, 1, 1000) v;
CREATE INDEX ON close (t);
SELECT zindex('close', 'a', 'b', 'c');
-- Short intervals, in no order.
CREATE TABLE spans AS SELECT i * 10 AS lo, i * 10 + pg_temp.die(i, 1, 15) AS hi
FROM generate_series(1, 200000) i ORDER BY hashint4(i);
SELECT zindex('spans', 'lo', 'hi');
CREATE INDEX ON spans (lo);
-- Expressions, of which ANALYZE knows nothing.
CREATE TABLE docs AS
SELECT i AS t, jsonb_build_object('a', pg_temp.die(i, 1, 1000), 'b', pg_temp.die(i, 2, 1000)) AS doc
FROM generate_series(1, 50000) i;
CREATE INDEX ON docs (zorder(zscale((doc ->> 'a')::int, '{0,1000}'), zscale((doc ->> 'b')::int, '{0,1000}')));
CREATE INDEX ON docs (t);
-- Columns of unequal spread, and one that is often NULL.
CREATE TABLE odd AS
SELECT pg_temp.die(i, 1, 1000000) AS wide, pg_temp.die(i, 2, 1000) AS narrow,
       CASE WHEN i % 2 = 0 THEN pg_temp.die(i, 3, 1000) END AS sparse, i
FROM generate_series(1, 200000) i;
CREATE INDEX ON odd (narrow);
CREATE INDEX ON odd (zencode(ARRAY[wide, narrow]));
CREATE INDEX ON odd (zencode(ARRAY[narrow, sparse]));
-- The range on t is wide, and no part of the z index.
CREATE TABLE asked AS SELECT i * 30 AS a0, i AS t0, 190000 + i AS t1 FROM generate_series(1, 30) i;
VACUUM ANALYZE close, spans, docs, odd, asked;

\set together 'a BETWEEN 100 AND 130 AND b BETWEEN 100 AND 130 AND c BETWEEN 100 AND 130'
\set apart 'a BETWEEN 100 AND 300 AND b BETWEEN 500 AND 700'
SELECT name, e.* FROM (VALUES
  ('together', 'SELECT * FROM close WHERE %s ORDER BY t DESC LIMIT 2'),
  ('apart', 'SELECT * FROM close WHERE %2$s ORDER BY t DESC LIMIT 10'),
  ('apart, least', 'SELECT min(t) FROM close WHERE %2$s'),
  ('one interval', 'SELECT * FROM spans WHERE 1234565 BETWEEN lo AND hi LIMIT 1'),
  ('last overlap', 'SELECT * FROM spans WHERE lo < 1500000 AND hi > 1490000 ORDER BY lo DESC LIMIT 9'),
  ('first overlap', 'SELECT * FROM spans WHERE lo < 1500000 AND hi > 1499000 ORDER BY lo LIMIT 9'),
  ('any interval', 'SELECT EXISTS (SELECT FROM spans WHERE 1234565 BETWEEN lo AND hi)'),
  ('first in a long span', 'SELECT * FROM asked, LATERAL (SELECT t FROM close WHERE a BETWEEN a0 AND a0 + 4 AND t BETWEEN t0 AND t1 ORDER BY t LIMIT 1) s'),
  ('intervals', 'SELECT count(*) FROM generate_series(1, 5) n JOIN spans ON n * 300000 BETWEEN lo AND hi'),
  ('fewer rows to filter', $$SELECT count(*) FROM docs
    WHERE t < 7000 AND (doc ->> 'a')::int BETWEEN 1 AND 900 AND (doc ->> 'b')::int BETWEEN 50 AND 990
       OR t > 43000 AND (doc ->> 'a')::int BETWEEN 400 AND 700 AND (doc ->> 'b')::int BETWEEN 5 AND 40$$),
  ('one narrow value', 'SELECT sum(i) FROM odd WHERE narrow = 5'),
  ('both narrow values', 'SELECT sum(i) FROM odd WHERE narrow BETWEEN 5 AND 50 AND sparse = 5')
) q (name, query), pg_temp.effect(format(query, :'together', :'apart')) e;

SELECT name, pg_temp.is_near(query, false) AS without_index, pg_temp.is_near(query, true) AS with_index
FROM (VALUES
  ('together', 'SELECT * FROM close WHERE ' || :'together'),
  ('apart', 'SELECT * FROM close WHERE ' || :'apart'),
  ('interval', 'SELECT * FROM spans WHERE 1234565 BETWEEN lo AND hi'),
  ('overlap', 'SELECT * FROM spans WHERE lo <= 1100000 AND hi >= 1000000'),
  ('expressions', $$SELECT * FROM docs WHERE (doc ->> 'a')::int BETWEEN 0 AND 499
                                         AND (doc ->> 'b')::int BETWEEN 0 AND 499$$),
  ('NULL keys', 'SELECT * FROM odd WHERE narrow < 500 AND sparse IS NULL'),
  ('join on top', $$SELECT * FROM close JOIN odd ON i = t WHERE $$ || :'together')
) q (name, query);

-- Partitions that are alike share one decision, and one that is not gets its own.
CREATE TABLE parts (part int, x int, y int, pad text) PARTITION BY LIST (part);
SELECT format('CREATE TABLE parts_%s PARTITION OF parts FOR VALUES IN (%1$s)', i)
FROM generate_series(0, 3) i \gexec
INSERT INTO parts SELECT i % 4, pg_temp.die(i, 1, CASE i % 4 WHEN 2 THEN 20 ELSE 1000 END),
                         pg_temp.die(i, 2, CASE i % 4 WHEN 2 THEN 20 ELSE 1000 END), repeat('x', 40)
FROM generate_series(1, 80000) i;
CREATE INDEX ON parts (zencode(ARRAY[x, y]));
VACUUM ANALYZE parts;
\set query 'SELECT * FROM parts WHERE x < 20 AND y < 20'
SELECT scan ->> 'Relation Name' AS partition, scan ->> 'Node Type' AS scan
FROM jsonb_array_elements(pg_temp.plan_of(:'query') -> 'Plans') scan;
SELECT * FROM pg_temp.verdict(:'query');

-- In a join, the server still searches the partitions by a key that the query names.
CREATE TABLE wanted AS SELECT x, y, zencode(ARRAY[x, y]) AS z FROM parts_0 ORDER BY 3 DESC LIMIT 3;
ANALYZE wanted;
SELECT name, pg_temp.scan_of(query), v.rows, v.same FROM (VALUES
  ('by key', 'SELECT pad FROM wanted w JOIN parts p ON zencode(ARRAY[p.x, p.y]) = w.z WHERE part <> 2'),
  ('by columns', 'SELECT pad FROM wanted JOIN parts USING (x, y) WHERE part <> 2')
) q (name, query), pg_temp.verdict(query) v;

DROP TABLE wanted, asked, close, spans, docs, odd, parts;

-- Where a plan has workers in any case, they run the faster scan.
CREATE TABLE wide WITH (parallel_workers = 16) AS
SELECT i, hashint4(i) & 1023 AS a, hashint4(-i) & 1023 AS b FROM generate_series(1, 600000) i;
CREATE INDEX ON wide USING zorder (a, b);
VACUUM ANALYZE wide;
SET max_parallel_workers_per_gather = 16;
SELECT output, side, scan ->> 'Node Type' AS scan, scan -> 'Parallel Aware' AS parallel
FROM (VALUES ('sum(i)', 700), ('sum(i)', 1023), ('count(*)', 1023)) q (output, side),
     format('SELECT %s FROM wide WHERE a BETWEEN 0 AND %s AND b BETWEEN 0 AND %2$s', output, side) query,
     jsonb_path_query(pg_temp.plan_of(query, 'COSTS OFF'), 'strict $.**?(@."Relation Name" == "wide")') scan;
-- Costly work on the rows of a small box gets no fewer workers than without the index.
ALTER TABLE wide RESET (parallel_workers);
SET min_parallel_table_scan_size = '512kB';
CREATE FUNCTION costly(int) RETURNS int PARALLEL SAFE STABLE COST 10000 LANGUAGE plpgsql AS 'BEGIN RETURN $1; END';
CREATE FUNCTION pg_temp.workers(query text, enabled bool) RETURNS int LANGUAGE sql SET zrefine.enable_scan = on AS $$
  SELECT set_config('zrefine.enable_scan', enabled::text, true);
  SELECT jsonb_path_query_first(pg_temp.plan_of(query), '$.**."Workers Planned"')::int
$$;
SELECT side, output, pg_temp.workers(query, true) AS with_index, pg_temp.workers(query, false) AS without_index
FROM (VALUES ('count(*)', 'costly(i) > 0'), ('sum(costly(i))', 'true')) q (output, filter), unnest('{100,300}'::int[]) side,
     format('SELECT %s FROM wide WHERE a < %s AND b < %2$s AND %s', output, side, filter) query;
DROP TABLE wide;
DROP FUNCTION costly;
