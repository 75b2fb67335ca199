-- zindex and zindex_ddl: the statement, its spec, and the errors.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
\pset tuples_only on
\set SHOW_CONTEXT never
CREATE SCHEMA zi;
SET search_path = zi, public;
SET TimeZone = UTC;
SET DateStyle = ISO;
CREATE FUNCTION spec(tab regclass, VARIADIC cols name[]) RETURNS text
RETURN substring(zindex_ddl(tab, VARIADIC cols) FROM '''v2 (.*)'', ROW');

-- Every type, with values that follow from the row's number.
CREATE DOMAIN price AS numeric(8, 2);
CREATE DOMAIN code AS varchar(9);
CREATE TYPE mood AS ENUM ('sad', 'calm', 'glad');
CREATE TABLE typed AS
SELECT (n % 5 + 1)::smallint AS a, n % 1000 AS b, n::bigint * m AS c, (n % 999 / 7.0)::real AS d,
       m / 1e7::float8 AS e, (n % 10000 / 100.0)::price AS f, date '2001-01-01' + m % 4000 AS g,
       time '00:00' + n % 86400 * interval '1 s' AS h, timestamp '1971-01-01' + n / 9 * interval '1 s' AS i,
       timestamptz '1990-01-01 00:00+00' + m / 999 * interval '1 s' AS j, n > m AS k,
       (n % 7200 - 600) * interval '1 min' AS l, (n % 500)::money AS o, '10.0.0.0'::inet + n % 65536 AS p,
       cidr(set_masklen('2001:db8::'::inet + n, 120)) AS q, int4range(n % 900, n % 900 + m % 50) AS r,
       tsrange(date '2001-01-01' + n % 300, CASE WHEN m % 9 > 0 THEN date '2002-01-01' + m % 90 END) AS s,
       (ARRAY['open', 'on hold', 'it''s "\x"', '', E'two\nlines', 'padded '])[1 + least(n % 6, m % 6)] AS t,
       ('c' || n % 3)::code AS u, ('p' || m % 2)::char(5) AS v, ('n' || n % 2)::name AS w,
       (enum_range(NULL::mood))[1 + m % 3] AS x, md5((n % 2)::text)::uuid AS y,
       (ARRAY['\x00ff', 'abc', 'é']::bytea[])[1 + n % 3] AS z
FROM generate_series(1, 2000) id, abs(hashint4(id)) n, abs(hashint4(-id)) m;
SELECT attname, spec('typed', attname)
FROM pg_attribute WHERE attrelid = 'typed'::regclass AND attnum > 0 ORDER BY attnum;
SELECT zindex_ddl('typed', 'a', 'k', 't', 'x', 'b', 'e', 'j');

\set numbers '''{a,b,c,d,e,f,g,h,i,j,k,l,o,p,q,t}'''
\set others '''{r,s,t,u,v,w,x,y,z}'''
SELECT zindex('typed', VARIADIC :numbers), zindex('typed', VARIADIC :others);
ANALYZE typed;
SET enable_seqscan = off;
SELECT test, v.* FROM unnest(ARRAY[
  'a = 2 AND b < 500 AND k', $$l > '1 day' AND o < 99::money AND p < '10.0.200.0'$$,
  $$lower(r) < 99 AND upper(s) > '2002-03-01'$$, $$t = 'it''s "\x"' AND x = 'calm'$$,
  $$t IN ('', 'padded ') AND v = 'p1 '$$, $$u = 'c1' AND w = 'n0' AND z = 'abc'$$]) test,
  pg_temp.verdict('SELECT * FROM typed WHERE ' || test) v;
RESET enable_seqscan;

-- Neither the statement nor its meaning depends on a setting.
SELECT zindex_ddl('typed', VARIADIC :numbers) AS ddl \gset
SET DateStyle = 'SQL, DMY';
SET IntervalStyle = iso_8601;
SET TimeZone = 'America/St_Johns';
SET extra_float_digits = -10;
SET standard_conforming_strings = off;
SET search_path = '';
SELECT public.zindex_ddl('zi.typed', VARIADIC :numbers) = :'ddl';
:ddl;
RESET ALL;
SET search_path = zi, public;
SELECT indexrelid::regclass FROM pg_index
WHERE pg_get_expr(indexprs, indrelid) = pg_get_indexdef('typed_zorder_idx'::regclass, 1, false)
ORDER BY 1;

-- The statement has no name, so that programs can add one.
SELECT regexp_replace(zindex_ddl('typed', 'a', 'b'), '^CREATE INDEX', 'CREATE INDEX CONCURRENTLY z2') \gexec
SELECT pg_get_indexdef('z2'::regclass);
CREATE TABLE a_table_with_a_name_that_is_as_long_as_the_server_allows_it_to AS TABLE typed;
SELECT zindex('a_table_with_a_name_that_is_as_long_as_the_server_allows_it_to', 'a') FROM generate_series(1, 2);

-- The most distant values as knots, and as rows.
CREATE TABLE extremes (c bigint, e float8, f numeric, g date, i timestamp, l interval, r numrange);
INSERT INTO extremes SELECT v.* FROM generate_series(1, 20), (VALUES
  (-9223372036854775808, -1.7976931348623157e308::float8, -1e999, date '4714-11-24 BC',
   timestamp '0044-03-15 BC', interval '-178000000 years', numrange(-1e999, 1e-999)),
  (9223372036854775807, 5e-324, 1e999, '5874897-12-31', '294276-12-31 23:59:59.999999', '1 us', '(,)'),
  (NULL, 'NaN', 'Infinity', 'infinity', '-infinity', NULL, 'empty')) v;
SELECT spec('extremes', VARIADIC '{c,e,f,g,i,l,r}'), zindex('extremes', VARIADIC '{c,e,f,g,i,l,r}');

-- Knots for columns of awkward shapes. A serial number or a time in order gets room to grow.
CREATE TABLE shapes AS
SELECT i AS serial, timestamp '2001-01-01' + i * interval '1 h' AS in_order, i % 24 AS cycle,
       2 ^ (i / 50.0) AS skewed, 7 AS constant, greatest(i - 720, 0) AS mostly_zero,
       nullif(i, i) AS wholly_null, CASE WHEN i % 400 = 1 THEN i END AS mostly_null,
       CASE WHEN i = 800 THEN date '9999-12-31' ELSE date '2001-01-01' + i * 37 % 800 END AS outlier
FROM generate_series(0, 800) i;
SELECT attname, spec('shapes', attname)
FROM pg_attribute WHERE attrelid = 'shapes'::regclass AND attnum > 0 ORDER BY attnum;
CREATE TABLE recent AS SELECT now() - i * interval '1 h' AS at, i % 99 AS n FROM generate_series(0, 800) i;
SELECT spec('recent', 'n', 'at') ~ 'bits\(b,ab';

-- A table too large to read whole: quantiles are near the truth, and rare values are found.
CREATE TABLE large (square float8, rare int, pad char(500)) WITH (fillfactor = 10, autovacuum_enabled = off);
INSERT INTO large SELECT i * i, CASE WHEN i % 1500 = 0 THEN i + 1 END, '' FROM generate_series(1, 3200) i;
SELECT pg_relation_size('large') / current_setting('block_size')::int > 1000;
SELECT count(*), max(abs(sqrt(knot::float8) - 3200 * (n - 1) / 14)) < 200
FROM string_to_table(substring(spec('large', 'square') FROM 'scale\((.*)\) '), ',') WITH ORDINALITY k (knot, n);
SELECT spec('large', 'square', 'rare') ~ ',1501,.*3001,';

-- So they are where many partitions each hold rows from the whole span, in order.
CREATE TABLE hashed (square float8, part int, pad char(500)) PARTITION BY LIST (part);
DO $$ BEGIN
  FOR part IN 0..199 LOOP
    EXECUTE format('CREATE TABLE hashed%s PARTITION OF hashed FOR VALUES IN (%1$s) WITH (fillfactor = 10)', part);
  END LOOP;
END $$;
INSERT INTO hashed SELECT i * i, i % 200, '' FROM generate_series(1, 3200) i;
SELECT count(*), max(abs(sqrt(knot::float8) - 3200 * (n - 1) / 14)) < 200
FROM string_to_table(substring(spec('hashed', 'square') FROM 'scale\((.*)\) '), ',') WITH ORDINALITY k (knot, n);
DROP TABLE hashed;

-- Only labels that are common and short are listed, and none if the user says so.
CREATE TABLE labelled AS
SELECT CASE WHEN i <= 9 THEN 'rare' WHEN i <= 300 THEN repeat('long', 11)
            WHEN i <= 320 THEN repeat(md5(i::text), 32768) WHEN i <= 400 THEN 'some' ELSE 'most' END AS label
FROM generate_series(1, 1000) i;
SELECT split_part(spec('labelled', 'label'), ' ', 1), zindex('labelled', 'label');
SET zrefine.list_labels = off;
SELECT split_part(spec('labelled', 'label'), ' ', 1);
RESET zrefine.list_labels;

-- The index's row in the catalog would fit its page without compression.
SELECT 'CREATE TABLE wide AS SELECT ' ||
       string_agg(format($$repeat('é', 9) || md5((i %% 99)::text)::char(9) AS t%s,
                           timestamp '2001-01-01' + hashint4(i %% 17) * interval '1 ms' AS n%1$s$$, c), ', ') ||
       ' FROM generate_series(1, 2000) i' AS wide FROM generate_series(1, 16) c \gset
:wide;
SELECT count(zindex('wide', VARIADIC cols)) FROM (
  SELECT ARRAY(SELECT (CASE WHEN c <= texts THEN 't' ELSE 'n' END || c)::name FROM generate_series(1, width) c)
  FROM (VALUES (1, 1), (16, 16), (16, 8), (16, 0)) v (width, texts)) s (cols);
SELECT octet_length(indexprs::text) BETWEEN 3000 AND 7500 FROM pg_index WHERE indrelid = 'wide'::regclass;

-- An empty table gets typical knots, which tell later rows apart.
CREATE TABLE empty (LIKE typed);
SELECT spec('empty', 'b', 'e', 'h', 'k', 'l', 'p', 't', 'x');
SELECT spec('empty', 'j') ~ to_char(now() AT TIME ZONE 'UTC', ',YYYY-MM-DD,');
SELECT zindex('empty', 'b', 'f', 't');
INSERT INTO empty (b, f, t) SELECT i % 997, i % 9973 / 100.0, 't' || i % 7 FROM generate_series(1, 20000) i;
ANALYZE empty;
\set query 'SELECT * FROM empty WHERE b BETWEEN 50 AND 90 AND f < 19 AND t = ''t1'''
SELECT *, (pg_temp.zscan_of(:'query', 'ANALYZE') -> 'Leaves Read')::int * 4 < pg_relation_size('empty_zorder_idx') / 8192
FROM pg_temp.verdict(:'query');
CREATE MATERIALIZED VIEW unfilled AS TABLE typed WITH NO DATA;
SELECT zindex('unfilled', 'a');

-- Other kinds of relation, and names that need quotes.
CREATE TABLE parted (x int, y text) PARTITION BY RANGE (x);
CREATE TABLE part1 PARTITION OF parted FOR VALUES FROM (0) TO (10);
CREATE TABLE part2 PARTITION OF parted DEFAULT;
INSERT INTO parted SELECT x, 'y' || x FROM unnest('{1,30}'::int[]) x, generate_series(1, 40);
SELECT zindex('parted', 'x', 'y');
SELECT pg_get_indexdef('part2_zorder_idx'::regclass);
CREATE MATERIALIZED VIEW summary AS SELECT * FROM parted;
SELECT zindex('summary', 'y', 'x');
CREATE TEMP TABLE parent AS TABLE part1;
CREATE TEMP TABLE child () INHERITS (parent);
INSERT INTO child TABLE part2;
SELECT zindex_ddl('parent', 'x'), zindex('parent', 'x');
TRUNCATE ONLY parent;
SELECT spec('parent', 'x');
CREATE TABLE "it's; a ""Table""" AS SELECT x AS "select", y AS "a, %s'b""" FROM part1;
SELECT zindex_ddl('"it''s; a ""Table"""', 'select', 'a, %s''b"');
SELECT zindex('"it''s; a ""Table"""', 'select', 'a, %s''b"');

-- The extension in a schema outside search_path.
BEGIN;
CREATE SCHEMA "Far away";
ALTER EXTENSION zrefine SET SCHEMA "Far away";
SELECT "Far away".zindex_ddl('parted', 'x'), "Far away".zindex('parted', 'x');
ROLLBACK;

-- Bad input creates nothing.
CREATE TABLE bad (LIKE typed, tags text[]);
CREATE VIEW a_view AS SELECT * FROM parted;
SELECT zindex('bad', 'a', 'tags');
SELECT zindex('bad', 'A');
SELECT zindex('bad', 'lower(t)');
SELECT zindex('bad', 'a', 'b', 'a');
SELECT zindex('bad', 'a', NULL);
SELECT zindex('bad', VARIADIC '{}');
SELECT zindex('bad', VARIADIC '{{a},{b}}');
SELECT zindex('bad', VARIADIC :numbers::name[] || '{u}');
SELECT zindex('bad', VARIADIC (:numbers::name[])[:15] || '{r}');
SELECT zindex('a_view', 'x');
SELECT zindex_ddl('pg_class', 'relpages');
SELECT zindex(0, 'x');
SELECT zindex(NULL, 'x') IS NULL;
\set VERBOSITY sqlstate
SELECT zindex('bad', 'tags');
SELECT zindex('bad', 'ctid');
SELECT zindex('bad', 'A');
SELECT zindex('bad', 'a', 'a');
SELECT zindex('bad', VARIADIC :numbers::name[] || '{u}');
SELECT zindex('bad', VARIADIC (:numbers::name[])[:15] || '{r}');
SELECT zindex('a_view', 'x');
\set VERBOSITY default
SELECT count(*) FROM pg_index WHERE indrelid = 'bad'::regclass;

-- The sample needs the right to read the columns, and obeys row security.
CREATE ROLE regress_zindex;
GRANT USAGE ON SCHEMA zi TO regress_zindex;
GRANT SELECT (x) ON parted TO regress_zindex;
ALTER TABLE parted ENABLE ROW LEVEL SECURITY;
CREATE POLICY small ON parted USING (x < 10);
SET ROLE regress_zindex;
SELECT spec('parted', 'x');
SELECT spec('parted', 'x', 'y');
SELECT zindex('parted', 'x');
RESET ROLE;
-- The owner's is not filtered, and goes where everyone can read it. So it lists no labels, whether
-- the policy is on the table, above it or below it.
SELECT zindex('parted', 'x') IS NOT NULL;
SELECT spec('parted', 'y') ~ 'y1', spec('part1', 'y') ~ 'y1';
ALTER TABLE parted DISABLE ROW LEVEL SECURITY;
ALTER TABLE part2 ENABLE ROW LEVEL SECURITY;
SELECT spec('parted', 'y') ~ 'y1', spec('part1', 'y') ~ 'y1';

SET client_min_messages = warning;
DROP TABLE parent, child;
DROP SCHEMA zi CASCADE;
DROP ROLE regress_zindex;
