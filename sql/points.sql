-- Conditions on a column of type point, against a sequential scan.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
SET enable_seqscan = off;

-- A grid with a step of half the error that some operators allow, another with a step of 1, points
-- on top of each other, and those that are not finite.
CREATE TABLE t AS
SELECT id, id % 10 AS kind, point(x * step, y * step) AS p
FROM points, unnest('{5e-7,1}'::float8[]) step WHERE x < 25 AND y < 25;
INSERT INTO t SELECT -n, 0, point(3, 4) FROM generate_series(1, 100) n;
SELECT zindex('t', 'p', 'kind');
INSERT INTO t VALUES (-201, 1, '(NaN,3)'), (-202, 1, '(3,NaN)'), (-203, 1, '(Infinity,3)'),
                     (-204, 1, '(3,-Infinity)'), (-205, 1, NULL), (-206, 1, '(1e100,-1e100)');
VACUUM ANALYZE t;

CREATE TABLE others AS
SELECT id, p AS at, reach, box(p, point(p[0] + reach, p[1] + 2 * reach)) AS b, circle(p, reach) AS c
FROM t, LATERAL (SELECT CASE WHEN p[0] < 1 THEN 2.5e-6 ELSE 5 END::float8) r (reach)
WHERE id > 0 AND id % 41 = 0;
ANALYZE others;

SELECT condition, v.* FROM unnest(ARRAY[
  'p <@ b', 'b @> p', 'p <@ c', 'c @> p', 'p <@ polygon(b)', 'polygon(5, c) @> p', 'p ~= at', 'at ~= p',
  'p <-> at < reach', 'reach >= at <-> p', 'p <-> at = reach', 'p <-> c <= reach', 'c <-> p < 1e-6',
  'p <@ b AND kind = 3', 'p <@ b OR p ~= point(3, 4)', 'p[0] = at[0]', 'p[1] > at[1] AND p[0] <= at[0]'
]) condition, pg_temp.verdict(format(
  'SELECT o.id, t.id FROM others o, LATERAL (SELECT id FROM t WHERE %s OFFSET 0) t', condition)) v;

SELECT condition, v.* FROM unnest(ARRAY[
  'p IS NULL', 'p IS NOT NULL AND kind = 1', $$p <@ box '(2,2),(Infinity,3)'$$, $$p ~= '(NaN,3)'$$,
  $$p <@ box '(2,2),(NaN,3)'$$, $$p <@ circle '<(0,0),Infinity>'$$, $$p <@ circle(point(9, 9), -5)$$,
  $$p <-> '(0,0)' < 'NaN'$$, $$p[0] >= 'NaN'$$, $$p[1] < -1$$, $$p[2] < 1$$
]) condition, pg_temp.verdict('SELECT id FROM t WHERE ' || condition) v;

-- Cells that lie well inside a box or a circle need no visit to the table.
SELECT condition, v.same,
       (scan ->> 'Heap Fetches')::int - (scan ->> 'Rows Removed by Recheck')::int < v.rows / 4 AS skips_heap
FROM unnest(ARRAY[$$p <@ box '(0.5,0.5),(20,20)'$$, $$p <@ circle '<(12,12),10>'$$,
                  $$p <-> '(12,12)' < 10 AND kind < 5$$]) condition,
     concat('SELECT 1 FROM t WHERE ', condition) query, pg_temp.verdict(query) v,
     pg_temp.zscan_of(query, 'ANALYZE') scan;

DROP TABLE t, others;

-- Crowded points get more bits before any other column has one.
CREATE TABLE crowds AS
SELECT point(hashint4(i), hashint4(-i)) AS even, point(i, i) AS crowded, i
FROM generate_series(1, 60000) i;
SELECT p, substring(zindex_ddl('crowds', p, 'i') FROM 'bits\(ab\*\d+') AS starts
FROM unnest('{even,crowded}'::text[]) p;
DROP TABLE crowds;
