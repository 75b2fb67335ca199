-- zscale and zorder are stored formats. If a known answer here changes, users' indexes are corrupt.
\set VERBOSITY terse
SET TimeZone = 'Asia/Kathmandu';
SET DateStyle = ISO;

-- For each type: knots, and values in ascending order. Each is tried through a domain too, and
-- with the knots as an untyped literal.
CREATE TEMP TABLE cases (n serial, type text, knots text, vals text[]);
INSERT INTO cases (type, knots, vals) VALUES
  ('smallint', '{-5,0,300}', '{-32768,-5,-1,0,7,300,32767}'),
  ('integer', '{0,10,1000}', '{-2147483648,-4000,0,5,1000,5000,2147483647}'),
  ('integer', '{7}', '{-100,6,7,8,100}'),
  ('bigint', '{9007199254740992,9007199254740995}',
   '{-9223372036854775808,9007199254740993,9007199254740994,9223372036854775807}'),
  ('real', '{-0.1,0,0.1}', '{-Infinity,-3e38,-0,1e-45,0.03,0.1,Infinity,NaN}'),
  ('float8', '{-180,180}', '{-Infinity,-1e300,-180,0,139.69,180,1e6,Infinity,NaN}'),
  ('float8', '{-1.7e308,1.7e308}', '{-1.79e308,0,1e308,1.79e308}'),
  ('numeric', '{0,9.99,1e6}', '{-Infinity,-1e400,-12.5,0.00,1e-400,9.990,1234.5678,1e70,NaN}'),
  ('numeric', '{1e-290,3e-290}', '{2e-290,1e-280}'),
  ('numeric', '{1e400,2e400}', '{0,1e400,3e400,Infinity}'),
  ('date', '{2001-01-01,2002-01-01}', '{-infinity,1950-06-01,2001-07-04,2005-01-01,infinity}'),
  ('date', '{2001-01-01}', '{2000-12-31,2001-01-03}'),
  ('time', '{09:00,17:00}', '{00:00,09:00,12:34:56.789,24:00}'),
  ('time', '{12:00}', '{11:00,14:00}'),
  ('timestamp', '{2001-01-01,2001-07-01}',
   '{-infinity,4714-11-24 BC,2001-03-01 12:00,2003-01-01,294276-12-31,infinity}'),
  ('timestamp', '{2001-01-01}', '{2000-12-31,2001-01-03}'),
  ('timestamptz', '{2001-01-01 00:00+00,2001-07-01 00:00+00}',
   '{-infinity,1950-01-01 00:00+00,2001-03-01 21:00+09,infinity}'),
  ('timestamptz', '{2001-01-01 00:00+00}', '{2000-12-31 00:00+00,2001-01-03 00:00+00}'),
  ('boolean', '{false,true}', '{false,true,NULL}'),
  ('boolean', '{true}', '{false,true}');

CREATE FUNCTION pg_temp.place(type text, knots text, value text) RETURNS int LANGUAGE plpgsql AS $$
DECLARE
  plain int;
  through_domain int;
BEGIN
  EXECUTE format('CREATE DOMAIN pg_temp.d AS %s', type);
  EXECUTE format('SELECT zscale(%1$L::%2$s, %3$L), zscale(%1$L::pg_temp.d, %3$L)',
                 value, type, knots) INTO plain, through_domain;
  DROP DOMAIN pg_temp.d;
  ASSERT plain = through_domain;
  RETURN plain;
END $$;

SELECT type, knots, value, pg_temp.place(type, knots, value)
FROM cases, unnest(vals) WITH ORDINALITY AS v (value, i) ORDER BY n, i;

SELECT zorder(-2147483648) AS one, zorder(4, 4) AS two, zorder(2048, 4096, 6144) AS three,
       zorder(-1, -1) AS negative, zorder(1, NULL) AS null_place,
       zorder(zscale(139.69::float8, '{-180,180}'), zscale(NULL::int, '{0}')) AS null_value;

-- zorder is zencode of the leading bits, in every number of dimensions.
SELECT count(*) AS points, count(*) FILTER (WHERE zorder(VARIADIC places) <> zencode(point)) AS wrong
FROM generate_series(1, 16) dims, generate_series(0, 51) seed,
LATERAL (SELECT array_agg(p) AS places, array_agg(p >> 32 - least(63 / dims, 32)) AS point
         FROM generate_series(1, dims) d,
         LATERAL (SELECT CASE seed WHEN 0 THEN -2147483648 WHEN 1 THEN 2147483647
                                   ELSE hashint4(seed * 16 + d) END AS p) h) a;

-- Numerics keep their order in every stored form: short, long, packed, compressed and out of line.
CREATE TEMP TABLE numbers AS
SELECT (sign || digits || 'e' || exponent)::numeric AS v
FROM unnest('{+,-}'::text[]) sign,
     unnest(ARRAY['0', '1', '1.00000000000000000001', '1.5', '9.99999999999999999999999',
                  '2.' || repeat('3', 9000),
                  '4.' || (SELECT string_agg(abs(hashint4(i))::text, '')
                           FROM generate_series(1, 900) i)]) digits,
     unnest('{-4000,-301,-300,-299,-257,-256,-64,-4,-1,0,3,4,255,256,299,300,4000}'::int[]) exponent;
SELECT knots, count(*) FILTER (WHERE place < previous) AS decreases, count(DISTINCT place) AS places
FROM (SELECT knots, zscale(v, knots::numeric[]) AS place,
             lag(zscale(v, knots::numeric[])) OVER (PARTITION BY knots ORDER BY v) AS previous
      FROM numbers, unnest(ARRAY['{0}', '{-1,0,1e-300,1e256}', '{-1e500,-1e400,1e400}',
                                 '{1,1.00000000000000000001,1.00000000000000000002}']) knots) s
GROUP BY knots ORDER BY knots COLLATE "C";

-- Knots that change from call to call, in a query and in a PL/pgSQL expression.
SELECT k, zscale(5, ARRAY[0, k]) FROM unnest('{5,10,10,5}'::int[]) k;
DO $$
DECLARE
  knots int[];
BEGIN
  FOR k IN 1..3 LOOP
    knots := ARRAY[0, k];
    ASSERT zscale(k, knots) = 536870912;
  END LOOP;
END $$;

-- Bad input.
SELECT zscale(1, NULL) IS NULL AS no_knots;
SELECT zscale(1, '{}');
\echo :SQLSTATE
SELECT zscale(1, '{1,NULL}');
\echo :SQLSTATE
SELECT zscale(1, '{{1,2},{3,4}}');
\echo :SQLSTATE
SELECT zscale(NULL::int, '{2,1}');
\echo :SQLSTATE
SELECT zscale(1::float8, '{-0,0}');
SELECT zscale(1.0, '{1.0,1.00}');
SELECT zscale(1::real, '{0,Infinity}');
\echo :SQLSTATE
SELECT zscale(1.0, '{NaN}');
SELECT zscale(current_date, '{-infinity}');
SELECT zscale(now(), '{infinity}');
SELECT zorder(VARIADIC '{}');
SELECT zorder(VARIADIC array_fill(0, '{17}'));

DROP TABLE cases, numbers;
DROP FUNCTION pg_temp.place;
