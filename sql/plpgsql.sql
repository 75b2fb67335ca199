-- The PL/pgSQL edition, installed and used by an unprivileged role, against the extension.
\getenv srcdir PG_ABS_SRCDIR
\set install_edition `cat :'srcdir'/plpgsql/zrefine.sql`
\set SHOW_CONTEXT never
SET jit = off;

-- It refuses to replace the extension's functions.
:install_edition

CREATE ROLE regress_zrefine_plain;
CREATE SCHEMA pl AUTHORIZATION regress_zrefine_plain;
SET ROLE regress_zrefine_plain;
SET search_path = pl;
:install_edition

-- The documented query form. This comes before any call of the extension, so its library is not
-- loaded and cannot help the planner.
CREATE TABLE t (id int, x int, y int, z bigint GENERATED ALWAYS AS (zencode(ARRAY[x, y])) STORED);
INSERT INTO t SELECT i, i * 37 % 100 - 50, i * 61 % 101 - 50 FROM generate_series(1, 10100) i;
CREATE INDEX ON t (z);
CREATE INDEX ON t (x);
ANALYZE t;
CREATE VIEW through_index AS
SELECT id
FROM zrefine('{-3,-7}', '{12,2}', 5) r,
     LATERAL (SELECT * FROM t WHERE z BETWEEN r.zlo AND r.zhi OFFSET 0) t
WHERE x BETWEEN -3 AND 12 AND y BETWEEN -7 AND 2;
EXPLAIN (COSTS OFF) TABLE through_index;
CREATE TABLE found AS TABLE through_index;
SET enable_indexscan = off;
SET enable_bitmapscan = off;
SELECT count(*) AS found, array_agg(id ORDER BY id) = ARRAY(
  SELECT id FROM t WHERE x BETWEEN -3 AND 12 AND y BETWEEN -7 AND 2 ORDER BY id) AS as_seq_scan
FROM found;
RESET enable_indexscan;
RESET enable_bitmapscan;

-- The file can be run again under the objects that use it.
:install_edition

SELECT p.proname,
       pg_get_function_arguments(p.oid) = pg_get_function_arguments(c.oid) AS same_arguments,
       pg_get_function_result(p.oid) = pg_get_function_result(c.oid) AS same_result,
       (p.provolatile, p.proparallel, p.proisstrict) =
         (c.provolatile, c.proparallel, c.proisstrict) AS same_marks,
       obj_description(p.oid, 'pg_proc') IS NOT NULL AS commented
FROM pg_proc p LEFT JOIN pg_proc c
  ON c.proname = p.proname AND c.pronamespace = 'public'::regnamespace
WHERE p.pronamespace = 'pl'::regnamespace ORDER BY 1;

-- The caller's search_path does not matter: from here on, it hides a built-in that all three need.
CREATE FUNCTION pl.int8shl_wrong(bigint, int) RETURNS bigint RETURN 0;
CREATE OPERATOR pl.<< (LEFTARG = bigint, RIGHTARG = int, FUNCTION = pl.int8shl_wrong);
SET search_path = pl, pg_catalog;

-- A coordinate of any magnitude, measured from zero or inwards from an edge of the domain.
CREATE FUNCTION coordinate(dims int) RETURNS int LANGUAGE plpgsql AS $$
DECLARE
  half float8 := 2 ^ (least(63 / dims, 32) - 1);
  distance float8 := floor(half ^ random()) - 1;
BEGIN
  RETURN (ARRAY[distance, -1 - distance, distance - half, half - 1 - distance])
         [1 + floor(random() * 4)];
END $$;

SELECT setseed(0.25);
CREATE TABLE points AS
SELECT dims, ARRAY(SELECT coordinate(dims) FROM generate_series(1, dims)) AS point
FROM generate_series(1, 16) dims, generate_series(1, 100);
SELECT count(*) AS points,
       count(*) FILTER (WHERE pl.zencode(point) IS DISTINCT FROM public.zencode(point)
         OR pl.zdecode(public.zencode(point), dims) IS DISTINCT FROM point) AS differing
FROM points;

CREATE TABLE boxes (kind text, lo int[], hi int[], threshold int);
INSERT INTO boxes
SELECT kind, array_agg(CASE WHEN random() >= open THEN least(a, b) END ORDER BY d),
       array_agg(CASE WHEN random() >= open THEN greatest(a, b) END ORDER BY d),
       (ARRAY[1, 2, 7, 30, 100, 500])[n % 6 + 1]
FROM (SELECT kind, open, dims, n, d, coordinate(dims) AS a, coordinate(dims) AS b
      FROM (VALUES ('any size', 0), ('open sides', 0.5)) kinds (kind, open),
           generate_series(1, 16) dims, generate_series(1, 12) n, generate_series(1, dims) d) corners
GROUP BY kind, dims, n ORDER BY kind, dims, n;

-- Small enough to refine unwidened; some reach past the domain's edge and are clipped.
INSERT INTO boxes
SELECT 'small', lo, ARRAY(SELECT least(a + floor(random() * least(2000 ^ (1.0 / dims) + 0.5, 40)),
                                       2147483647)::int FROM unnest(lo) a),
       (ARRAY[0, 0, 3, 20])[n % 4 + 1]
FROM (SELECT dims, n, ARRAY(SELECT coordinate(dims) FROM generate_series(1, dims)) AS lo
      FROM generate_series(1, 16) dims, generate_series(1, 12) n OFFSET 0) corners;

INSERT INTO boxes
SELECT 'domain corner', array_fill((corner - 1)::int, ARRAY[dims]),
       array_fill(corner::int, ARRAY[dims]), 0
FROM generate_series(1, 16) dims, power(2, least(63 / dims, 32) - 1) half,
     unnest(ARRAY[1 - half, half - 1]) corner
UNION ALL
SELECT 'whole domain', array_fill(-2147483648, ARRAY[dims]), array_fill(2147483647, ARRAY[dims]), 0
FROM generate_series(1, 16) dims;

-- Faces of equal cost, and totals that equal a threshold or pass it by less than float8 can tell.
INSERT INTO boxes
SELECT 'ties', lo::int[], hi::int[], threshold
FROM (VALUES ('{3,1}', '{5,6}'), ('{1,1}', '{4,2}'), ('{-3,-3,-3}', '{2,2,2}'),
             ('{0,1}', '{15,16}'), ('{-1073741824,1}', '{-1073741809,16}'),
             ('{-1,0,0,0,0,0,0,0,0}', '{0,1,1,1,1,1,1,1,1}'),
             ('{-1,0,0,0,0,0,0,0,0}', '{0,0,0,0,0,0,0,0,0}')) box (lo, hi),
     generate_series(1, 40) threshold;

INSERT INTO boxes VALUES
  ('subscripts', '[0:1]={3,1}', '[-7:-6]={5,6}', 10),
  ('subscripts', '[2147483645:2147483646]={NULL,1}', '[-2147483648:-2147483647]={5,6}', 10),
  ('empty', '{5,1}', '{4,9}', 500),
  ('empty', '{512,0,0,0,0,0}', '{NULL,1,1,1,1,1}', 500),
  ('empty', '{NULL,0,0,0,0,0}', '{-513,1,1,1,1,1}', 0),
  ('NULL argument', NULL, '{1}', 1), ('NULL argument', '{1}', NULL, 1),
  ('NULL argument', '{1}', '{1}', NULL),
  ('largest threshold', '{-9,-9}', '{9,9}', 2147483647);

-- Row by row, so the order counts too.
SELECT kind, count(*) AS boxes, sum(ranges) > 0 AS has_ranges, bool_or(inexact) AS has_inexact,
       count(*) FILTER (WHERE differs) AS differing
FROM boxes, LATERAL (
  SELECT count(*) AS ranges, bool_or(NOT c.exact) AS inexact,
         bool_or(p::text IS DISTINCT FROM c::text) AS differs
  FROM pl.zrefine(lo, hi, threshold) WITH ORDINALITY p
  FULL JOIN public.zrefine(lo, hi, threshold) WITH ORDINALITY c USING (ordinality)) compared
GROUP BY kind ORDER BY kind COLLATE "C";

-- A call's rows, or its SQLSTATE; a refusal for too many ranges must give the same count too.
CREATE FUNCTION outcome(schema name, call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  result text;
BEGIN
  EXECUTE format('SELECT string_agg(r::text, '' '') FROM %I.%s r', schema, call) INTO result;
  RETURN coalesce(result, 'NULL');
EXCEPTION
  WHEN program_limit_exceeded THEN
    GET STACKED DIAGNOSTICS result = PG_EXCEPTION_DETAIL;
    RETURN SQLSTATE || ' ' || substring(result FROM '\d+');
  WHEN OTHERS THEN
    RETURN SQLSTATE;
END $$;

SELECT call, outcome('pl', call), outcome('pl', call) = outcome('public', call) AS same
FROM unnest(ARRAY[
  $$zencode(NULL)$$,
  $$zencode('{1,NULL}')$$,
  $$zencode('{512,0,0,0,0,NULL}')$$,
  $$zencode('[-3:-2]={2,5}')$$,
  $$zencode('{512,0,0,0,0,0}')$$,
  $$zencode('{0,0,0,0,0,-513}')$$,
  $$zencode('{}')$$,
  $$zencode(array_fill(0, '{17}'))$$,
  $$zencode('{{1,2},{3,NULL}}')$$,
  $$zdecode(NULL, 2)$$,
  $$zdecode(1, NULL)$$,
  $$zdecode(0, 0)$$,
  $$zdecode(0, 17)$$,
  $$zdecode(2147483648, 1)$$,
  $$zdecode(-1134907106097364992, 6)$$,
  $$zdecode(-1134907106097364993, 6)$$,
  $$zdecode(18014398509481983, 6)$$,
  $$zdecode(18014398509481984, 6)$$,
  $$zdecode(9223372036854775807, 3)$$,
  $$zrefine(hi => '{3,5}', lo => '{2,2}')$$,
  $$zrefine('{}', '{}')$$,
  $$zrefine('{1}', '{}')$$,
  $$zrefine('{}', '{{1}}')$$,
  $$zrefine('{{1}}', '{1}')$$,
  $$zrefine('{1}', '{{1,2}}')$$,
  $$zrefine('{1,2}', '{1}')$$,
  $$zrefine(array_fill(0, '{17}'), array_fill(0, '{17}'))$$,
  $$zrefine('{2}', '{1}', -1)$$,
  $$zrefine('{0,0}', '{0,10000000}', 0)$$,
  $$zrefine('{1,1,1}', '{99999,99999,99999}', 2147483647)$$,
  $$zrefine(array_fill(-511, '{6}'), array_fill(510, '{6}'), 0)$$,
  $$zrefine(array_fill(-63, '{9}'), array_fill(63, '{9}'), 0)$$]) call;

SET client_min_messages = warning;
RESET ROLE;
RESET search_path;
DROP SCHEMA pl CASCADE;
DROP ROLE regress_zrefine_plain;
