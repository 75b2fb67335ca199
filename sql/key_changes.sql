-- What the planner assumes of a key holds however its table is written, typed, altered or indexed.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
SET client_min_messages = warning;
SET enable_seqscan = off;
LOAD 'zrefine';

CREATE TEMP VIEW few AS SELECT * FROM points WHERE x < 30 AND y < 30;
\set key 'z bigint GENERATED ALWAYS AS (zencode(ARRAY[x, y])) STORED'
\set ask 'SELECT * FROM pg_temp.verdict(''SELECT x, y FROM t WHERE x = 15 AND y < 3'')'

-- Each of eight writes brings one more row into the box, without naming the partition.
CREATE TABLE t (id int PRIMARY KEY, x int, y int, :key) PARTITION BY RANGE (id);
CREATE TABLE low PARTITION OF t FOR VALUES FROM (MINVALUE) TO (0);
CREATE TABLE high (:key, y int, gone int, x int, id int NOT NULL);
ALTER TABLE high DROP gone;
ALTER TABLE t ATTACH PARTITION high DEFAULT;
CREATE INDEX ON t (z);
INSERT INTO t SELECT * FROM few;
CREATE VIEW renamed AS SELECT id, x AS u, z FROM t;
CREATE TABLE xs AS SELECT generate_series(0, 99) x;
ALTER TABLE xs ADD PRIMARY KEY (x);
ALTER TABLE t ALTER x SET DEFAULT 15, ADD FOREIGN KEY (x) REFERENCES xs ON DELETE SET DEFAULT;
INSERT INTO t VALUES (9000, 99, 0);
:ask;
UPDATE t SET x = 15, z = DEFAULT WHERE id = 100;
UPDATE t SET x = 15, id = -id WHERE id = 200;
UPDATE renamed SET u = 15 WHERE id = 300;
INSERT INTO t VALUES (400, 15, 0) ON CONFLICT (id) DO UPDATE SET x = excluded.x;
MERGE INTO t USING (VALUES (500), (9001)) s(id) ON t.id = s.id
WHEN MATCHED THEN UPDATE SET x = 15 WHEN NOT MATCHED THEN INSERT VALUES (s.id, 15, 0);
DELETE FROM xs WHERE x = 99;
COPY t (id, x, y) FROM STDIN (FORMAT csv);
9002,15,0
\.
:ask;
DROP TABLE t, xs CASCADE;

-- A child's formula is its own, and a foreign table is a parent like any other.
CREATE TABLE t (x int, y int);
CREATE TABLE straight (:key) INHERITS (t);
CREATE TABLE swapped (z bigint GENERATED ALWAYS AS (zencode(ARRAY[y, x])) STORED) INHERITS (t);
INSERT INTO straight SELECT x, y FROM few;
INSERT INTO swapped SELECT x, y FROM few;
CREATE INDEX ON straight (z);
CREATE INDEX ON swapped (z);
UPDATE t SET x = 15 WHERE x = 16;
:ask;
CREATE FOREIGN DATA WRAPPER nothing;
CREATE SERVER nowhere FOREIGN DATA WRAPPER nothing;
CREATE FOREIGN TABLE far (x int, y int) SERVER nowhere;
ALTER TABLE straight INHERIT far;
SELECT * FROM pg_temp.verdict('SELECT x, y FROM straight WHERE x = 15 AND y < 3');
ALTER FOREIGN TABLE far ADD COLUMN z bigint;
SELECT * FROM pg_temp.verdict('SELECT x, y FROM straight WHERE x = 15 AND y < 3');
DROP FOREIGN DATA WRAPPER nothing CASCADE;
DROP TABLE t CASCADE;

-- Domains, on the columns and on the key.
CREATE DOMAIN coordinate AS smallint CHECK (VALUE >= 0);
CREATE DOMAIN free_key AS bigint;
CREATE DOMAIN checked_key AS bigint NOT NULL;
CREATE TABLE t (x coordinate, y coordinate,
                free free_key GENERATED ALWAYS AS (zencode(ARRAY[x, y])) STORED,
                checked checked_key GENERATED ALWAYS AS (zencode(ARRAY[x, y])) STORED);
INSERT INTO t SELECT x, y FROM few;
CREATE INDEX i ON t (free);
VACUUM t;
:ask;
DROP INDEX i;
CREATE INDEX i ON t (checked);
:ask;
SELECT * FROM pg_temp.verdict($$SELECT x, y FROM t WHERE zwithin(checked, '{15,0}', '{15,2}')$$);
DROP TABLE t;
DROP DOMAIN coordinate, free_key, checked_key;

-- A cast that changes only the type can change the order. Just the first is part of the box.
CREATE TABLE t (x oid, y int, z bigint GENERATED ALWAYS AS (zencode(ARRAY[x::int, y])) STORED);
INSERT INTO t SELECT x - 15, y FROM few;
CREATE INDEX ON t (z);
VACUUM t;
SELECT condition, v.* FROM unnest(ARRAY['x::int > 10', 'x > 10', 'x::bigint > 10']) condition,
  pg_temp.verdict('SELECT x FROM t WHERE y = 1 AND ' || condition) v;
DROP TABLE t;

-- An expression under another collation is another expression.
CREATE TABLE t (s text COLLATE "C", y int,
                z bigint GENERATED ALWAYS AS (zencode(ARRAY[ascii(upper(s)), y])) STORED);
INSERT INTO t SELECT chr(ascii('A') + x), y FROM few;
CREATE INDEX ON t (z);
CREATE INDEX ON t (s, zencode(ARRAY[y]));
SELECT condition, v.* FROM unnest(ARRAY[
  'ascii(upper(s)) = 66', 'ascii(upper(s COLLATE "POSIX")) = 66']) condition,
  pg_temp.verdict('SELECT y FROM t WHERE ' || condition) v;
DROP INDEX t_z_idx;
SELECT condition, v.* FROM unnest(ARRAY[$$s = 'B'$$, $$s = 'B' COLLATE "POSIX"$$]) condition,
  pg_temp.verdict('SELECT y FROM t WHERE y < 3 AND ' || condition) v;
DROP TABLE t;

-- An index that was never finished, and one that lacks some rows.
CREATE TABLE t (x int, y int, :key);
INSERT INTO t SELECT x, y FROM few, generate_series(1, 2);
\set VERBOSITY sqlstate
CREATE UNIQUE INDEX CONCURRENTLY i ON t (z);
\set VERBOSITY default
:ask;
DROP INDEX i;
CREATE INDEX i ON t (z) WHERE y > 0;
:ask;
SELECT * FROM pg_temp.verdict('SELECT x, y FROM t WHERE x = 15 AND y BETWEEN 1 AND 2');
DROP INDEX i;

-- While the key is NULL, it says nothing of the other column, and does not change with it.
CREATE INDEX i ON t (z);
INSERT INTO t VALUES (16, NULL);
UPDATE t SET x = 15 WHERE y IS NULL;
VACUUM t;
SELECT * FROM pg_temp.verdict('SELECT x, y FROM t WHERE x = 15');

-- Columns that swap names, and a key that is replaced.
:ask;
ALTER TABLE t RENAME x TO w;
ALTER TABLE t RENAME y TO x;
ALTER TABLE t RENAME w TO y;
:ask;
BEGIN;
ALTER TABLE t DROP z, ADD z bigint GENERATED ALWAYS AS (zencode(ARRAY[x + 1, y])) STORED;
CREATE INDEX i ON t (z);
:ask;
ROLLBACK;
:ask;
DO $$BEGIN
  IF current_setting('server_version_num')::int >= 170000 THEN
    EXECUTE 'ALTER TABLE t ALTER z SET EXPRESSION AS (zencode(ARRAY[x, y]))';
  END IF;
END $$;
:ask;
DROP TABLE t;

-- Arguments of zorder that give no coordinates for a comparison. zwithin can still bound them.
CREATE TABLE t AS SELECT x, y FROM few;
\set odd 'zorder(zscale(x, ''{0,29}''), y * 65536, 7, zscale(y, ARRAY[0, x + 1]))'
CREATE INDEX ON t (:odd);
ANALYZE t;
:ask;
SELECT * FROM pg_temp.verdict('SELECT x FROM t WHERE y * 65536 = 0');
SELECT * FROM pg_temp.verdict(format(
  $$SELECT x FROM t WHERE zwithin(%s, '{NULL,1,NULL,NULL}', '{NULL,2,NULL,NULL}')$$, :'odd'));
DROP TABLE t;

-- Bad knots go unnoticed while an index has no row, and a query is not the one to complain.
CREATE TABLE t AS SELECT x, y FROM few;
CREATE INDEX ON t (zorder(zscale(x, '{5,1}'), zscale(x, '{}'), zscale(x, '{NULL}'),
                          zscale(x, '{{1},{2}}'), zscale(y, '{0,29}'))) WHERE x < 0;
SELECT * FROM pg_temp.verdict('SELECT x FROM t WHERE x = -1');
SELECT * FROM pg_temp.verdict('SELECT x FROM t WHERE x = -1 AND y = 1');
DROP TABLE t;
