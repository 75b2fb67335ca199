-- Other ways to write a box: ZScan is chosen for them, reads little beyond their rows, and raises
-- no error that a sequential scan does not. The tests spellings_* compare rows at random.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
SET timezone = 'America/Sao_Paulo';
SET max_parallel_workers_per_gather = 0;

-- A row every half hour from September 2017, on a grid of 150 x 200 points, in no order.
CREATE TABLE t AS
SELECT id, id % 1000 AS k, id / 10.0 AS amount, (id % 150)::float8 AS x, (id / 150)::float8 AS y,
       ts, ts AS s, ts + interval '2 hours' AS e, tstzrange(ts, ts + interval '2 hours') AS during,
       '10.0.0.0'::inet + id AS ip, repeat('.', 60) AS pad
FROM generate_series(0, 29999) id, LATERAL (SELECT timestamptz '2017-09-01' + id * interval '0:30' AS ts) _
ORDER BY hashint4(id);
CREATE INDEX ON t USING zorder (k, amount);
CREATE INDEX ON t USING zorder (ts, id);
CREATE INDEX ON t USING zorder (s, e);
CREATE INDEX ON t USING zorder (x, y);
CREATE INDEX ON t USING zorder (during, ip);
VACUUM ANALYZE t;

-- On default settings. Fetches are NULL without ZScan. A bound may let in one value too many.
CREATE FUNCTION pg_temp.reading(query text, OUT rows int, OUT fetches int) LANGUAGE sql AS $$
  SELECT (plan -> 'Actual Rows')::numeric, (pg_temp.zscan_in(plan) -> 'Heap Fetches')::int
  FROM pg_temp.plan_of(query, 'ANALYZE') plan $$;
CREATE FUNCTION pg_temp.readings(conditions text) RETURNS TABLE (condition text, rows int, fetches int)
LANGUAGE sql AS $$
  SELECT c, r.* FROM regexp_split_to_table(btrim(conditions, E' \n'), '\n *') c,
                     pg_temp.reading('SELECT id FROM t WHERE ' || c) r $$;
\set ECHO none
SELECT * FROM pg_temp.readings($$
  k > 990.5
  k < 3::float8
  amount > 2990::float8
  k + 5 < 20
  abs(k - 5) < 2
  abs(amount - 1500) > 1490
  k / 10 = 7
  floor(amount) = 12
  ts::date = '2018-01-05'
  ts::date < '2017-09-03'
  ts::date = '2017-10-15'
  ts::date = '2018-02-17'
  (ts AT TIME ZONE 'UTC')::date BETWEEN '2018-01-05' AND '2018-01-06'
  (ts AT TIME ZONE 'Pacific/Apia')::date = '2018-04-01'
  date_trunc('month', ts) = '2019-05-01'
  date_trunc('month', ts) = '2019-05-02'
  date_trunc('day', ts) = '2017-10-15'
  date_trunc('hour', ts) < '2017-09-01 05:00'
  date_bin('6 hours', ts, '2000-01-01') = '2018-01-01 06:00'
  extract(year FROM ts) = 2020
  extract(year FROM ts) < 2018 AND ts > '2017-12-30'
  extract(epoch FROM ts) BETWEEN 1520000000 AND 1520086400
  ts + interval '1 hour' > '2019-05-18'
  ts + interval '1 mon' BETWEEN '2018-04-10' AND '2018-04-11'
  timestamptz '2019-05-19' - ts < '1 day'
  date_part('day', timestamptz '2019-05-19' - ts) = 30
  (s, e) OVERLAPS ('2018-01-05', '2018-01-06')
  tstzrange(s, e) && '[2018-01-05,2018-01-06)'
  tstzrange(s, e) @> timestamptz '2018-01-05 0:10'
  during && '[2018-01-05,2018-01-06)'
  during <@ '[2018-01-05,2018-01-06)'
  k <@ int4range(1, 3)
  (ts, id) < ('2017-09-02', 10)
  k IS NOT DISTINCT FROM 4
  coalesce(k, 0) > 995
  greatest(x, y) < 10
  point(x, y) <@ box '(10,10),(19,19)'
  point(x, y) <@ circle '<(50,50),5>'
  (x - 30) ^ 2 + (y - 40) ^ 2 < 25
  x ^ 2 + y ^ 2 > 60000
  x + y < 3
  (point(x, y) <-> point '(50,50)') <= 5
  ip << '10.0.3.0/24' AND during && '[2017-09-01,2017-10-01)'
$$);
\set ECHO all

-- These are no box.
SET enable_seqscan = off;
SELECT * FROM pg_temp.readings($$
  extract(month FROM ts) = 2
  ts::time < '0:10'
  k % 500 = 1
  100 / (k + 1) > 20
  tstzrange(s, e) <@ '[2018-01-05,2018-01-06)'
  k + (random() * 0)::int < 1
$$);
-- Nor is this term a square: the exponent is odd, though the nearest double is even.
SELECT * FROM pg_temp.verdict('SELECT id FROM t WHERE amount + (-sign(k::numeric)) ^ 9007199254740993 < 1');
RESET enable_seqscan;

-- The plan shows the clause as it was written.
EXPLAIN (COSTS OFF) SELECT id FROM t WHERE abs(k - 5) < 2 AND amount < 500.5::float8;

-- Generic plans, and joins, on default settings.
SET plan_cache_mode = force_generic_plan;
PREPARE day (text, date) AS SELECT id FROM t WHERE (ts AT TIME ZONE $1)::date = $2;
PREPARE optional (int, numeric) AS
SELECT id FROM t WHERE ($1 IS NULL OR k < $1) AND ($2 IS NULL OR amount < $2);
PREPARE period (tstzrange) AS SELECT id FROM t WHERE tstzrange(s, e) && $1;
PREPARE below (float8) AS SELECT id FROM t WHERE k < $1;
CREATE TABLE o AS
SELECT date '2018-01-01' + i * 30 AS day, point(i * 10, 50) AS centre FROM generate_series(1, 10) i;
ANALYZE o;
SELECT query, r.* FROM unnest(ARRAY[
  $$EXECUTE day ('Asia/Tokyo', '2018-01-05')$$, 'EXECUTE optional (3, NULL)', 'EXECUTE optional (NULL, 5)',
  $$EXECUTE period ('[2018-01-05,2018-01-06)')$$, 'EXECUTE below (2.5)',
  'SELECT id FROM o JOIN t ON ts::date = day WHERE centre[0] < 25',
  'SELECT id FROM o JOIN t ON during @> day::timestamptz',
  'SELECT id FROM o JOIN t ON point(x, y) <@ circle(centre, 2)']) query, pg_temp.reading(query) r;

-- The next page, in the index's order, and by parallel workers.
\set page 'SELECT id FROM t WHERE (ts, id) < (''2018-01-05'', 6046) AND ts::date > ''2017-12-01'''
SELECT pg_temp.zscan_of(query) -> 'Order By' AS order_by, v.*
FROM format('%s ORDER BY ts DESC, id DESC LIMIT 5', :'page') query, pg_temp.verdict(query) v;
BEGIN;
SET LOCAL enable_seqscan = off;
SET LOCAL max_parallel_workers_per_gather = 2;
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL min_parallel_table_scan_size = 0;
SET LOCAL min_parallel_index_scan_size = 0;
SET LOCAL parallel_leader_participation = off;
SELECT pg_temp.scan_of(:'page'), * FROM pg_temp.verdict(:'page');
COMMIT;

-- An operand is not evaluated where the query would not evaluate it.
SET enable_seqscan = off;
PREPARE guarded (int) AS SELECT id FROM t WHERE amount < 1 AND ($1 = 0 OR k < 10 / $1);
PREPARE chosen (int) AS SELECT id FROM t WHERE CASE WHEN $1 = 0 THEN k < 1 ELSE k < 10 / $1 END;
PREPARE fallback (int) AS SELECT id FROM t WHERE coalesce(k, 10 / $1) < 1;
PREPARE tie (int) AS SELECT id FROM t WHERE (ts, id) < ('2017-09-01 1:10', 10 / $1);
SELECT query, r.* FROM unnest(ARRAY[
  'EXECUTE guarded (0)', 'EXECUTE chosen (0)', 'EXECUTE fallback (0)', 'EXECUTE tie (0)',
  'SELECT id FROM t WHERE coalesce(k, (SELECT 1 FROM o)) < 1',
  $$SELECT id FROM t WHERE amount < 1 AND (current_setting('no.such', true) IS NULL
      OR k + current_setting('no.such')::int < 1)$$,
  'SELECT id FROM t WHERE k < 1 AND 10 / coalesce(k + 1, 0) > 1',
  $$SELECT id FROM t WHERE id < 0 AND (ts AT TIME ZONE 'nowhere')::date = '2018-01-05'$$,
  $$SELECT id FROM t WHERE id < 0 AND date_trunc('ever', ts) = '2018-01-05'$$]) query,
  pg_temp.reading(query) r;
SELECT id FROM t WHERE (ts AT TIME ZONE 'nowhere')::date = '2018-01-05';

-- Nor does a condition come before the cheaper one that keeps it from failing.
SELECT * FROM pg_temp.readings($$
  greatest(k, 10 / (k - 3)) < 6 AND k / 3 < 1
  k * 100000000 + 1 > 2000000001 AND id % 1000 < 22
$$);
EXPLAIN (COSTS OFF) SELECT id FROM t WHERE k * 100000000 > 2000000000 AND pad = '';

-- Under row security, a clause narrows the scan only if all of it is leakproof.
CREATE ROLE regress_speller;
GRANT SELECT ON t TO regress_speller;
ALTER TABLE t ENABLE ROW LEVEL SECURITY;
CREATE POLICY even ON t USING (id % 2 = 0);
SET ROLE regress_speller;
SELECT * FROM pg_temp.readings($$
  k IS NOT DISTINCT FROM 4
  (ts, id) < ('2017-09-02', 10)
  k < 3::float8
  k + 5 < 20
  ts::date = '2018-01-05'
  during && '[2018-01-05,2018-01-06)'
  point(x, y) <@ box '(10,10),(19,19)'
$$);
RESET ROLE;

DROP TABLE t, o;
DROP ROLE regress_speller;
