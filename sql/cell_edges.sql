-- No cell's verdict, value or place in the order contradicts a value in it.
--
-- Each type gets values that crowd around its knots and its extremes, and keys so small that nearly
-- every value is at a cell's edge. Each value in turn is the bound of each comparison. A count
-- relies on the verdicts, a facet on the values, and an ordered scan on the order and on which cells
-- have one value.
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/generator.sql
\i test/regress/orders.sql
\set ECHO all
SET TimeZone = 'America/Sao_Paulo';
SET enable_seqscan = off;
SET enable_bitmapscan = off;
SET enable_sort = off;
CREATE TYPE tone AS ENUM ('c', 'd', 'e', 'f', 'g', 'a', 'b');

-- `entry` is for zkey, and `knots` for zscale. `kin` is another type that it is compared with.
CREATE TEMP TABLE cases (type text, entry text, knots text, kin text, pool text[]);
CREATE FUNCTION pg_temp.around(template text, first int, last int) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE pool text[];
BEGIN
  EXECUTE format('SELECT array_agg((%s)::text) FROM generate_series($1, $2) i', template) INTO pool USING first, last;
  RETURN pool;
END $$;
INSERT INTO cases VALUES
  ('bool', 'scale(0,1)', '{f,t}', NULL, '{f,t}'),
  ('int2', 'scale(-2,0,1,6)', '{-2,0,1,6}', 'int8', pg_temp.around('i', -5, 9) || '{-32768,-32767,32766,32767}'),
  ('int4', 'scale(2147483640,2147483647)', '{2147483640,2147483647}', 'int8',
   pg_temp.around('2147483647 - i', 0, 10) || '{-2147483648,0}'),
  ('int8', 'scale(9007199254740988,9007199254740992,9007199254740996)', '{9007199254740988,9007199254740996}', NULL,
   pg_temp.around('9007199254740992 + i', -6, 7) || '{-9223372036854775808,9223372036854775806,9223372036854775807}'),
  ('float4', 'scale(0,0.1,1)', '{0,0.1,1}', 'float8',
   '{-Infinity,-3e38,-1e-45,-0,0,1e-45,0.099999994,0.1,0.10000001,0.99999994,1,1.0000001,3e38,Infinity,NaN}'),
  ('float8', 'scale(0,1,1.0000000000000004)', '{0,1,1.0000000000000004}', NULL,
   pg_temp.around('1 + i * 2::float8 ^ -52', -2, 4) || '{-Infinity,-1e308,-5e-324,-0,0,5e-324,1e308,Infinity,NaN}'),
  ('numeric', 'scale(0,0.1,1)', '{0,0.1,1}', NULL,
   pg_temp.around('1 + i * 1e-30', -2, 2) || pg_temp.around('i * 1e-400', -2, 2) ||
   '{-Infinity,-2e400,-1e400,0,0.1,0.10,0.1000000000000000001,1,1e400,2e400,Infinity,NaN}'),
  -- These are also compared with the values that they were rounded from.
  ('numeric(20, 1)', 'scale(-0.3,0,0.25,1)', NULL, 'numeric',
   pg_temp.around('i * 0.05', -8, 8) || pg_temp.around('0.3 + i * 1e-30', -1, 1) || '{1e-400,0.9,1,1.1,1e18,NaN}'),
  ('numeric(20, 2)', 'scale(999999999999.97,1000000000000.03,1e15)', NULL, 'numeric',
   pg_temp.around('1e12 + i * 0.01', -3, 3) || pg_temp.around('1e15 + i * 0.01', -1, 1) || '{-1e15,999999999999.985}'),
  ('numeric(3, -1)', 'scale(-10,0,30)', NULL, 'numeric', pg_temp.around('i * 5', -4, 8)),
  ('money', 'scale(-2,0,5)', NULL, NULL,
   pg_temp.around('i / 100.0', -4, 7) || '{-92233720368547758.08,92233720368547758.07}'),
  -- Clocks there skipped the first hour of 15 October 2017.
  ('date', 'scale(2017-10-13,2017-10-15,2017-10-18)', '{2017-10-13,2017-10-15,2017-10-18}', 'timestamptz',
   pg_temp.around($$date '2017-10-15' + i$$, -4, 5) || '{-infinity,0001-01-01,294276-12-31,infinity}'),
  ('timestamp', 'scale(2017-10-15,2017-10-15T00:00:00.000002,2017-10-15T01:00)',
   '{2017-10-15,2017-10-15 00:00:00.000002,2017-10-15 01:00}', 'timestamptz',
   pg_temp.around($$timestamp '2017-10-15' + i * interval '1 us'$$, -2, 3) ||
   pg_temp.around($$timestamp '2017-10-15' + i * interval '30 min'$$, -1, 4) || '{-infinity,infinity}'),
  ('timestamptz', 'scale(2017-10-15T03:00,2500-01-01)', '{2017-10-15 03:00+00,2500-01-01 00:00+00}', 'date',
   pg_temp.around($$timestamptz '2017-10-15 03:00+00' + i * interval '1 us'$$, -2, 2) ||
   pg_temp.around($$timestamptz '2500-01-01 00:00+00' + i * interval '1 us'$$, -3, 3) || '{-infinity,infinity}'),
  ('time', 'scale(0,0:00:00.000003,24:00)', '{00:00,00:00:00.000003,24:00}', NULL,
   pg_temp.around($$time '00:00' + i * interval '1 us'$$, -2, 5) || '{12:00,24:00}'),
  ('interval', 'scale(0,720:00,8640000:00)', NULL, NULL,
   pg_temp.around($$interval '1 mon' + i * interval '1 us'$$, -2, 2) ||
   pg_temp.around($$interval '1000 years' + i * interval '1 us'$$, -2, 2) ||
   '{-178000000 years,-1 us,0,1 day -24:00,30 days,720:00,1 year,362 days,178000000 years}'),
  ('inet', 'scale(167772160,167772162,4294967296)', NULL, NULL,
   pg_temp.around($$inet '10.0.0.0' + i$$, -1, 3) ||
   '{0.0.0.0/0,10.0.0.0/8,10.200.0.0/8,10.1.0.0/16,10.0.0.3/31,255.255.255.255,::/0,::,::1,ffff::1,ffff::2}'),
  ('cidr', 'scale(167772160,167772162)', NULL, 'inet', '{0.0.0.0/0,10.0.0.0/8,10.0.0.0/31,10.0.0.0,10.0.0.2,::/0,::1}'),
  ('text', 'labels(a,"")', NULL, 'name', '{a,"a ",""," ",A,aa,b,c}'),
  ('varchar', 'labels(a,"")', NULL, 'bpchar', '{a,"a ",""," ",A,aa,b,c}'),
  ('bpchar', 'labels(a,"")', NULL, NULL, '{a,"a ",""," ",A,aa,b,c}'),
  ('name', 'labels(a,#6200)', NULL, 'text', '{a,"a ","",b,c}'),
  ('bytea', 'labels(#00,a)', NULL, NULL, '{"\\x","\\x00","\\x0000","\\x0020",a,"a "}'),
  ('uuid', 'labels(#00000000000000000000000000000000,#00)', NULL, NULL,
   pg_temp.around($$lpad(to_hex(i), 32, '0')$$, 0, 4)),
  ('tone', 'labels', NULL, NULL, '{c,d,e,f,g,a,b}');

-- Counts what differs, or has another plan, under the present index. The second dimension and the
-- copies let a wrong belief in a tie show.
CREATE FUNCTION pg_temp.faults(c cases, OUT faults int, OUT skips_heap bool) LANGUAGE plpgsql AS $$
DECLARE
  query text;
  v record;
BEGIN
  faults := 0;
  FOR query IN
    SELECT format('SELECT b::text, (SELECT count(*) FROM t WHERE v %s b) FROM (SELECT DISTINCT ON (v::text) v::%s FROM bounds) s (b)',
                  op, type)
    FROM unnest(CASE WHEN c.entry LIKE 'scale%' OR c.type = 'tone' THEN '{<,<=,=,>=,>,<>}' ELSE '{=,<>}' END::text[]) op,
         unnest(ARRAY[c.type, c.kin]) type WHERE type IS NOT NULL
    UNION ALL SELECT 'SELECT ROW(v)::text, count(*) FROM t WHERE w >= 0 GROUP BY 1'
  LOOP
    v := pg_temp.verdict(query);
    CONTINUE WHEN v.same AND v.zscan;
    faults := faults + 1;
    RAISE WARNING '%: %', v, query;
  END LOOP;
  FOR query IN
    SELECT format('SELECT hash_record(ROW(v)) %s FROM t ORDER BY v %s %1$s', rest, direction)
    FROM unnest('{ASC,DESC,NULLS FIRST}'::text[]) direction, unnest(ARRAY['', ', w']) rest WHERE c.entry LIKE 'scale%'
  LOOP
    -- Money has no hash function.
    IF c.type = 'money' THEN query := replace(query, 'hash_record(ROW(v))', 'v'); END IF;
    v := pg_temp.order_verdict(query);
    CONTINUE WHEN v.same AND v.order_by IS NOT NULL AND NOT v.sorts;
    faults := faults + 1;
    RAISE WARNING '%: %', v, query;
  END LOOP;
  skips_heap := fetches = 0 FROM pg_temp.effort('SELECT count(*) FROM t WHERE v IS NOT NULL AND w >= 0');
END $$;

-- The statements for one type. With sixteen arguments, zorder has three bits for each.
CREATE TEMP TABLE results (type text, faults int, skips_heap bool);
SET work_mem = 64;
\set ECHO none
SELECT unnest(ARRAY[
         format('CREATE TABLE bounds AS SELECT unnest(%L::%s[]) AS v', pool, split_part(type, '(', 1)),
         format('CREATE TABLE t AS SELECT v::%s, n %% 4 AS w FROM (TABLE bounds UNION ALL SELECT NULL) b, generate_series(1, 24) n
                 ORDER BY hashtext(concat(v, n))', type),
         'VACUUM ANALYZE t'] ||
         ARRAY(SELECT format('CREATE INDEX i ON t (%s); INSERT INTO results SELECT type, f.* FROM cases c, pg_temp.faults(c) f WHERE type = %L; DROP INDEX i',
                             key, type)
               FROM (SELECT format('zkey(%L, ROW(v, w))', format('v2 %s scale(0,3) bits(b*4,a*%s)', entry, bits))
                     FROM unnest('{2,5,32}'::int[]) bits
                     UNION ALL
                     SELECT format($$zorder(zscale(v, %L::%s[]), zscale(w, '{0,3}')%s)$$, knots, type, repeat($$, zscale(w, '{0}')$$, more))
                     FROM unnest('{0,14}'::int[]) more WHERE knots IS NOT NULL) k (key)) ||
         'DROP TABLE t, bounds'::text)
FROM cases \gexec
\set ECHO all
SELECT type, count(*) AS keys, sum(faults) AS faults, bool_or(skips_heap) AS skips_heap
FROM results GROUP BY 1 ORDER BY type COLLATE "C";

DROP TYPE tone;
