-- Random predicates on zscale keys of every type, with each type's edge values on both sides.
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/generator.sql
\set ECHO all
SELECT setseed(0.5);
SET TimeZone = 'UTC';

CREATE DOMAIN amount AS numeric CHECK (VALUE <> 12345);
-- `usual` makes a value from a random number between 0 and 1.
CREATE TEMP TABLE kinds (col text, type text, family text, usual text, edges text[]);
INSERT INTO kinds VALUES
  ('i2', 'int2', 'int', 'random() * 40 - 20', '{0,32767,-32768}'),
  ('i4', 'int4', 'int', 'exp(random() * 12)', '{0,32768,2147483647,-2147483648}'),
  ('i8', 'int8', 'int', 'random() * 4e12 - 1e12',
   '{0,2147483648,9223372036854775807,-9223372036854775808,9007199254740993}'),
  ('f4', 'float4', 'float', 'round(random() * 100) / 10',
   '{0,-0,NaN,Infinity,-Infinity,3.4e38,-3.4e38,1e-45,0.1}'),
  ('f8', 'float8', 'float', 'random() * 20 - 10',
   '{0,-0,NaN,Infinity,-Infinity,1e308,-1e308,5e-324,0.1,1e300}'),
  ('n', 'amount', 'numeric', 'round((random() * 100)::numeric, 1)',
   '{0,NaN,Infinity,-Infinity,1e400,-1e400,1e-400,1,1.00000000000000000000000001}'),
  ('d', 'date', 'date', $$date '2021-03-01' + (random() * 40)::int$$,
   '{infinity,-infinity,1950-06-01,5874897-12-31,4713-01-01 BC,2021-03-14}'),
  ('ts', 'timestamp', 'date', $$timestamp '2021-03-10' + (random() * 200)::int * interval '1h'$$,
   '{infinity,-infinity,1950-06-01,294276-12-30,2021-03-14 02:30,2021-11-07 01:30}'),
  ('tz', 'timestamptz', 'date', $$timestamptz '2021-03-10' + (random() * 400)::int * interval '30m'$$,
   '{infinity,-infinity,1950-06-01,294276-12-30,2021-03-14 07:30,2021-11-07 05:30,2021-11-07 06:30}'),
  ('tm', 'time', 'time', $$time '00:00' + random() * interval '1 day'$$, '{00:00,24:00}'),
  ('b', 'bool', 'bool', 'random() < 0.3', '{t,f}');

SELECT string_agg(format('CASE WHEN random() < 0.9 THEN (%3$s)::%2$s
  ELSE pg_temp.pick(VARIADIC %4$L::text[] || NULL::text)::%2$s END AS %1$s',
  col, type, usual, edges), ', ') AS columns FROM kinds \gset
CREATE TABLE t WITH (autovacuum_enabled = off) AS
SELECT id, :columns FROM generate_series(1, 2000) id;

-- A column is compared with the edges and some stored values of every type in its family.
INSERT INTO operands
SELECT ours.col, array_agg(format('%L::%s', value, theirs.type) ORDER BY theirs.col, value)
FROM kinds ours JOIN kinds theirs USING (family), unnest(theirs.edges || ARRAY(
  SELECT to_jsonb(t) ->> theirs.col FROM t WHERE id <= 15)) value
-- In a list with a timestamp, this date would be cast to one, and fail.
WHERE value IS DISTINCT FROM '5874897-12-31'
GROUP BY ours.col;

-- A key in format 1, with up to nine of each column's finite values as its knots.
CREATE FUNCTION pg_temp.zorder_of(cols name[]) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  col name;
  knots text;
  places text[];
BEGIN
  FOREACH col IN ARRAY cols LOOP
    EXECUTE format($q$
      SELECT array_agg(DISTINCT knot ORDER BY knot) FROM unnest((
        SELECT percentile_disc(ARRAY(SELECT generate_series(0, 8) / 8.0)) WITHIN GROUP (ORDER BY %I)
        FROM t WHERE %1$I::text !~* 'inf|nan')) knot$q$, col) INTO knots;
    places := places || format('zscale(%I, %L)', col, knots);
  END LOOP;
  RETURN format('zorder(%s)', array_to_string(places, ', '));
END $$;

-- Each format in turn.
CREATE FUNCTION pg_temp.try_index(VARIADIC cols name[]) RETURNS TABLE (failures int, often_has_rows bool)
LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('CREATE INDEX ON t (%s)', pg_temp.zorder_of(cols));
  RETURN QUERY SELECT * FROM pg_temp.trial('SELECT id FROM t WHERE %s', cols, 80);
  DROP INDEX t_zorder_idx;
  PERFORM zindex('t', VARIADIC cols);
  RETURN QUERY SELECT * FROM pg_temp.trial('SELECT id FROM t WHERE %s', cols, 80);
  DROP INDEX t_zorder_idx;
END $$;

-- Alone a column keeps all 32 bits of its place, so a bound that is off by one shows.
SELECT col, r.* FROM kinds, pg_temp.try_index(col) r WHERE col <> 'b';
SELECT * FROM pg_temp.try_index('i2', 'i4', 'i8');
SELECT * FROM pg_temp.try_index('f4', 'n', 'tz');
SELECT * FROM pg_temp.try_index('i2', 'i4', 'i8', 'f4', 'f8', 'n', 'd', 'ts', 'tz', 'tm');
SET TimeZone = 'America/New_York';
SELECT col, r.* FROM kinds, pg_temp.try_index(col) r WHERE family = 'date';
SET TimeZone = 'Pacific/Kiritimati';
SELECT * FROM pg_temp.try_index('d', 'ts', 'tz');
SET enable_seqscan = off;

-- With three bits of each column in the key, the recheck alone decides: each edge, each operator.
SELECT format('CREATE INDEX coarse ON t (zorder(%s, 0, 0, 0, 0, 0))',
              string_agg(format('zscale(%s, ARRAY[%s]::%s[])', col, usual_value, base), ', '))
  AS statement
FROM kinds, replace(type, 'amount', 'numeric') base,
     quote_literal(CASE family WHEN 'date' THEN '2021-03-14' WHEN 'time' THEN '12:00' ELSE '1' END) usual_value \gset
:statement;
SELECT count(*), bool_and(zscan AND same) FROM kinds, unnest(edges) edge, unnest('{<,=,>}'::text[]) op,
  pg_temp.verdict(format('SELECT id FROM t WHERE %s %s %L::%s', col, op, edge, type));
DROP INDEX coarse;

SELECT zindex('t', 'd', 'ts', 'tz') AS index \gset
SELECT bool_and(zscan AND same) FROM unnest('{d,ts,tz}'::text[]) col, unnest('{<,=,>}'::text[]) op,
  pg_temp.verdict(format($$SELECT id FROM t WHERE %s %s date '5874897-12-31'$$, col, op));
DROP INDEX :index;

-- Booleans, in each form that the planner leaves them in.
SELECT zindex('t', 'b', 'i2') AS index \gset
SELECT test, zscan, same
FROM unnest('{b, NOT b, b = true, b <> true, b IS TRUE, b IS NOT TRUE, b IS FALSE, b IS NOT FALSE,
              b IS UNKNOWN, b IS NOT UNKNOWN, b IS NULL, b > false, b = (SELECT false),
              b OR i2 = 3}'::text[]) test,
     pg_temp.verdict('SELECT id FROM t WHERE ' || test);
DROP INDEX :index;

-- By hand: expressions, a wider scale than the column, a part that is no zscale, and INCLUDE.
CREATE INDEX ON t (zorder(zscale(abs(f8), '{0,10}'), zscale(i2::int8, '{-20,20}'),
                          zscale(f4::float8, '{0,10}'), i4)) INCLUDE (i2, f4);
INSERT INTO operands SELECT 'abs(f8)', pool FROM operands WHERE col = 'f8';
VACUUM t;
SELECT * FROM pg_temp.trial('SELECT id FROM t WHERE %s', '{abs(f8),i2,f4}', 60);
SELECT pg_temp.zscan_of('SELECT f4 FROM t WHERE i2 = 3') -> 'Index Only' AS has_recheck_columns,
       pg_temp.zscan_of('SELECT f4 FROM t WHERE abs(f8) = 3') -> 'Index Only' AS for_sure_keys;
SELECT * FROM pg_temp.trial('SELECT f4 FROM t WHERE %s', '{i2,f4}', 60);

-- Either column alone narrows the scan, however unlike their ranges are.
CREATE TABLE reviews AS
SELECT 1 + i % 5 AS rating, timestamptz '2020-01-01' + i * interval '1.000001 s' AS written
FROM generate_series(1, 50000) i;
SELECT zindex('reviews', 'rating', 'written') IS NOT NULL;
SELECT test, (scan ->> 'Keys Tested')::int < 20000 AS narrow
FROM unnest(ARRAY['rating = 2', $$written < '2020-01-01 03:00'$$]) test,
     pg_temp.zscan_of('SELECT * FROM reviews WHERE ' || test, 'ANALYZE') scan;

-- Grown to four times its span of time, the table still gives its newest rows from few leaves.
INSERT INTO reviews SELECT 1 + i % 5, timestamptz '2020-01-01' + i * interval '1.000001 s'
FROM generate_series(50001, 200000) i;
SELECT scan -> 'Actual Rows' = '500' AS all_rows, (scan ->> 'Leaves Read')::int < 40 AS few_leaves
FROM pg_temp.zscan_of($$SELECT * FROM reviews
  WHERE written > timestamptz '2020-01-01' + 199500 * interval '1.000001 s'$$, 'ANALYZE') scan;

-- A column before the key, where the clocks skip an hour or a day: two of its values are one instant.
CREATE TABLE hourly AS SELECT ts, ts::date AS d, ts AT TIME ZONE 'UTC' AS tz, x, y
FROM unnest('{2021-03-14 02:00, 2021-03-14 03:00, 2011-12-30, 2011-12-31}'::timestamp[]) ts,
     generate_series(0, 29) x, generate_series(0, 29) y;
CREATE INDEX ON hourly (ts, zencode(ARRAY[x, y]));
CREATE INDEX ON hourly (d, zencode(ARRAY[x, y]));
CREATE INDEX ON hourly (tz, zencode(ARRAY[x, y]));
SELECT test, v.* FROM (VALUES
  ('America/New_York', $$ts = timestamptz '2021-03-14 07:00+00'$$),
  ('Pacific/Apia', $$d = timestamptz '2011-12-30 10:00+00'$$),
  ('Pacific/Apia', $$d = timestamp '2011-12-30'$$),
  ('UTC', $$tz = date '2011-12-30'$$)
) t (zone, test), set_config('TimeZone', zone, true) applied,
  pg_temp.verdict(format('SELECT ts FROM hourly WHERE %s AND x < 5 AND y < 5 /* %s */', test, applied)) v;

-- A box across the antimeridian, on default settings. In the second, the arms overlap.
RESET enable_seqscan;
CREATE TABLE places AS
SELECT i AS id, hashint4(i) % 18001 / 100::float8 AS lon, hashint4(~i) % 9001 / 100::float8 AS lat
FROM generate_series(1, 20000) i;
SELECT zindex('places', 'lon', 'lat') IS NOT NULL;
ANALYZE places;
SELECT v.* FROM unnest(ARRAY['lon <= -170', 'lon <= -170 OR lon > 175']) arms, pg_temp.verdict(
  format('SELECT id FROM places WHERE (lon >= 170 OR %s) AND lat BETWEEN -20 AND 0', arms)) v;

DROP TABLE t, reviews, hourly, places;
DROP DOMAIN amount;
