-- The planner trusts a generated column's formula only while nothing else can set the column.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
SET client_min_messages = warning;
SET enable_seqscan = off;

CREATE PROCEDURE make_leaf() LANGUAGE plpgsql AS $$
BEGIN
  -- The columns are in another order than their ancestors'.
  CREATE TABLE leaf (z bigint GENERATED ALWAYS AS (zencode(ARRAY[x, y])) STORED, y int, x int);
  INSERT INTO leaf (x, y) SELECT x, y FROM points WHERE x < 30 AND y < 30;
  CREATE INDEX ON leaf (z);
  ANALYZE leaf;
END $$;
\set ask 'SELECT * FROM pg_temp.verdict(''SELECT x, y FROM leaf WHERE x = 15 AND y = 25'')'
CREATE FUNCTION prepared(OUT zscan bool, OUT rows int) LANGUAGE plpgsql AS $$
BEGIN
  zscan := pg_temp.zscan_of('EXECUTE spot') IS NOT NULL;
  EXECUTE 'EXECUTE spot';
  GET DIAGNOSTICS rows = ROW_COUNT;
END $$;

-- An ancestor without the column does no harm: the key follows its updates.
CALL make_leaf();
PREPARE spot AS SELECT x, y FROM leaf WHERE x = 15 AND y = 25;
CREATE TABLE parent (x int, y int);
ALTER TABLE leaf INHERIT parent;
UPDATE parent SET x = 15 WHERE x = 16 AND y = 25;
:ask;
SELECT * FROM prepared();

-- Every version lets a parent's new plain column merge with a child's generated one.
ALTER TABLE parent ADD COLUMN z bigint;
UPDATE parent SET z = 0 WHERE x = 15 AND y = 25;
:ask;
SELECT * FROM prepared();
SELECT * FROM pg_temp.verdict($$SELECT x, y FROM leaf WHERE zwithin(z, '{0,0}', '{1,1}')$$);

-- The catalog keeps no trace of that once the parent is gone. The manual's repair:
ALTER TABLE leaf NO INHERIT parent;
WITH repaired AS (UPDATE leaf SET x = x WHERE z IS DISTINCT FROM zencode(ARRAY[x, y]) RETURNING 1)
SELECT count(*) FROM repaired;
:ask;
SELECT * FROM prepared();
DROP TABLE parent, leaf;

-- Two levels up, where the change touches neither the leaf nor its place in the family.
CALL make_leaf();
CREATE TABLE parent (x int, y int, z bigint GENERATED ALWAYS AS (zencode(ARRAY[x, y])) STORED);
CREATE TABLE unrelated (x int);
CREATE TABLE grandparent ();
ALTER TABLE leaf INHERIT unrelated, INHERIT parent;
SELECT * FROM prepared();
ALTER TABLE parent INHERIT grandparent;
SELECT * FROM prepared();
ALTER TABLE grandparent ADD COLUMN z bigint;
UPDATE grandparent SET z = 0;
:ask;
SELECT * FROM prepared();
DROP TABLE grandparent, parent, unrelated, leaf;

-- Only PostgreSQL 15 attaches a generated column to a plain one. Elsewhere nothing is overwritten.
CREATE PROCEDURE overwrite_after(attach text) LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE attach;
  UPDATE top SET z = 0 WHERE x = 15;
EXCEPTION WHEN datatype_mismatch THEN
  ASSERT current_setting('server_version_num')::int >= 160000;
END $$;
CALL make_leaf();
CREATE TABLE top (x int, y int, z bigint);
SELECT * FROM prepared();
CALL overwrite_after('ALTER TABLE leaf INHERIT top');
SELECT rows FROM prepared();
DROP TABLE top, leaf;

CALL make_leaf();
CREATE TABLE top (x int, y int, z bigint) PARTITION BY LIST (x);
CREATE TABLE parent (LIKE leaf INCLUDING GENERATED) PARTITION BY LIST (y);
ALTER TABLE parent ATTACH PARTITION leaf DEFAULT;
SELECT * FROM prepared();
CALL overwrite_after('ALTER TABLE top ATTACH PARTITION parent DEFAULT');
SELECT rows FROM prepared();
DROP TABLE top, parent;

-- A trigger cannot set the key. A column that has lost its formula can be set.
CALL make_leaf();
CREATE FUNCTION meddle() RETURNS trigger LANGUAGE plpgsql
AS 'BEGIN NEW.z := 0; NEW.x := 15; RETURN NEW; END';
CREATE TRIGGER meddle BEFORE UPDATE ON leaf FOR EACH ROW EXECUTE FUNCTION meddle();
UPDATE leaf SET y = y WHERE x = 16 AND y = 25;
SELECT * FROM prepared();
ALTER TABLE leaf ALTER z DROP EXPRESSION;
UPDATE leaf SET y = y WHERE x = 17 AND y = 25;
SELECT * FROM prepared();
DROP TABLE leaf;
DROP FUNCTION meddle;

-- A formula that goes through a function follows that function, once the keys are made again.
CREATE FUNCTION key_of(x int, y int) RETURNS bigint IMMUTABLE RETURN zencode(ARRAY[x, y]);
CREATE TABLE leaf (x int, y int, z bigint GENERATED ALWAYS AS (key_of(x, y)) STORED);
INSERT INTO leaf SELECT x, y FROM points WHERE x < 30 AND y < 30;
CREATE INDEX ON leaf (z);
SELECT * FROM prepared();
CREATE OR REPLACE FUNCTION key_of(x int, y int) RETURNS bigint IMMUTABLE RETURN zencode(ARRAY[y, x]);
UPDATE leaf SET x = x;
SELECT * FROM prepared();
DROP TABLE leaf;
DROP FUNCTION key_of;

-- A formula's functions are neither run nor parsed for a reader, who may be unable to do either.
CREATE ROLE regress_key_reader;
CREATE FUNCTION secret(n int) RETURNS int IMMUTABLE RETURN n;
REVOKE ALL ON FUNCTION secret FROM PUBLIC;
CREATE FUNCTION wrapped(n int) RETURNS int IMMUTABLE RETURN n + secret(1);
CREATE FUNCTION defaulted(n int, m int = secret(1)) RETURNS int IMMUTABLE RETURN n + m;
CREATE FUNCTION quoted(x int, y int) RETURNS bigint IMMUTABLE LANGUAGE sql
AS 'SELECT zencode(ARRAY[x, y])';
CREATE FUNCTION procedural(n int) RETURNS int IMMUTABLE LANGUAGE plpgsql
AS 'BEGIN RETURN secret(n); END';
CREATE FUNCTION countdown(n int) RETURNS int IMMUTABLE RETURN 0;
CREATE OR REPLACE FUNCTION countdown(n int) RETURNS int IMMUTABLE
RETURN CASE WHEN n > 0 THEN countdown(n - 1) ELSE 0 END;
CREATE FUNCTION read_with(formula text, OUT zscan bool, OUT rows int) LANGUAGE plpgsql AS $$
DECLARE query text := 'SELECT FROM public.leaf WHERE x = 15 AND y = 25';
BEGIN
  EXECUTE format('CREATE TABLE leaf (x int, y int, z bigint GENERATED ALWAYS AS (%s) STORED)', formula);
  INSERT INTO leaf SELECT x, y FROM points WHERE x < 30 AND y < 30;
  CREATE INDEX ON leaf (z);
  GRANT SELECT ON leaf TO regress_key_reader;
  SET LOCAL ROLE regress_key_reader;
  SET LOCAL search_path = '';
  zscan := pg_temp.zscan_of(query) IS NOT NULL;
  EXECUTE query;
  GET DIAGNOSTICS rows = ROW_COUNT;
  RESET ROLE;
  RESET search_path;
  DROP TABLE leaf;
END $$;
SELECT formula, read.* FROM unnest(ARRAY[
  'x + secret(1)', 'wrapped(x)', 'defaulted(x)', 'x + procedural(1)', 'quoted(x, y)',
  'zencode(ARRAY[x, y, secret(1)])', 'zencode(ARRAY[x, y, countdown(x)])',
  'zorder(zscale(x, ARRAY[0, 29]), zscale(knots => ARRAY[0, 29], value => y))'
]) formula, read_with(formula) read;
DROP FUNCTION read_with, countdown, procedural, quoted, defaulted, wrapped, secret;
DROP ROLE regress_key_reader;

-- A prepared plan does not outlast the functions of an index's expression.
CREATE TABLE leaf AS SELECT x, y FROM points WHERE x < 30 AND y < 30;
CREATE INDEX ON leaf (zorder(zscale(x, '{0,29}'), zscale(y, '{0,29}')));
SELECT * FROM prepared();
BEGIN;
ALTER FUNCTION zorder SET work_mem = '1MB';
SELECT * FROM prepared();
ROLLBACK;
-- An open cursor cannot be planned again.
BEGIN;
DECLARE waiting CURSOR FOR SELECT x, y FROM leaf WHERE x = 15 AND y = 25;
ALTER FUNCTION zscale(int, int[]) SET work_mem = '1MB';
FETCH waiting;
ROLLBACK;
DROP TABLE leaf;

-- A key's description outlives its invalidation: here in mid-planning, and under a cursor.
CREATE TABLE leaf AS SELECT x, y FROM points WHERE x < 30 AND y < 30;
CREATE INDEX ON leaf (zorder(zscale(x, '{0,29}'), zscale(y, '{0,29}')));
CREATE FUNCTION churn() RETURNS void LANGUAGE plpgsql
AS 'BEGIN CREATE FUNCTION brief() RETURNS int RETURN 1; DROP FUNCTION brief; END';
CREATE FUNCTION churned(n int) RETURNS int STABLE LANGUAGE plpgsql
AS 'BEGIN PERFORM churn(); RETURN n; END';
SELECT * FROM pg_temp.verdict('SELECT * FROM leaf WHERE x = churned(15) AND y < 3');
BEGIN;
DECLARE paused CURSOR FOR
SELECT s.* FROM generate_series(1, 2) g, LATERAL (SELECT * FROM leaf WHERE x = g AND y = g OFFSET 0) s;
FETCH paused;
SELECT churn();
FETCH paused;
COMMIT;

-- It is kept between queries, and freed when it is out of date.
CREATE VIEW kept AS SELECT count(*) FROM pg_backend_memory_contexts WHERE name = 'zrefine key';
:ask;
TABLE kept;
DROP TABLE leaf;
TABLE kept;

DROP VIEW kept;
DROP ROUTINE make_leaf, overwrite_after, prepared, churn, churned;
