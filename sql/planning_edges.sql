-- What the planner reads for its estimates raises no error, and tells of no row that is hidden.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
CREATE TABLE g (id int, x int, y int);
INSERT INTO g TABLE points;
CREATE INDEX g_z ON g (zencode(ARRAY[x, y]));
CREATE TABLE boxes (n int, x0 int, x1 int, shown bool, a text COLLATE "C", b text COLLATE "POSIX");
INSERT INTO boxes SELECT i, i, i + 2, i > 1, 'a', 'b' FROM generate_series(1, 5) i;
CREATE TABLE wide AS SELECT 1 c1, 2 c2, 3 c3, 4 c4, 5 c5, 6 c6, 7 c7, 8 c8, 'text' c9;
VACUUM ANALYZE g, boxes, wide;
\set within 'x BETWEEN x0 AND x1 AND y BETWEEN x0 AND x1'

-- Whether planning alone reads rows of the outer table, and pages of the index.
CREATE FUNCTION pg_temp.reads(query text, OUT rows bool, OUT pages bool) LANGUAGE plpgsql AS $$
DECLARE
  rows_before int8;
  pages_before int8;
BEGIN
  -- The first round fills the caches.
  FOR round IN 1..2 LOOP
    rows_before := pg_stat_get_xact_tuples_returned('boxes'::regclass);
    pages_before := pg_stat_get_xact_blocks_fetched('g_z'::regclass);
    BEGIN
      PERFORM pg_temp.plan_of(query);
    EXCEPTION WHEN insufficient_privilege THEN
    END;
  END LOOP;
  rows := pg_stat_get_xact_tuples_returned('boxes'::regclass) > rows_before;
  pages := pg_stat_get_xact_blocks_fetched('g_z'::regclass) > pages_before;
END $$;

-- The outer table is sampled only under conditions that cannot fail.
CREATE FUNCTION fails() RETURNS int STABLE LANGUAGE plpgsql AS $$ BEGIN RAISE 'called'; END $$;
CREATE FUNCTION three() RETURNS int STABLE LANGUAGE plpgsql AS $$ BEGIN RETURN 3; END $$;
SELECT condition, r.rows AS sampled, v.* FROM (VALUES
  ('n < 3'),
  ('three() > n'),
  ('n IN (1, three()) AND shown'),
  ('NOT shown OR a IS NULL OR x0 > x1'),
  ('a = ''a'' AND shown IS NOT TRUE'),
  ('CASE WHEN n < 0 THEN n = fails() ELSE true END'),
  ('n < CASE WHEN x0 < 0 THEN fails() ELSE 3 END'),
  ('n > 0 OR fails() = 1'),
  ('n > 0 OR 1 / (n - 1) > 0')
) c (condition), format('SELECT id FROM boxes JOIN g ON %s WHERE %s', :'within', condition) query,
  pg_temp.reads(query) r, pg_temp.verdict(query) v;
-- Nor is the operand of a filter worked out, unless the server's own estimate does that.
SELECT * FROM pg_temp.verdict('SELECT id FROM g WHERE x BETWEEN 200 AND 210 AND y < 5
                               AND point(id, id) <@ box(point(0, 0), point(fails(), 1)) LIMIT 5');
-- Here the query never tests the condition.
SELECT condition, v.* FROM (VALUES ('a = b'), ('ARRAY[ARRAY[n], ARRAY[n, n]] IS NULL')) c (condition),
  pg_temp.verdict(format('SELECT id FROM boxes JOIN g ON %s WHERE %s AND (SELECT false)',
                         :'within', condition)) v;
-- A condition on one table can hold a column of another.
\set query 'SELECT id FROM wide LEFT JOIN LATERAL (SELECT c9 AS t, * FROM boxes) b ON true LEFT JOIN g ON ' :within ' WHERE t = ''text'''
SELECT * FROM pg_temp.verdict(:'query');

-- Estimates can be seen before the rights are checked, by debug_print_plan for one.
CREATE ROLE regress_planner;
CREATE VIEW fenced WITH (security_barrier) AS SELECT n, id FROM boxes JOIN g ON :within
WHERE EXISTS (SELECT FROM wide WHERE c2 <= n);
CREATE VIEW unfenced AS SELECT n, id FROM boxes JOIN g ON :within;
GRANT SELECT ON fenced, unfenced TO regress_planner;
\set reads 'SELECT r.* FROM pg_temp.reads(''SELECT id FROM boxes JOIN g ON ' :within ''') r'
:reads;
SET ROLE regress_planner;
:reads;
SELECT * FROM pg_temp.reads('SELECT * FROM fenced WHERE n = 1');
SELECT * FROM pg_temp.reads('SELECT * FROM unfenced WHERE n = 1');
RESET ROLE;
GRANT SELECT ON boxes, g TO regress_planner;
SET ROLE regress_planner;
:reads;
RESET ROLE;
ALTER TABLE boxes ENABLE ROW LEVEL SECURITY;
ALTER TABLE g ENABLE ROW LEVEL SECURITY;
CREATE POLICY shown ON boxes USING (shown);
CREATE POLICY shown ON g USING (id > 0);
SET ROLE regress_planner;
:reads;
RESET ROLE;

-- A serializable transaction takes no predicate lock for a plan.
BEGIN ISOLATION LEVEL SERIALIZABLE;
:reads;
SELECT count(*) FROM pg_locks WHERE mode = 'SIReadLock' AND pid = pg_backend_pid();
COMMIT;

-- A partition that allows no workers gets none from a like one that does.
CREATE TABLE parts (id int, x int, y int) PARTITION BY HASH (id);
CREATE TABLE parts_0 PARTITION OF parts FOR VALUES WITH (MODULUS 2, REMAINDER 0)
WITH (parallel_workers = 2);
CREATE TABLE parts_1 PARTITION OF parts FOR VALUES WITH (MODULUS 2, REMAINDER 1)
WITH (parallel_workers = 0);
INSERT INTO parts TABLE points;
CREATE INDEX ON parts (zencode(ARRAY[x, y]));
VACUUM ANALYZE parts;
BEGIN;
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL cpu_tuple_cost = 1;
SELECT scan ->> 'Relation Name' AS partition, scan -> 'Parallel Aware' AS parallel
FROM jsonb_path_query(pg_temp.plan_of('SELECT x FROM parts WHERE x < 30 AND y < 30'),
                      'strict $.**?(@."Custom Plan Provider" == "ZScan")') scan ORDER BY 1;
COMMIT;

DROP VIEW fenced, unfenced;
DROP TABLE g, boxes, wide, parts;
DROP FUNCTION fails, three;
DROP ROLE regress_planner;
