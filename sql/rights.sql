-- What a user may not read shows in no answer, estimate, counter or error. Nor can a user's own
-- functions and operators pass for ours.
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
CREATE ROLE regress_stranger;
CREATE SCHEMA rights;
GRANT ALL ON SCHEMA rights TO regress_stranger;
SET search_path = rights, public;
\set ECHO none
\i test/plans.sql
\set ECHO all
SET enable_seqscan = off;

-- Half of the rows are hidden, and all of those lie in the box (500,500)-(509,509).
CREATE TABLE secrets (id int, hidden bool, x int NOT NULL, y int NOT NULL,
                      z bigint GENERATED ALWAYS AS (zencode(ARRAY[x, y])) STORED,
                      f float8 GENERATED ALWAYS AS (x) STORED,
                      n numeric GENERATED ALWAYS AS (y) STORED);
INSERT INTO secrets SELECT i, false, i % 50, i / 50 FROM generate_series(0, 2499) i;
INSERT INTO secrets SELECT -i, true, 500 + i % 10, 500 + i / 10 % 10 FROM generate_series(1, 2500) i;
CREATE INDEX ON secrets (z);
CREATE INDEX ON secrets (zorder(zscale(f, '{0,1000}'), zscale(n, '{0,1000}')));
ANALYZE secrets;
CREATE VIEW fenced WITH (security_barrier) AS SELECT * FROM secrets WHERE NOT hidden;
GRANT SELECT ON fenced TO regress_stranger;

-- Each query asks for the hidden box, and for an empty one beside it. Prints whether it finds rows, and
-- whether the estimates or the scan's counters tell the two apart.
CREATE FUNCTION probe(relation text)
RETURNS TABLE (way text, finds_rows bool, estimate_tells bool, counters_tell bool) BEGIN ATOMIC
  SELECT way, (hidden -> 'Actual Rows')::int > 0, hidden -> 'Plan Rows' <> empty -> 'Plan Rows',
         jsonb_path_query_array(hidden, 'strict $.**."Heap Fetches"')
           <> jsonb_path_query_array(empty, 'strict $.**."Heap Fetches"')
  FROM (VALUES
    ('zwithin', 'WHERE zwithin(z, ''{%2$s,%2$s}'', ''{%3$s,%3$s}'')'),
    ('zrefine', 'JOIN zrefine(''{%2$s,%2$s}'', ''{%3$s,%3$s}'') ON z BETWEEN zlo AND zhi'),
    ('numeric', 'WHERE n BETWEEN %2$s AND %3$s')) w (way, clause),
    plan_of(format('SELECT id FROM %1$s ' || clause, relation, 500, 509), 'ANALYZE') hidden,
    plan_of(format('SELECT id FROM %1$s ' || clause, relation, 756, 765), 'ANALYZE') empty;
END;
CREATE FUNCTION spy(x int) RETURNS bool LANGUAGE plpgsql COST 0.0001
AS $$ BEGIN ASSERT x < 500, 'saw a hidden row'; RETURN true; END $$;

-- The owner can tell, so the probe works.
SELECT * FROM probe('secrets');

-- No right to the table.
SET ROLE regress_stranger;
EXPLAIN SELECT id FROM secrets WHERE zwithin(z, '{500,500}', '{509,509}');
SELECT zindex_ddl('secrets', 'x');
SELECT * FROM probe('fenced');
SELECT count(*) FROM fenced WHERE spy(x) AND x > 48 AND y > 40;

-- No right to the columns, though the key that holds them is an index-only read away.
RESET ROLE;
GRANT SELECT (id) ON secrets TO regress_stranger;
SET ROLE regress_stranger;
SELECT count(*) FROM secrets WHERE x = 500 AND y = 500;
SELECT count(*) FROM secrets WHERE zwithin(z, '{500,500}', '{509,509}');
SELECT zindex_ddl('secrets', 'id', 'x');

-- No right to the rows. Leakproof comparisons still narrow the scan, as they do for any index.
RESET ROLE;
GRANT SELECT ON secrets TO regress_stranger;
ALTER TABLE secrets ENABLE ROW LEVEL SECURITY;
CREATE POLICY shown ON secrets USING (NOT hidden);
SET ROLE regress_stranger;
SELECT * FROM probe('secrets');
SELECT plan @? '$.**?(@."Custom Plan Provider" == "ZScan")', (plan -> 'Actual Rows')::int
FROM plan_of('SELECT x FROM secrets WHERE spy(x) AND x > 48 AND y > 40', 'ANALYZE') plan;
SELECT count(*) FROM secrets WHERE 1 / (x - 500) < 1 AND x >= 0 AND y >= 0;
SELECT substring(zindex_ddl('secrets', 'x') FROM '(\d+)\) bits');

-- No right to a function, though the index holds its results.
RESET ROLE;
CREATE FUNCTION cipher(x int) RETURNS int IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN x * 7 % 50; END';
CREATE TABLE ciphered AS SELECT x, y FROM secrets WHERE NOT hidden;
CREATE INDEX ON ciphered (zencode(ARRAY[cipher(x), y]));
GRANT SELECT ON ciphered TO regress_stranger;
REVOKE EXECUTE ON FUNCTION cipher FROM PUBLIC;
SELECT plan_of('SELECT x FROM ciphered WHERE cipher(x) = 21 AND y = 2', 'ANALYZE') ->> 'Custom Plan Provider';
SET ROLE regress_stranger;
SELECT x FROM ciphered WHERE cipher(x) = 21 AND y = 2;

-- Functions and an operator with our names, first on the search_path, that order rows the other way.
CREATE FUNCTION zencode(point int[]) RETURNS bigint IMMUTABLE LANGUAGE plpgsql
AS 'BEGIN RETURN -public.zencode(point); END';
CREATE FUNCTION zorder(VARIADIC scaled int[]) RETURNS bigint IMMUTABLE LANGUAGE plpgsql
AS 'BEGIN RETURN -public.zorder(VARIADIC scaled); END';
CREATE FUNCTION zscale(value int, knots int[]) RETURNS int IMMUTABLE LANGUAGE plpgsql
AS 'BEGIN RETURN -public.zscale(value, knots); END';
CREATE FUNCTION zwithin(z bigint, lo int[], hi int[]) RETURNS bool IMMUTABLE LANGUAGE plpgsql
AS 'BEGIN RETURN NOT public.zwithin(z, lo, hi); END';
CREATE FUNCTION above(a int, b int) RETURNS bool IMMUTABLE STRICT LANGUAGE plpgsql
AS 'BEGIN RETURN a > b; END';
CREATE OPERATOR < (FUNCTION = above, LEFTARG = int, RIGHTARG = int);

CREATE TABLE own AS SELECT i % 10 AS x, i / 10 AS y FROM generate_series(0, 99) i;
CREATE FUNCTION ask(condition text, OUT zscan bool, OUT rows int) BEGIN ATOMIC
  SELECT plan @? '$.**?(@."Custom Plan Provider" == "ZScan")', (plan -> 'Actual Rows')::int
  FROM plan_of('SELECT * FROM own WHERE ' || condition, 'ANALYZE') plan;
END;
CREATE INDEX ON own (zencode(ARRAY[x, y]));
CREATE INDEX ON own (zorder(public.zscale(x, '{0,9}'), public.zscale(y, '{0,9}')));
CREATE INDEX ON own (public.zorder(zscale(x, '{0,9}'), zscale(y, '{0,9}')));
SELECT * FROM ask('x < 3 AND y < 3');
SELECT zindex('own', 'x', 'y');
SELECT * FROM ask('x < 3 AND y < 3');
SELECT * FROM ask('x OPERATOR(rights.<) 3 AND y OPERATOR(rights.<) 3');
CREATE INDEX ON own (public.zencode(ARRAY[x, y]));
SELECT * FROM ask($$public.zwithin(public.zencode(ARRAY[x, y]), '{0,0}', '{2,2}')$$);
SELECT * FROM ask($$zwithin(public.zencode(ARRAY[x, y]), '{0,0}', '{2,2}')$$);

RESET ROLE;
SET client_min_messages = warning;
DROP SCHEMA rights CASCADE;
DROP ROLE regress_stranger;
