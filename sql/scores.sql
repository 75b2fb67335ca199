-- Orders and comparisons on arithmetic over a key's columns.
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/generator.sql
\i test/regress/orders.sql
\i test/regress/scores.sql
\set ECHO all
SELECT setseed(0.15);

CREATE TABLE t (id int, few int2, n int, big int8, r float4, f float8, m numeric, ts timestamptz,
                day date, label text, tenant int) WITH (autovacuum_enabled = off);
CREATE FUNCTION pg_temp.mostly(usual text, VARIADIC odd text[]) RETURNS text
RETURN CASE WHEN random() < 0.97 THEN usual ELSE pg_temp.pick(VARIADIC odd) END;
INSERT INTO t
SELECT i, pg_temp.mostly(floor(random() * 5 + 1)::text, NULL, '9')::int2,
       pg_temp.mostly(floor(random() * 900 - 400)::text, NULL, '0', '-512', '511')::int,
       pg_temp.mostly((9007199254740900 + floor(random() * 200)::int8)::text, NULL, '-5')::int8,
       pg_temp.mostly((random() * 20)::text, NULL, 'NaN', '0.1', 'Infinity')::float4,
       pg_temp.mostly((random() * 100)::text, NULL, 'NaN', 'Infinity', '-Infinity', '-0')::float8,
       pg_temp.mostly(round(random()::numeric * 20, 2)::text, NULL, 'NaN', '1e-9', '1.00',
                      '1.00000000000000000000001', '-Infinity')::numeric,
       pg_temp.mostly((timestamptz '2020-01-01+00' + i * interval '7 min')::text, NULL,
                      '1970-01-01+00')::timestamptz,
       pg_temp.mostly((date '2020-01-01' + i % 700)::text, NULL, '9999-12-31')::date,
       pg_temp.pick('a', 'b', NULL), i % 3
FROM generate_series(1, 1500) i;
DELETE FROM t WHERE id % 9 = 0;
ANALYZE t;
INSERT INTO operands VALUES ('few', '{1,2,5,NULL::int}'), ('n', '{-400,-3,0,77,511}');
\set constants '''{0,3,(-2),17.25,0.1::float4,1e-7::float8,(SELECT NULL::int)}'''

CREATE INDEX i ON t USING zorder (few, n, big, r, f, m);
ALTER INDEX i SET (fillfactor = 10);
REINDEX INDEX i;
SELECT * FROM pg_temp.score_trial('{few,n,big,r,f,m}', :constants, '{few,n}', 130);
-- So little memory that rounds overflow.
SET work_mem = 64;
SELECT * FROM pg_temp.score_trial('{few,n,big,r,f,m}', :constants, '{few,n}', 40);
RESET work_mem;

-- Cells that are finer than the types' own rounding.
DROP INDEX i;
CREATE INDEX i ON t (zkey('v2 scale(0.1,1,20) scale(0,1,20)', ROW(r, m))) WITH (fillfactor = 10);
INSERT INTO operands VALUES ('r', '{0.1,5,19}');
SELECT * FROM pg_temp.score_trial('{r,m}', :constants, '{r}', 50);

-- Knots that fit nothing, and hardly any bits.
DROP INDEX i;
CREATE INDEX i ON t (zkey('v2 scale(100,200) labels scale bits(abc*2)', ROW(few, n, f)));
SELECT * FROM pg_temp.score_trial('{few,n,f}', :constants, '{few,n}', 20);

DROP INDEX i;
CREATE INDEX i ON t (zorder(zscale(n, '{-400,0,500}'), zscale(f, '{0,100}'), zscale(m, '{0,1,20}')))
WITH (fillfactor = 10);
SELECT * FROM pg_temp.score_trial('{n,f,m}', :constants, '{n}', 40);

-- A NULL in any column makes this key NULL, but not a least() or a greatest().
DROP INDEX i;
CREATE INDEX i ON t (tenant, zencode(ARRAY[few, n, id])) WITH (fillfactor = 10);
SELECT * FROM pg_temp.score_trial('{few,n,id}', :constants, '{few,n}', 40, 'tenant = 1');

-- Nearest in time.
DROP INDEX i;
CREATE INDEX i ON t USING zorder (ts, day, n, label);
SELECT score, bool_and(pg_temp.score_holds(score, filter)) AS holds
FROM unnest(ARRAY[
  $$abs(extract(epoch FROM ts - '2020-01-03 12:00+00'))$$,
  $$abs(date_part('epoch', ts) - 1578052800)$$,
  $$greatest(ts - '2020-01-03+00', '2020-01-03+00' - ts)$$,
  $$abs(day - date '2020-06-01') + abs(n) / 7$$,
  $$abs((day + n) - date '2020-06-01')$$,
  $$extract(epoch FROM day) / 86400 + n$$]) WITH ORDINALITY scores (score, position),
  unnest(ARRAY['true', 'n > 0', $$label = 'a'$$, 'id % 5 = 0']) filter
GROUP BY position, score ORDER BY position;

SET enable_seqscan = off;
SET enable_sort = off;
EXPLAIN (COSTS OFF) SELECT id FROM t WHERE label = 'a' ORDER BY abs(n - 7) DESC, id LIMIT 3;

-- Anything else is sorted.
SELECT score, v.order_by IS NULL AS is_sorted, v.same
FROM unnest(ARRAY['n % 7', 'n + id', '100 / (n + 1000)', 'n ^ 3', 'sin(n)', 'n + 0 * random()',
                  $$extract(day FROM ts - '2020-01-03+00')$$, 'n + generate_series(1, 2)']) score,
     pg_temp.order_verdict(format('SELECT id FROM t WHERE n > 0 ORDER BY %s, id LIMIT 5', score)) v;

-- Each of these overflows on values that the cells have room for, or on rows that the query removes.
CREATE TABLE small AS SELECT i AS id FROM generate_series(1, 1500) i
WHERE i IN (SELECT id FROM t WHERE abs(n) < 200);
SELECT v.order_by IS NOT NULL AS in_order, v.rows, v.same
FROM unnest(ARRAY[
  'SELECT id FROM t ORDER BY n * 4000000, id LIMIT 5',
  'SELECT id FROM t WHERE abs(n) % 1000 < 200 ORDER BY n * 10000000, id LIMIT 5',
  'SELECT id FROM t WHERE n >= 0 ORDER BY sqrt(n), id LIMIT 5',
  $$SELECT min(sqrt(n)) FROM t WHERE n::text !~ '-'$$,
  'SELECT id FROM t JOIN small USING (id) ORDER BY n * 10000000, id LIMIT 5',
  'SELECT id FROM t WHERE (id IN (TABLE small)) IS TRUE ORDER BY n * 10000000, id LIMIT 5']) query,
     pg_temp.order_verdict(query) v;
-- An error that the rows do raise is not hidden.
SELECT count(*) FROM (SELECT FROM t ORDER BY sqrt(n) LIMIT 2000) s;
PREPARE quotient(int) AS SELECT id FROM t ORDER BY n / $1 LIMIT 1;
SET plan_cache_mode = force_generic_plan;
EXECUTE quotient(0);
RESET plan_cache_mode;

-- For each row of another table, from a cursor that turns back, and over partitions.
SELECT * FROM pg_temp.order_verdict($$
  SELECT v, id FROM unnest('{-1000,5,NULL,300}'::int[]) v,
    LATERAL (SELECT id FROM t ORDER BY abs(n - v), id LIMIT 3) nearest$$);
BEGIN;
DECLARE c SCROLL CURSOR FOR SELECT abs(n - 100) FROM t ORDER BY 1;
MOVE 600 c;
MOVE BACKWARD 500 c;
FETCH 2 c;
COMMIT;
SELECT abs(n - 100) FROM (TABLE t OFFSET 0) t ORDER BY 1 LIMIT 2 OFFSET 100;

-- An operand keeps the value that it had at the first fetch, as it does for a sort.
CREATE FUNCTION pg_temp.with_moving_target() RETURNS int[] LANGUAGE plpgsql AS $$
DECLARE
  ids int[];
  one int;
BEGIN
  SET LOCAL regress.target = 0;
  FOR one IN SELECT id FROM t ORDER BY abs(n - current_setting('regress.target')::int), id LOOP
    ids := ids || one;
    SET LOCAL regress.target = 300;
  END LOOP;
  RETURN ids;
END $$;
SELECT pg_temp.with_moving_target() = ARRAY(SELECT id FROM (TABLE t OFFSET 0) t ORDER BY abs(n), id) AS same;
SET regress.target = 0;
SELECT pg_temp.zscan_of($$SELECT id FROM t ORDER BY abs(n - current_setting('regress.target')::int), id$$)
       ? 'Order By' AS in_order;

-- With a NULL operand all rows tie, so the first need not wait for the rest.
SELECT fetches < 20 AS few_rows
FROM pg_temp.effort('SELECT id FROM t ORDER BY abs(n - (SELECT NULL::int)) LIMIT 3');
SELECT v.order_by IS NOT NULL AS in_order, v.rows, v.same
FROM unnest(ARRAY[
  'SELECT id FROM (SELECT id FROM t ORDER BY abs(n - (SELECT NULL::int)) LIMIT 2000) s ORDER BY id',
  'SELECT least(n, (SELECT NULL::int)) FROM t ORDER BY 1 LIMIT 9',
  $$SELECT gap FROM unnest('{NULL,5,NULL,300}'::int[]) v,
      LATERAL (SELECT abs(n - v) FROM t ORDER BY 1 LIMIT 3) nearest (gap)$$]) query,
     pg_temp.order_verdict(query) v;

CREATE TABLE parts (LIKE t) PARTITION BY LIST (tenant);
CREATE TABLE part0 PARTITION OF parts FOR VALUES IN (0);
CREATE TABLE part1 PARTITION OF parts DEFAULT;
INSERT INTO parts TABLE t;
CREATE INDEX ON parts USING zorder (n, f);
ANALYZE parts;
SELECT * FROM pg_temp.order_verdict('SELECT id FROM parts ORDER BY n * n + abs(f - 9), id LIMIT 40');

-- A row that a policy hides never has its score worked out.
CREATE ROLE regress_scorer;
GRANT SELECT ON t TO regress_scorer;
ALTER TABLE t ENABLE ROW LEVEL SECURITY;
CREATE POLICY visible ON t USING (abs(n) < 200);
SET ROLE regress_scorer;
SELECT * FROM pg_temp.order_verdict('SELECT id FROM t ORDER BY n * 10000000, id LIMIT 5');
RESET ROLE;

-- Few leaves and rows are read, with sixteen dimensions too.
CREATE TABLE colours AS
SELECT i AS id, hashint4(i) & 255 AS r, hashint4(-i) & 255 AS g, hashint8(i + 1e6::int8) & 255 AS b
FROM generate_series(1, 60000) i;
CREATE INDEX ON colours USING zorder (r, g, b);
ANALYZE colours;
RESET enable_seqscan;
RESET enable_sort;
SELECT (scan -> 'Leaves Read')::int < 30 AS few_leaves, (scan -> 'Heap Fetches')::int < 150 AS few_rows
FROM unnest(ARRAY[
  'ORDER BY (r - 200) ^ 2 + (g - 30) ^ 2 + (b - 99) ^ 2 LIMIT 10',
  'WHERE b > 128 ORDER BY point(r, g) <-> point(5, 5) LIMIT 10',
  'WHERE abs(r - 200) + abs(g - 30) + abs(b - 99) < 25']) tail,
     pg_temp.zscan_of('SELECT * FROM colours ' || tail, 'ANALYZE') scan;
SET enable_sort = off;
SELECT string_agg(format('hashint4(i * %s) & 1023 AS c%1$s', d), ', ') AS made,
       string_agg('c' || d, ', ') AS columns,
       string_agg(format('%s * (c%1$s - 500) ^ 2', d), ' + ') AS score
FROM generate_series(1, 16) d \gset
CREATE TABLE wide AS SELECT i AS id, :made FROM generate_series(1, 3000) i;
CREATE INDEX ON wide USING zorder (:columns);
SELECT order_by IS NOT NULL AS in_order, sorts, rows, same
FROM pg_temp.order_verdict('SELECT id FROM wide ORDER BY ' || :'score' || ', id LIMIT 20');

DROP TABLE t, small, parts, colours, wide;
DROP ROLE regress_scorer;
