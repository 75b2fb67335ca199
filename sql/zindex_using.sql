-- CREATE INDEX ... USING zorder. test/tap/t/dump.pl dumps one, and the spec using_zorder has its locks.
CREATE SCHEMA zu;
CREATE TABLE zu.people AS
SELECT id, id * 7 % 100 AS age, 'User' || id % 500 || '@Example.org' AS email,
       jsonb_build_object('kind', 'k' || id % 3) AS doc
FROM generate_series(1, 5000) id;

-- Nothing has loaded the library yet.
\c
CREATE INDEX ON zu.people USING zorder (age, (doc ->> 'kind'), lower(email));

\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
\pset tuples_only on
\set SHOW_CONTEXT never
SET search_path = zu, public;
CREATE VIEW indexes AS SELECT indexdef FROM pg_indexes WHERE schemaname = 'zu' ORDER BY indexname;
TABLE indexes;
ANALYZE people;
SELECT * FROM pg_temp.verdict($$SELECT * FROM people WHERE lower(email) = 'user7@example.org'$$);
SELECT * FROM pg_temp.verdict($$SELECT * FROM people WHERE doc ->> 'kind' = 'k1' AND age < 3$$);
DROP INDEX people_zorder_idx;

-- It is the index that zindex makes.
CREATE INDEX plain ON people USING zorder (id ASC, age NULLS LAST, email);
SELECT pg_get_indexdef('plain'::regclass, 1, false) =
       pg_get_indexdef(zindex('people', 'id', 'age', 'email'), 1, false);
DROP INDEX plain, people_zorder_idx;

-- Every clause. A partial index is fitted to its own rows, and the others never reach an expression.
SET allow_in_place_tablespaces = on;
CREATE TABLESPACE regress_zorder LOCATION '';
CREATE INDEX CONCURRENTLY IF NOT EXISTS whole ON people USING zorder (age, (12 / (age - 50)))
  INCLUDE (id) WITH (fillfactor = 70) TABLESPACE regress_zorder WHERE age BETWEEN 51 AND 54;
CREATE INDEX CONCURRENTLY IF NOT EXISTS whole ON people USING zorder ((1 / (id - id)));
TABLE indexes;
SELECT indisvalid, spcname FROM pg_index JOIN pg_class c ON c.oid = indexrelid
JOIN pg_tablespace t ON t.oid = reltablespace WHERE relname = 'whole';
DROP INDEX whole;
DROP TABLESPACE regress_zorder;

-- One term of the predicate may guard the next, however much more it costs.
CREATE FUNCTION is_safe(x int) RETURNS bool IMMUTABLE COST 1000 LANGUAGE plpgsql AS 'BEGIN RETURN x <> 50; END';
CREATE INDEX guarded ON people USING zorder (id, lower(email)) WHERE is_safe(age) AND 100 / (age - 50) > 0;

-- Only an index with the same columns, in any order, and the same predicate is a duplicate.
CREATE INDEX again ON people USING zorder (lower(email), id) WHERE is_safe(age) AND 100 / (age - 50) > 0;
CREATE INDEX unlimited ON people USING zorder (id, lower(email));
CREATE INDEX fewer ON people USING zorder (id);
CREATE INDEX behind ON people (id, zkey('v2 scale', ROW(age)));
SELECT zindex('people', 'age');
SELECT zindex('people', 'age');
DROP INDEX guarded, again, unlimited, fewer, behind, people_zorder_idx, people_zorder_idx1;

-- A function keeps its statement's tree, yet each run is fitted afresh.
CREATE TABLE small (x int, y int);
CREATE PROCEDURE in_plpgsql() LANGUAGE plpgsql AS 'BEGIN CREATE INDEX ON small USING zorder (x); END';
CREATE FUNCTION in_sql() RETURNS void LANGUAGE sql AS 'CREATE INDEX ON small USING zorder (y)';
CALL in_plpgsql();
INSERT INTO small SELECT i % 2, i % 3 FROM generate_series(1, 60) i;
CALL in_plpgsql();
SELECT in_sql() FROM generate_series(1, 2);
TABLE indexes;
TRUNCATE small;
DROP INDEX small_zorder_idx, small_zorder_idx1, small_zorder_idx2, small_zorder_idx3;

-- With the extension off the search path, on a replica's settings, and on other kinds of relation.
BEGIN;
CREATE SCHEMA "Far away";
ALTER EXTENSION zrefine SET SCHEMA "Far away";
SET LOCAL session_replication_role = replica;
CREATE TABLE parted (x int) PARTITION BY LIST (x);
CREATE TABLE part1 PARTITION OF parted FOR VALUES IN (1);
CREATE TABLE part2 PARTITION OF parted FOR VALUES IN (2);
INSERT INTO parted SELECT 1 + i % 2 FROM generate_series(1, 60) i;
CREATE INDEX ON parted USING zorder (x);
CREATE TABLE part3 PARTITION OF parted DEFAULT;
CREATE INDEX only_parent ON ONLY parted USING zorder (x);
CREATE TEMP TABLE passing AS TABLE parted;
CREATE INDEX ON passing USING zorder (x);
SELECT pg_get_indexdef('passing_zorder_idx'::regclass);
CREATE MATERIALIZED VIEW unfilled AS SELECT true AS b WITH NO DATA;
CREATE INDEX ON unfilled USING zorder (b);
TABLE indexes;
ROLLBACK;

-- Any other statement is left alone, even on a function called zkey.
BEGIN;
CREATE FUNCTION zu.zkey(text, int) RETURNS int IMMUTABLE RETURN $2;
CREATE UNIQUE INDEX ON small (x DESC, zu.zkey('', y));
CREATE INDEX ON small USING hash (y);
TABLE indexes;
ROLLBACK;

-- What it refuses.
CREATE UNIQUE INDEX ON people USING zorder (id, age);
CREATE INDEX ON people USING zorder (id, age DESC);
CREATE INDEX ON people USING zorder (id NULLS FIRST);
CREATE INDEX ON people USING zorder (email text_pattern_ops);
CREATE INDEX ON people USING zorder (email COLLATE "C");
CREATE INDEX ON people USING zorder (id) WITH (colour = red);
CREATE INDEX ON people USING zorder (id, doc);
CREATE INDEX ON people USING zorder ((doc -> 'kind'));
CREATE INDEX ON people USING zorder (id, height);
CREATE INDEX ON people USING zorder (id, id);
CREATE INDEX ON people USING zorder (((SELECT 1)));
CREATE INDEX ON people USING zorder (max(id));
CREATE INDEX ON indexes USING zorder (indexdef);
CREATE INDEX ON nobody USING zorder (id);
\set VERBOSITY sqlstate
CREATE UNIQUE INDEX ON people USING zorder (id, age);
CREATE INDEX ON people USING zorder (id, age DESC);
CREATE INDEX ON people USING zorder (email text_pattern_ops);
\set VERBOSITY default
CREATE SEQUENCE calls;
CREATE INDEX ON people USING zorder (nextval('calls'));
CREATE INDEX ON people USING zorder (id) WHERE nextval('calls') > 0;
SELECT is_called FROM calls;

-- Where the trigger does not fire, no index is made. Tools can still ask about the access method.
CREATE SCHEMA at_once CREATE TABLE t (x int) CREATE INDEX ON t USING zorder (x);
BEGIN;
ALTER EVENT TRIGGER zrefine_create_index DISABLE;
SET LOCAL track_activities = off;
CREATE INDEX ON people USING zorder (id) WITH (fillfactor = 70);
ROLLBACK;
SELECT pg_indexam_has_property(oid, 'can_unique') FROM pg_am WHERE amname = 'zorder';
TABLE indexes;

-- The owner's code runs as the owner and restricted, and not at all for a stranger.
CREATE ROLE regress_owner;
CREATE ROLE regress_stranger;
GRANT USAGE ON SCHEMA zu TO PUBLIC;
GRANT SELECT ON people TO regress_stranger;
ALTER TABLE people OWNER TO regress_owner;
CREATE FUNCTION zu.tell(x int) RETURNS int IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
  IF x = 1 THEN RAISE NOTICE 'run by %', current_user; END IF;
  PERFORM set_config('application_name', 'changed', false);
  RETURN x;
END $$;
CREATE FUNCTION zu.escape(x int) RETURNS int IMMUTABLE LANGUAGE plpgsql
AS $$ BEGIN RAISE NOTICE 'ran as %', set_config('role', session_user, true); END $$;
SET ROLE regress_stranger;
CREATE INDEX ON people USING zorder (tell(id));
RESET ROLE;
-- The sample and the build each run the predicate and the column.
CREATE INDEX told ON people USING zorder (tell(id)) WHERE tell(id) < 9;
SELECT current_user = session_user, current_setting('application_name') <> 'changed';
DROP INDEX told;
CREATE INDEX ON people USING zorder (zu.escape(id));
CREATE INDEX ON people USING zorder ((id + zu.escape(1)));

-- Like the build, the sample sees every row. Under row security it lists no labels.
ALTER TABLE people ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY young ON people USING (age < 10);
CREATE INDEX ON people USING zorder (age, (doc ->> 'kind'));
TABLE indexes;

SET client_min_messages = warning;
DROP SCHEMA zu CASCADE;
DROP ROLE regress_owner, regress_stranger;
