-- Until ALTER EXTENSION UPDATE, zindex and zindex_ddl make format 1, as they did in 0.1.0.
DROP EXTENSION zrefine;
CREATE EXTENSION zrefine VERSION '0.1.0';
\pset format unaligned
\pset tuples_only on
CREATE SCHEMA zi;
SET search_path = zi, public;
SET TimeZone = UTC;
SET DateStyle = ISO;

CREATE DOMAIN price AS numeric(8, 2);
CREATE TABLE every_type (a smallint, b int, c bigint, d real, e float8, f price, g date, h time,
                         i timestamp, j timestamptz, k boolean);
INSERT INTO every_type VALUES
  (-32768, -2147483648, -9223372036854775808, 1e-45, -1.7976931348623157e308, 0.07,
   '0044-03-15 BC', '00:00:00.000001', '4714-11-24 BC', '0001-02-03 04:05:06.5+00', false),
  (32767, 2147483647, 9223372036854775807, 1.0000001, 0.30000000000000004, 999999.99,
   '5874897-12-31', '24:00', '294276-12-31 23:59:59.999999', '2001-02-03 04:05+09', true),
  (NULL, NULL, NULL, 'NaN', 'Infinity', 'NaN', 'infinity', NULL, '-infinity', 'infinity', NULL);
SELECT zindex_ddl('every_type', VARIADIC '{a,b,c,d,e,f,g,h,i,j,k}') AS ddl \gset
SELECT replace(:'ddl', ' public.', E'\n  public.');
SELECT zindex('every_type', VARIADIC '{a,b,c,d,e,f,g,h,i,j,k}');

-- Neither the statement nor its meaning depends on a setting.
SET DateStyle = 'SQL, DMY';
SET TimeZone = 'America/St_Johns';
SET extra_float_digits = -10;
SET search_path = '';
SELECT public.zindex_ddl('zi.every_type', VARIADIC '{a,b,c,d,e,f,g,h,i,j,k}') = :'ddl';
:ddl;
SET DateStyle = ISO;
RESET extra_float_digits;
SET search_path = zi, public;
SELECT count(*), count(DISTINCT pg_get_expr(indexprs, indrelid))
FROM pg_index WHERE indrelid = 'every_type'::regclass;

-- No value fails an INSERT, on the widest knots above or on the narrowest.
CREATE TABLE narrow (LIKE every_type);
INSERT INTO narrow VALUES (0, 0, 0, 0, 0, 0, 'epoch', '12:00', 'epoch', 'epoch', true),
  (1, 1, 1, 1e-45, 5e-324, 0.01, '1970-01-02', '12:00:00.000001', '1970-01-01 00:00:00.000001',
   '1970-01-01 00:00:00.000001+00', true);
SELECT zindex('narrow', VARIADIC '{a,b,c,d,e,f,g,h,i,j,k}');
INSERT INTO narrow TABLE every_type;
INSERT INTO narrow (d, e, g, i, j) VALUES
  ('-0', '-0', '4714-11-24 BC', 'infinity', '294276-12-31 23:59:59.999999+00'),
  ('-Infinity', 'NaN', '-infinity', NULL, '-infinity'),
  (3.4028235e38, '-Infinity', NULL, NULL, '4714-11-24 00:00+00 BC');
INSERT INTO every_type TABLE narrow;
SELECT (SELECT count(*) FROM narrow), (SELECT count(*) FROM every_type);

-- Knots for columns of awkward shapes.
CREATE TABLE shapes AS
SELECT i AS uniform, 2 ^ (i / 50) AS skewed, 1 + i % 5 AS rating, 7 AS constant,
       greatest(i - 720, 0) AS mostly_zero, nullif(i, i) AS wholly_null,
       CASE WHEN i % 400 = 0 THEN i END AS mostly_null,
       CASE WHEN i = 800 THEN date '9999-12-31' ELSE date '2001-01-01' + i END AS outlier,
       1e20 + i AS huge
FROM generate_series(0, 800) i;
SELECT substring(zindex_ddl('shapes', attname) FROM 'zscale\((.*)\)\)\)')
FROM pg_attribute WHERE attrelid = 'shapes'::regclass AND attnum > 0 ORDER BY attnum;

-- A table too large to read whole: quantiles are near the truth, and rare values are found.
CREATE TABLE large (id int, rare int, pad char(500)) WITH (fillfactor = 10, autovacuum_enabled = off);
INSERT INTO large SELECT i, CASE WHEN i % 1000 = 0 THEN i END, '' FROM generate_series(1, 3200) i;
SELECT pg_relation_size('large') / current_setting('block_size')::int > 1000;
SELECT count(*), max(abs(knot - 400 * (n - 1))) < 200
FROM unnest(substring(zindex_ddl('large', 'id') FROM '{.*}')::int[]) WITH ORDINALITY k (knot, n);
SELECT substring(zindex_ddl('large', 'id', 'rare') FROM 'rare, (.*)\)\)\)');
DELETE FROM large WHERE id <> 1234;
SELECT zindex_ddl('large', 'id');

-- Other kinds of relation, and names that need quotes.
CREATE TABLE parted (x int, y int) PARTITION BY RANGE (x);
CREATE TABLE part1 PARTITION OF parted FOR VALUES FROM (0) TO (10);
CREATE TABLE part2 PARTITION OF parted DEFAULT;
INSERT INTO parted VALUES (1, 2), (30, 40);
SELECT zindex('parted', 'x', 'y');
SELECT pg_get_indexdef('part2_zorder_idx'::regclass);
CREATE MATERIALIZED VIEW summary AS SELECT * FROM parted;
SELECT zindex('summary', 'y', 'x');
CREATE TEMP TABLE parent AS SELECT 1 AS x;
CREATE TEMP TABLE child () INHERITS (parent);
INSERT INTO child VALUES (2);
SELECT zindex_ddl('parent', 'x'), zindex('parent', 'x');
CREATE TABLE "it's; a ""Table""" AS SELECT 1 AS "select", 2 AS "a, %s'b""";
SELECT zindex_ddl('"it''s; a ""Table"""', 'select', 'a, %s''b"');
SELECT zindex('"it''s; a ""Table"""', 'select', 'a, %s''b"');

-- The extension in a schema outside search_path.
BEGIN;
CREATE SCHEMA "Far away";
ALTER EXTENSION zrefine SET SCHEMA "Far away";
SELECT "Far away".zindex_ddl('parted', 'x'), "Far away".zindex('parted', 'x');
ROLLBACK;

-- Bad input creates nothing.
CREATE TABLE empty (x int, at timestamptz, note text);
CREATE VIEW a_view AS SELECT * FROM parted;
SELECT zindex('empty', 'x', 'at');
SELECT zindex('empty', 'x', 'note');
SELECT zindex('empty', 'X');
SELECT zindex('empty', 'x', 'at', 'x');
SELECT zindex('empty', 'x', NULL);
SELECT zindex('empty', VARIADIC '{}');
SELECT zindex('empty', VARIADIC '{{x},{at}}');
SELECT zindex('empty', VARIADIC array_fill('x'::name, '{17}'));
SELECT zindex('a_view', 'x');
SELECT zindex_ddl('pg_class', 'relpages');
SELECT zindex(0, 'x');
SELECT zindex(NULL, 'x') IS NULL;
CREATE MATERIALIZED VIEW unfilled AS TABLE parted WITH NO DATA;
\set VERBOSITY sqlstate
SELECT zindex('empty', 'x');
SELECT zindex('unfilled', 'x');
SELECT zindex('empty', 'note');
SELECT zindex('empty', 'X');
SELECT zindex('empty', 'x', 'x');
SELECT zindex('parted', 'ctid');
SELECT zindex('a_view', 'x');
\set VERBOSITY default
SELECT count(*) FROM pg_index WHERE indrelid = 'empty'::regclass;

-- The knots follow a column to a wider type.
CREATE TABLE widened AS SELECT 1 AS x, 0.5::real AS y;
SELECT zindex('widened', 'x', 'y');
ALTER TABLE widened ALTER x TYPE bigint, ALTER y TYPE float8;
SELECT pg_get_indexdef('widened_zorder_idx'::regclass);

-- Knots are values of the table, so they need the right to read it, and obey row security.
\set SHOW_CONTEXT never
CREATE ROLE regress_zindex;
GRANT USAGE ON SCHEMA zi TO regress_zindex;
GRANT SELECT (x) ON parted TO regress_zindex;
ALTER TABLE parted ENABLE ROW LEVEL SECURITY;
CREATE POLICY small ON parted USING (x < 10);
SET ROLE regress_zindex;
SELECT zindex_ddl('parted', 'x');
SELECT zindex_ddl('parted', 'x', 'y');
SELECT zindex('parted', 'x');
RESET ROLE;
-- The owner's sample is not filtered, and goes where everyone can read it.
SELECT zindex('parted', 'x') IS NOT NULL;

-- A user's own zkey does not count, and ours does at once.
CREATE FUNCTION public.zkey(text, record) RETURNS bigint LANGUAGE plpgsql AS 'BEGIN RETURN 0; END';
SELECT zindex_ddl('summary', 'x') ~ 'zorder';
DROP FUNCTION public.zkey;
ALTER EXTENSION zrefine UPDATE;
SELECT zindex_ddl('summary', 'x') ~ 'zkey';

SET client_min_messages = warning;
DROP TABLE parent, child;
DROP SCHEMA zi CASCADE;
DROP ROLE regress_zindex;
