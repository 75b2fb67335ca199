-- The join to zrefine's ranges: an index plan in each form, from a connection's first query on.
CREATE SCHEMA plans;
\set ECHO none
\set plans_schema plans
\i test/plans.sql
\set ECHO all
CREATE TABLE grid (
  id int, x int, y int, z bigint GENERATED ALWAYS AS (zencode(ARRAY[x, y])) STORED
) WITH (autovacuum_enabled = off);
INSERT INTO grid SELECT x * 1000 + y, x, y
FROM generate_series(-150, 149) x, generate_series(-150, 149) y ORDER BY hashint4(x * 1000 + y);
CREATE INDEX grid_z ON grid (z);
-- A sample as large as the table, so that the estimates are the same in every run.
SET default_statistics_target = 300;
ANALYZE grid;
CREATE TABLE answer AS SELECT id FROM grid WHERE x BETWEEN -3 AND 9 AND y BETWEEN 21 AND 29;
CREATE VIEW ranges AS SELECT * FROM zrefine('{-3,21}', '{9,29}');
CREATE VIEW fenced_ranges WITH (security_barrier) AS SELECT zhi AS b, zlo AS a FROM ranges;

-- Uses none of the extension's functions, so it does not load the library itself.
CREATE FUNCTION judge(query text, OUT by_range bool, OUT estimate_near bool, OUT jit bool,
                      OUT differences bigint) LANGUAGE plpgsql AS $$
DECLARE
  plan jsonb := plans.explain_of(query, 'ANALYZE');
BEGIN
  by_range := plan @? '$.**?(@."Index Name" like_regex "^(grid|part).*_z"
                            && (exists(@."Index Cond") || exists(@.Box)))'
              AND NOT plan @? '$.**?(@."Node Type" == "Seq Scan")';
  estimate_near := (plan #>> '{Plan,Plan Rows}')::float8
                   / (plan #>> '{Plan,Actual Rows}')::float8 BETWEEN 0.5 AND 2;
  jit := plan ? 'JIT';
  EXECUTE 'CREATE TEMP TABLE got AS ' || query;
  SELECT count(*) INTO differences
  FROM ((TABLE got EXCEPT ALL TABLE answer) UNION ALL (TABLE answer EXCEPT ALL TABLE got)) d;
  DROP TABLE got;
END $$;

\set box 'x BETWEEN -3 AND 9 AND y BETWEEN 21 AND 29'
\set call 'zrefine(''{-3,21}'', ''{9,29}'')'
\pset format unaligned
\c
SELECT * FROM judge('SELECT id FROM grid JOIN ' || :'call' || ' r ON z BETWEEN zlo AND zhi');
\pset tuples_only on
CREATE TABLE forms (name text, query text);
INSERT INTO forms VALUES
  ('join', 'SELECT id FROM grid JOIN %1$s r ON z BETWEEN zlo AND zhi WHERE %2$s'),
  ('comma', 'SELECT id FROM grid, %1$s r WHERE z >= zlo AND z <= zhi AND %2$s'),
  ('commuted', 'SELECT id FROM %1$s r, grid WHERE zhi >= z AND zlo <= z AND %2$s'),
  ('lateral', 'SELECT id FROM %1$s r,
               LATERAL (SELECT * FROM grid WHERE z BETWEEN zlo AND zhi) g WHERE %2$s'),
  ('exists', 'SELECT id FROM grid WHERE EXISTS (SELECT FROM %1$s WHERE z BETWEEN zlo AND zhi)'),
  ('exists, box', 'SELECT id FROM grid
                   WHERE %2$s AND EXISTS (SELECT FROM %1$s WHERE z BETWEEN zlo AND zhi)'),
  ('cte', 'WITH r AS (SELECT * FROM %1$s) SELECT id FROM grid JOIN r ON z BETWEEN zlo AND zhi'),
  ('materialized', 'WITH r AS MATERIALIZED (SELECT * FROM %1$s)
                    SELECT id FROM grid JOIN r ON z BETWEEN zlo AND zhi WHERE %2$s'),
  ('exists, materialized', 'WITH r AS MATERIALIZED (SELECT * FROM %1$s) SELECT id FROM grid
                            WHERE EXISTS (SELECT FROM r WHERE z BETWEEN zlo AND zhi)'),
  ('view', 'SELECT id FROM grid JOIN ranges ON z BETWEEN zlo AND zhi WHERE %2$s'),
  ('barrier view', 'SELECT id FROM grid JOIN fenced_ranges ON z BETWEEN a AND b'),
  ('left join', 'SELECT id FROM %1$s LEFT JOIN grid ON z BETWEEN zlo AND zhi'),
  ('exact or', 'SELECT id FROM grid
                JOIN zrefine(threshold => 4, hi => ''{9,29}'', lo => ''{-3,21}'') r
                ON z BETWEEN zlo AND zhi WHERE r.exact OR (%2$s)');
\c
SELECT name, j.* FROM forms, judge(format(query, :'call', :'box')) j;

-- The same for a cover, whose ranges hold other rows too.
\c
SELECT name, j.* FROM forms, judge(format(query, 'zcover(''{-3,21}'', ''{9,29}'', 8)', :'box')) j
WHERE query LIKE '%\%1$s%\%2$s%' OR name = 'exists, box';
SET zrefine.enable_scan = off;
SELECT count(*), bool_and(by_range AND estimate_near AND NOT jit), sum(differences)
FROM forms, judge(format(query, :'call', :'box'));

-- A generic plan cannot know the box, so only its estimate is a guess.
\c
SET plan_cache_mode = force_generic_plan;
PREPARE generic(int, int, int, int) AS
  SELECT id FROM grid JOIN zrefine(ARRAY[$1, $2], ARRAY[$3, $4]) r ON z BETWEEN zlo AND zhi
  WHERE x BETWEEN $1 AND $3 AND y BETWEEN $2 AND $4;
SELECT by_range, jit, differences FROM judge('EXECUTE generic(-3, 21, 9, 29)');
RESET plan_cache_mode;

-- One box for each outer row.
SELECT by_range, jit, differences FROM judge($$
  SELECT id FROM (VALUES (-3, 2), (3, 9), (5, 4)) b (x0, x1),
    zrefine(ARRAY[x0, 21], ARRAY[x1, 29]) r JOIN grid ON z BETWEEN zlo AND zhi $$);

-- A partitioned table, with the key as an index expression.
CREATE TABLE parts (id int, x int, y int) PARTITION BY RANGE (x);
CREATE TABLE parts_low PARTITION OF parts FOR VALUES FROM (MINVALUE) TO (4);
CREATE TABLE parts_high PARTITION OF parts DEFAULT;
INSERT INTO parts SELECT id, x, y FROM grid;
CREATE INDEX ON parts (zencode(ARRAY[x, y]));
ANALYZE parts;
SELECT by_range, jit, differences FROM judge(
  'SELECT id FROM parts JOIN ranges ON zencode(ARRAY[x, y]) BETWEEN zlo AND zhi');

-- The estimates of zrefine's own rows are exact, and a box of the whole table is read in sequence.
SELECT plans.plan_of($$SELECT * FROM zrefine('{-100,7,33}', '{-54,53,79}')$$, 'COSTS') -> 'Plan Rows',
       plans.plan_of($$SELECT * FROM zrefine('{-100,7,33}', '{-54,53,79}', 0)$$, 'COSTS') -> 'Plan Rows';
SELECT plans.plan_of($$SELECT * FROM zcover('{-100,7,33}', '{-54,53,79}', 77)$$, 'COSTS') -> 'Plan Rows',
       plans.plan_of($$SELECT * FROM zcover('{2,2}', '{5,5}', 77)$$, 'COSTS') -> 'Plan Rows';
SELECT plans.plan_of($$SELECT id FROM grid JOIN zrefine('{NULL,NULL}', '{NULL,NULL}')
                 ON z BETWEEN zlo AND zhi$$, 'COSTS') @? '$.**?(@."Node Type" == "Seq Scan")';
-- Estimating a bad call does not raise its error.
SELECT count(*) FROM grid JOIN zrefine('{1}', '{1,2}', -1) ON z BETWEEN zlo AND zhi
WHERE (SELECT false);
SELECT count(*) FROM grid JOIN zcover('{1}', '{2}', 0) ON z BETWEEN zlo AND zhi WHERE (SELECT false);

-- Queries that only look similar give what they give on a table of the same ranges.
CREATE TABLE stored_ranges AS TABLE ranges;
CREATE FUNCTION total_of(query text, OUT count bigint, OUT sum bigint) LANGUAGE plpgsql
AS 'BEGIN EXECUTE query INTO count, sum; END';
SELECT name, ours.count, ours = theirs
FROM (VALUES
  ('one bound', 'WHERE EXISTS (SELECT FROM %1$s WHERE z >= zlo)'),
  ('lower bound twice', 'WHERE EXISTS (SELECT FROM %1$s WHERE z >= zlo AND z >= zhi)'),
  ('reversed', 'WHERE EXISTS (SELECT FROM %1$s WHERE z BETWEEN zhi AND zlo)'),
  ('two keys', 'WHERE EXISTS (SELECT FROM %1$s WHERE z + 500 >= zlo AND z <= zhi)'),
  ('two calls', 'WHERE EXISTS (SELECT FROM %1$s a, %1$s b WHERE z BETWEEN a.zlo AND b.zhi)'),
  ('repeated by a join', 'WHERE EXISTS (SELECT FROM %1$s, generate_series(1, 2)
                                        WHERE z BETWEEN zlo AND zhi)'),
  ('repeated by a union', 'WHERE EXISTS (SELECT FROM (TABLE %1$s UNION ALL TABLE %1$s) r
                                         WHERE z BETWEEN zlo AND zhi)'),
  ('repeated by a set', 'WHERE EXISTS (SELECT FROM (SELECT *, generate_series(1, 2) FROM %1$s) r
                                       WHERE z BETWEEN zlo AND zhi)'),
  ('not exists', 'WHERE NOT EXISTS (SELECT FROM %1$s WHERE z BETWEEN zlo AND zhi)'),
  ('left join', 'LEFT JOIN %1$s ON z BETWEEN zlo AND zhi WHERE zlo IS NULL'),
  ('right join', 'RIGHT JOIN %1$s ON z BETWEEN zlo AND zhi AND x = 1')) q (name, query),
  format('SELECT count(*), sum(id) FROM (SELECT * FROM grid WHERE x BETWEEN -9 AND 9) g %s', query) t,
  total_of(format(t, 'ranges')) ours, total_of(format(t, 'stored_ranges')) theirs;

-- A function of the same name is not ours: its ranges may overlap.
CREATE SCHEMA other;
CREATE FUNCTION other.zrefine(lo int[], hi int[], threshold int DEFAULT 500)
RETURNS TABLE (zlo bigint, zhi bigint, exact bool) IMMUTABLE ROWS 1 LANGUAGE plpgsql
AS 'BEGIN RETURN QUERY VALUES (0::bigint, 3::bigint, true), (2, 5, true); END';
SELECT count(*) FROM grid
WHERE EXISTS (SELECT FROM other.zrefine('{0,0}', '{1,1}') WHERE z BETWEEN zlo AND zhi);

DROP FUNCTION other.zrefine, judge, total_of;
DROP SCHEMA other;
DROP VIEW fenced_ranges, ranges;
DROP TABLE grid, parts, answer, forms, stored_ranges;
SET client_min_messages = warning;
DROP SCHEMA plans CASCADE;
