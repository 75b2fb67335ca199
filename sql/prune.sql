-- zwithin reads just the partitions that its box reaches, whenever the box becomes known.
\pset format unaligned
SET jit = off;
CREATE SCHEMA prune;
SET search_path = prune, public;
\set ECHO none
\i test/plans.sql
\set ECHO all

-- Every point of the grid is there, so a box reaches a partition just if it has rows in it.
CREATE TABLE grid AS SELECT x, y, zencode(ARRAY[x, y]) AS z
FROM generate_series(-16, 15) x, generate_series(-16, 15) y;
INSERT INTO grid VALUES (NULL, NULL, NULL);

-- Twelve ranges of 85 rows. The third and the eighth are left to the default partition.
CREATE PROCEDURE cut(parent text) LANGUAGE plpgsql AS $$
DECLARE
  cuts bigint[] := ARRAY(SELECT z FROM (SELECT z, row_number() OVER (ORDER BY z) AS n FROM grid) g
                         WHERE n % 85 = 0 AND n < 1000 ORDER BY z);
BEGIN
  EXECUTE format('CREATE TABLE %1$s_rest PARTITION OF %1$s DEFAULT', parent);
  FOR n IN 1..12 LOOP
    CONTINUE WHEN n IN (3, 8);
    EXECUTE format('CREATE TABLE %1$s_%2$s PARTITION OF %1$s FOR VALUES FROM (%3$s) TO (%4$s)', parent,
                   n, coalesce(cuts[n - 1]::text, 'MINVALUE'), coalesce(cuts[n]::text, 'MAXVALUE'));
  END LOOP;
END $$;

CREATE TABLE flat (LIKE grid) PARTITION BY RANGE (z);
CALL cut('flat');
CREATE TABLE by_expression (LIKE grid) PARTITION BY RANGE (zencode(ARRAY[x, y]));
CALL cut('by_expression');
-- The key is at the second level, in partitions whose columns are in another order.
CREATE TABLE nested (LIKE grid) PARTITION BY LIST ((x % 1));
CREATE TABLE nested_all (z bigint, y int, x int) PARTITION BY RANGE (z);
ALTER TABLE nested ATTACH PARTITION nested_all DEFAULT;
CALL cut('nested_all');
-- The first partition is itself partitioned.
CREATE TABLE halves (LIKE grid) PARTITION BY RANGE (z);
CREATE TABLE halves_low PARTITION OF halves FOR VALUES FROM (MINVALUE) TO (0) PARTITION BY HASH (z);
CREATE TABLE halves_low_0 PARTITION OF halves_low FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE halves_low_1 PARTITION OF halves_low FOR VALUES WITH (MODULUS 2, REMAINDER 1);
CREATE TABLE halves_high PARTITION OF halves DEFAULT;
-- Rows with the key 12 lie on both sides of a bound.
CREATE TABLE two_columns (LIKE grid) PARTITION BY RANGE (z, x);
CREATE TABLE two_columns_1 PARTITION OF two_columns FOR VALUES FROM (MINVALUE, MINVALUE) TO (12, 3);
CREATE TABLE two_columns_2 PARTITION OF two_columns FOR VALUES FROM (12, 3) TO (200, MINVALUE);
CREATE TABLE two_columns_3 PARTITION OF two_columns DEFAULT;
INSERT INTO flat TABLE grid;
INSERT INTO by_expression TABLE grid;
INSERT INTO nested TABLE grid;
INSERT INTO halves TABLE grid;
INSERT INTO two_columns TABLE grid;
CREATE INDEX ON flat (z);
ANALYZE flat;

-- The tables that a statement really reads.
CREATE FUNCTION scanned(query text) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
  plan jsonb := plan_of(query, 'ANALYZE');
BEGIN
  RETURN ARRAY(SELECT DISTINCT name #>> '{}' FROM jsonb_path_query(plan,
    'strict $.**?(@."Actual Loops" > 0 && @."Node Type" != "ModifyTable")."Relation Name"') name
    ORDER BY 1);
END $$;

-- In a connection's first query, a box of two points, and the span between them.
\c
SET search_path = prune, public;
SELECT scanned($$SELECT * FROM flat WHERE zwithin(z, '{-16,-1}', '{-16,0}')$$);
SELECT scanned($$SELECT * FROM flat WHERE z BETWEEN zencode('{-16,-1}') AND zencode('{-16,0}')$$);
SET jit = off;

SELECT setseed(0.75);
CREATE TABLE boxes AS
SELECT ARRAY[x, y] AS lo, ARRAY[least(x + floor(random() * 12)::int - 1, 15),
                                least(y + floor(random() * 12)::int, 15)] AS hi
FROM (SELECT floor(random() * 32)::int - 16 AS x, floor(random() * 32)::int - 16 AS y
      FROM generate_series(1, 40)) corners
UNION ALL VALUES ('{2,2}'::int[], '{2,2}'::int[]), ('{NULL,NULL}', '{NULL,NULL}'), (NULL, '{1,1}');

-- How many boxes get wrong rows, and how many read a partition in vain.
CREATE FUNCTION judge(tab text, key text, way text, OUT wrong int, OUT wasteful int)
LANGUAGE plpgsql SET plan_cache_mode = force_generic_plan AS $$
DECLARE
  box record;
  query text;
  reached text[];
  same bool;
  head text := format('SELECT x, y, tableoid::regclass::text FROM %s WHERE zwithin(%s, ', tab, key);
BEGIN
  wrong := 0;
  wasteful := 0;
  EXECUTE 'PREPARE generic(int[], int[]) AS ' || head || '$1, $2)';
  FOR box IN TABLE boxes LOOP
    query := format(CASE way WHEN 'constants' THEN head || '%L, %L)'
                             WHEN 'parameters' THEN 'EXECUTE generic(%L, %L)'
                             WHEN 'subqueries' THEN head || '(SELECT %L::int[]), (SELECT %L::int[]))' END,
                    box.lo, box.hi);
    EXECUTE 'CREATE TEMP TABLE got (x, y, partition) AS ' || query;
    reached := ARRAY(SELECT DISTINCT partition FROM got ORDER BY 1);
    same := ARRAY(SELECT (x, y) FROM got ORDER BY 1)
          = ARRAY(SELECT (x, y) FROM grid WHERE zwithin(z, box.lo, box.hi) ORDER BY 1);
    wrong := wrong + (NOT same)::int;
    wasteful := wasteful + (scanned(query) <> reached)::int;
    DROP TABLE got;
  END LOOP;
  DEALLOCATE generic;
END $$;

SELECT tab, way, j.*
FROM (VALUES ('flat', 'z'), ('by_expression', 'zencode(ARRAY[x, y])'), ('nested', 'z')) t (tab, key),
     unnest('{constants,parameters,subqueries}'::text[]) way, judge(tab, key, way) j;
SELECT tab, way, wrong
FROM unnest('{halves,two_columns}'::text[]) tab, unnest('{constants,parameters}'::text[]) way,
     judge(tab, 'z', way);

\set west 'zwithin(z, ''{-16,-16}'', ''{-16,-16}'')'
\set east 'zwithin(z, (SELECT ''{15,15}''::int[]), ''{15,15}'')'
SELECT what, scanned(format(query, :'west', :'east')) FROM (VALUES
  ('or', 'SELECT * FROM flat WHERE %1$s OR zwithin(z, ''{15,15}'', ''{15,15}'')'),
  ('or, subquery beside', 'SELECT * FROM flat WHERE %1$s AND x < (SELECT 0) OR z > 250'),
  ('and', 'SELECT * FROM flat WHERE %1$s AND %2$s'),
  ('or null', 'SELECT * FROM flat WHERE %1$s AND x < 0 OR z IS NULL'),
  ('union', 'SELECT * FROM (TABLE flat UNION ALL TABLE nested) u WHERE %2$s'),
  ('ordered', 'SELECT * FROM flat WHERE %2$s ORDER BY z LIMIT 1'),
  ('lateral', 'SELECT * FROM (VALUES (-16), (15)) v (c),
               LATERAL (SELECT FROM flat WHERE zwithin(z, ARRAY[c, c], ARRAY[c, c]) OFFSET 0) f'),
  ('join', 'SELECT * FROM (VALUES (-16), (15)) v (c) JOIN flat ON zwithin(z, ARRAY[c, c], ARRAY[c, c])'),
  ('update', 'UPDATE halves SET y = y WHERE zwithin(z, ''{1,1}'', ''{2,2}'')'),
  ('delete', 'DELETE FROM flat WHERE zwithin(z, ''{1,1}'', ''{0,2}'')')) q (what, query);

-- The key may be a domain.
CREATE DOMAIN key AS bigint;
CREATE TABLE typed (z key) PARTITION BY RANGE (z);
CALL cut('typed');
SELECT scanned('SELECT * FROM typed WHERE ' || :'west'), scanned('SELECT * FROM typed WHERE ' || :'east');

-- So many boxes get only one cut each, and lose no row by it.
SELECT string_agg(format('zwithin(z, $1, ARRAY[%s, %s])', n % 3, n % 5), ' OR ') AS many
FROM generate_series(1, 600) n \gset
SET plan_cache_mode = force_generic_plan;
PREPARE many(int[]) AS SELECT count(*) FROM flat WHERE :many;
EXECUTE many('{-1,-1}');
RESET plan_cache_mode;
SELECT count(*) FROM grid WHERE x BETWEEN -1 AND 2 AND y BETWEEN -1 AND 4;

-- Of the partitions that a constant box misses, only the first is even opened.
BEGIN;
SELECT count(*) FROM flat WHERE zwithin(z, '{-16,-1}', '{-16,0}');
SELECT string_agg(relname, ' ' ORDER BY relname) AS locked
FROM pg_locks JOIN pg_class ON oid = relation
WHERE pid = pg_backend_pid() AND relispartition AND relkind = 'r';
COMMIT;

-- These say nothing of where the rows are.
SELECT what, cardinality(scanned(format('SELECT * FROM flat WHERE ' || condition, :'west'))) FROM (VALUES
  ('not', 'NOT %s'),
  ('or another column', '%s OR y = 3'),
  ('another key', 'zwithin(z + 1, ''{0,0}'', ''{1,1}'')'),
  ('corners from the row', 'zwithin(z, ARRAY[x, y], ''{1,1}'')'),
  ('volatile corners', 'zwithin(z, ARRAY[random()::int, 0], ''{1,1}'')')) q (what, condition);
SELECT count(*) AS outer_rows_stay FROM flat LEFT JOIN (VALUES (1)) v ON :west;
SELECT count(*) AS bad_corners_that_never_run FROM flat WHERE (SELECT false) AND zwithin(z, '{1}', '{1,2}');
SET plan_cache_mode = force_generic_plan;
PREPARE optional(int[]) AS SELECT count(*) AS guarded_corners FROM flat WHERE $1 = '{}' OR zwithin(z, $1, $1);
EXECUTE optional('{}');
PREPARE listed(int[]) AS SELECT count(*) AS guarded_corners FROM flat
  WHERE cardinality($1) IN (SELECT x FROM grid WHERE x <> 2) OR zwithin(z, $1, $1);
EXECUTE listed('{}');
PREPARE either(int[], int[]) AS SELECT * FROM flat WHERE zwithin(z, $1, $1) OR zwithin(z, $2, $2);
SELECT scanned($$EXECUTE either('{-16,-16}', '{15,15}')$$);
RESET plan_cache_mode;

-- No scan keeps the term with the subquery, so no worker is sent its result.
BEGIN;
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL parallel_leader_participation = off;
SET LOCAL min_parallel_table_scan_size = 0;
CREATE VIEW flagged AS
SELECT z, true AS yes, false AS no FROM flat UNION ALL SELECT z, true, false FROM flat;
CREATE FUNCTION in_workers(query text, OUT workers bool, OUT rows int) LANGUAGE plpgsql AS $$
DECLARE
  plan jsonb := plan_of(query, 'ANALYZE');
BEGIN
  workers := plan @? '$.**?(@."Workers Launched" > 0)';
  rows := (plan -> 'Actual Rows')::numeric;
END $$;
SELECT w.* FROM unnest('{yes OR %s, no AND %s OR z > 250}'::text[]) condition,
  in_workers(format('SELECT z FROM flagged WHERE ' || condition, :'east')) w;
ROLLBACK;

SET enable_partition_pruning = off;
SELECT cardinality(scanned('SELECT * FROM flat WHERE ' || :'west' || ' AND ' || :'east'));
RESET enable_partition_pruning;

-- A user who may call zwithin but not zjump_in loses only the pruning.
BEGIN;
CREATE ROLE regress_prune_reader;
GRANT USAGE ON SCHEMA prune TO regress_prune_reader;
GRANT SELECT ON flat TO regress_prune_reader;
REVOKE EXECUTE ON FUNCTION zjump_in FROM PUBLIC;
PREPARE east AS SELECT x, y FROM flat WHERE :east;
EXECUTE east;
SET LOCAL ROLE regress_prune_reader;
EXECUTE east;
ROLLBACK;

SET client_min_messages = warning;
DROP SCHEMA prune CASCADE;
