-- zindex_refit and zindex_refit_ddl. The spec refit has them beside other sessions.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
\pset tuples_only on
\set SHOW_CONTEXT never
CREATE SCHEMA zr;
SET search_path = zr, public;
SET allow_in_place_tablespaces = on;
CREATE TABLESPACE regress_refit LOCATION '';

-- All that is known of each index but its spec, and what a refit has changed of that.
CREATE VIEW indexes AS
SELECT regexp_replace(pg_get_indexdef(indexrelid), '''v2 .*?''::text', '…') AS definition, indisvalid,
       indisclustered, spcname, obj_description(indexrelid, 'pg_class'),
       (SELECT inhparent::regclass::text FROM pg_inherits WHERE inhrelid = indexrelid) AS parent,
       (SELECT string_agg(attname || nullif(attstattarget, -1), ',' ORDER BY attnum)
        FROM pg_attribute WHERE attrelid = indexrelid) AS targets
FROM pg_index JOIN pg_class c ON c.oid = indexrelid LEFT JOIN pg_tablespace t ON t.oid = reltablespace
WHERE relnamespace = 'zr'::regnamespace ORDER BY relname;
CREATE TABLE before AS TABLE indexes;
CREATE VIEW changes AS
SELECT '-', * FROM (TABLE before EXCEPT TABLE indexes) lost
UNION ALL SELECT '+', * FROM (TABLE indexes EXCEPT TABLE before) gained ORDER BY 2, 1;
CREATE PROCEDURE remember() BEGIN ATOMIC DELETE FROM before; INSERT INTO before TABLE indexes; END;
CREATE VIEW scales AS
SELECT substring(indexdef FROM 'scale\(.*?\)'), count(*) FROM pg_indexes
WHERE schemaname = 'zr' GROUP BY 1 ORDER BY 1;

-- Every clause, with names and constants that look like parts of a definition.
CREATE TABLE "t (a, b)" (id int, "it's, (" text, x int, note varchar(20), at date, v float8);
CREATE INDEX "z, (" ON "t (a, b)"
  ("it's, (" COLLATE "C" text_pattern_ops DESC, (note || '''), "'),
   zkey('v2 scale(0,1) labels', ROW(x, lower(note))), id NULLS FIRST)
  INCLUDE (at, "it's, (") WITH (fillfactor = 70, deduplicate_items = off) TABLESPACE regress_refit
  WHERE at > '2001-02-03' AND v < 0.1234567890123456::float8 AND x <> 3;
COMMENT ON INDEX "z, (" IS E'it''s \\ "mine"';
ALTER INDEX "z, (" ALTER 3 SET STATISTICS 500;
INSERT INTO "t (a, b)" SELECT i, 'k', i % 5, 'N' || i % 2, '2001-02-04', 0 FROM generate_series(1, 200) i;
CALL remember();
TABLE indexes;
SET DateStyle = 'SQL, DMY';
SET extra_float_digits = -5;
SELECT zindex_refit_ddl('"z, ("');
SELECT zindex_refit('"z, ("');
RESET DateStyle;
RESET extra_float_digits;
TABLE changes;
TABLE scales;
UPDATE "t (a, b)" SET x = 10 * x;
SELECT zindex_refit_ddl('"z, ("') \gexec
TABLE changes;
TABLE scales;
DROP TABLE "t (a, b)";

-- Format 1 becomes format 2, stays where it is, and keeps its mark for CLUSTER.
CREATE DOMAIN coordinate AS smallint;
CREATE TABLE grid AS SELECT id, x::coordinate, y::real FROM points;
CREATE INDEX old ON grid (zorder(zscale(x, '{0,1}'), zscale(y / 2, '{0,1}')));
ALTER TABLE grid CLUSTER ON old;
SET default_tablespace = regress_refit;
SELECT zindex_refit_ddl('old') \gexec
RESET default_tablespace;
TABLE indexes;
SELECT * FROM pg_temp.verdict('SELECT * FROM grid WHERE x BETWEEN 10 AND 19 AND y / 2 < 3');
BEGIN;
SELECT 'old'::regclass::oid AS first \gset
SELECT zindex_refit('old') <> :first;
ROLLBACK;
SELECT 'old'::regclass = :first;

-- Interrupted after any statement, it leaves a valid index, and a second run leaves nothing else.
CALL remember();
CREATE TABLE runs AS
SELECT stop, n, statement FROM generate_series(1, 5) stop,
  LATERAL (SELECT * FROM zindex_refit_ddl('old') WITH ORDINALITY s (statement, n) WHERE n <= stop
           UNION ALL VALUES ($$SELECT stop, index, reason FROM zindex_health, (VALUES ($$ || stop ||
                             $$)) v (stop) ORDER BY index::text$$, 10)
           UNION ALL SELECT statement, 10 + n FROM zindex_refit_ddl('old') WITH ORDINALITY s (statement, n)
           UNION ALL VALUES ('TABLE changes', 20)) s;
SET client_min_messages = warning;
\set ECHO none
SELECT statement FROM runs ORDER BY stop, n \gexec
\set ECHO all

-- psql goes on after a build that failed, and the old index survives that.
CREATE FUNCTION fragile(x int) RETURNS int IMMUTABLE LANGUAGE plpgsql
AS $$ BEGIN RETURN x / (current_setting('application_name') <> 'broken')::int; END $$;
CREATE INDEX risky ON grid USING zorder (fragile(id));
CALL remember();
\set ECHO none
SELECT 'SET application_name = broken' UNION ALL SELECT zindex_refit_ddl('risky') \gexec
\set ECHO all
RESET application_name;
TABLE changes;
DROP TABLE grid;

-- Partitions of two levels. Each keeps what is its own, also where long names begin alike.
CREATE EXTENSION postgres_fdw SCHEMA zr;
CREATE SERVER nowhere FOREIGN DATA WRAPPER postgres_fdw;
CREATE TABLE parted (p int, x int) PARTITION BY LIST (p);
CREATE TABLE part1 (x int, p int);
CREATE TABLE part23 PARTITION OF parted FOR VALUES IN (2, 3) PARTITION BY LIST (p);
CREATE TABLE part2 PARTITION OF part23 FOR VALUES IN (2);
CREATE TABLE part3 PARTITION OF part23 FOR VALUES IN (3);
CREATE FOREIGN TABLE far PARTITION OF parted FOR VALUES IN (9) SERVER nowhere;
ALTER TABLE parted ATTACH PARTITION part1 FOR VALUES IN (1);
CREATE INDEX whole ON parted USING zorder (x, p) INCLUDE (x);
ALTER INDEX part2_zorder_x_idx RENAME TO a_name_that_is_as_long_as_the_server_allows_and_ends_in_a_digit;
ALTER INDEX part3_zorder_x_idx RENAME TO a_name_that_is_as_long_as_the_server_allows_and_ends_in_a_comma;
ALTER INDEX part1_zorder_x_idx SET (fillfactor = 50), SET TABLESPACE regress_refit;
ALTER INDEX whole ALTER 1 SET STATISTICS 50;
ALTER INDEX part1_zorder_x_idx ALTER 1 SET STATISTICS -1;
COMMENT ON INDEX part23_zorder_x_idx IS 'the middle';
INSERT INTO parted SELECT 1 + i % 3, i % 4 FROM generate_series(1, 120) i;
CALL remember();
SELECT zindex_refit('part1_zorder_x_idx');
SELECT zindex_refit('whole');
TABLE changes;
TABLE scales;
UPDATE parted SET x = 10 * x WHERE p < 9;
SELECT zindex_refit_ddl('whole') \gexec
TABLE changes;
TABLE scales;

-- A second run goes on where the first stopped, under the first one's spec.
UPDATE parted SET x = 10 * x WHERE p < 9;
SELECT zindex_refit_ddl('whole') LIMIT 6 \gexec
UPDATE parted SET x = 10 * x WHERE p < 9;
SELECT reason FROM zindex_health WHERE index = 'whole'::regclass;
SELECT zindex_refit_ddl('whole') \gexec
TABLE changes;
TABLE scales;

-- The swap indexes a partition that came meanwhile, unless that would keep its locks for long.
SELECT statement AS swap FROM zindex_refit_ddl('whole') statement WHERE statement ~ '^SELECT' \gset
CREATE TABLE part4 PARTITION OF parted FOR VALUES IN (4);
CREATE TABLE part5 PARTITION OF parted FOR VALUES IN (5) WITH (fillfactor = 10);
INSERT INTO part5 SELECT 5, 0 FROM generate_series(1, 4000);
CALL remember();
:swap;
TRUNCATE part5;
:swap;
TABLE changes;
TABLE scales;

-- A second run analyses what the first has only built. It takes over nothing from an earlier index
-- of the same name that had other columns, or another condition.
DROP TABLE part23, part4, part5;
DROP INDEX whole;
CREATE INDEX whole ON parted USING zorder (x) WHERE p::varchar IN ('1', '2');
SELECT zindex_refit_ddl('whole') LIMIT 2 \gexec
CREATE VIEW steps AS SELECT string_agg(split_part(s, ' ', 1), ', ') FROM zindex_refit_ddl('whole'::text) s;
TABLE steps;
DROP INDEX whole;
CREATE INDEX whole ON parted USING zorder (x);
TABLE steps;
DROP INDEX whole;
CREATE INDEX whole ON parted USING zorder (p) WHERE p::varchar IN ('1', '2');
TABLE steps;
SELECT zindex_refit_ddl('whole') \gexec
SELECT definition, parent FROM indexes;
DROP TABLE parted;

-- Other kinds of relation.
CREATE TEMP TABLE passing AS SELECT true AS b FROM generate_series(1, 40);
CREATE MATERIALIZED VIEW summary AS SELECT true AS b FROM generate_series(1, 40);
SELECT zindex_refit(zindex('passing', 'b')), zindex_refit(zindex('summary', 'b'));
SELECT zindex_refit_ddl('passing_zorder_idx') \gexec

-- What it refuses.
CREATE TABLE odd (x int, y int, z bigint GENERATED ALWAYS AS (zkey('v2 scale', ROW(x))) STORED);
CREATE INDEX plain ON odd (x);
CREATE INDEX stored ON odd (z);
CREATE INDEX exact ON odd (zencode(ARRAY[x, y]));
CREATE UNIQUE INDEX one ON odd (zkey('v2 scale', ROW(x)));
CREATE INDEX taken ON odd (zkey('v2 scale', ROW(x)));
CREATE INDEX taken_zrefit ON odd (y);
CREATE TABLE lone (x int) PARTITION BY LIST (x);
CREATE TABLE lone1 PARTITION OF lone DEFAULT;
CREATE INDEX only_parent ON ONLY lone (zkey('v2 scale', ROW(x)));
SELECT zindex_refit('odd');
SELECT zindex_refit(1);
SELECT zindex_refit('plain');
SELECT zindex_refit_ddl('one');
SELECT zindex_refit_ddl('taken');
SELECT zindex_refit('only_parent');
SELECT zindex_swap('summary_zorder_idx', 'v2 scale');
\set VERBOSITY sqlstate
SELECT zindex_refit('stored');
SELECT zindex_refit('exact');
SELECT zindex_refit('pg_class_oid_index');
\set VERBOSITY default
DROP TABLE odd, lone;

-- Only the owner may, and whoever asks, the owner's code runs as the owner.
CREATE ROLE regress_owner;
CREATE ROLE regress_reader;
GRANT USAGE ON SCHEMA zr TO PUBLIC;
CREATE FUNCTION zr.only_owner(x int) RETURNS int IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
  IF current_user <> 'regress_owner' AND current_setting('application_name') = 'watched' THEN
    RAISE 'run by %', current_user;
  END IF;
  RETURN x;
END $$;
-- Merely reading a constant of this type's array runs that function.
CREATE DOMAIN checked AS int CHECK (zr.only_owner(VALUE) > 0);
CREATE TABLE owned AS SELECT i AS x, int4range(i, 50) AS r, '{}'::checked[] AS tags FROM generate_series(1, 40) i;
GRANT ALL ON owned TO regress_reader;
ALTER TABLE owned OWNER TO regress_owner;
CREATE INDEX theirs ON owned USING zorder (zr.only_owner(x), (x + zr.only_owner(1)), lower(r))
  WHERE zr.only_owner(x) > 0 AND tags <> '{1}';
CREATE FUNCTION zr.lower(int4range) RETURNS int IMMUTABLE LANGUAGE plpgsql AS $$ BEGIN RAISE 'captured'; END $$;
SET application_name = watched;
SELECT count(*) FROM zindex_refit_ddl('theirs');
SELECT zindex_refit('theirs');
SELECT needs_refit FROM zindex_health WHERE index = 'theirs'::regclass;
SET ROLE regress_reader;
SELECT zindex_refit('theirs');
SELECT zindex_refit_ddl('theirs');
SELECT zindex_swap('theirs', '');
RESET ROLE;
-- The owner need not be able to use the extension's schema.
BEGIN;
REVOKE USAGE ON SCHEMA public FROM PUBLIC;
SELECT zindex_refit('theirs');
ROLLBACK;

DROP SCHEMA zr CASCADE;
DROP TABLESPACE regress_refit;
DROP ROLE regress_owner, regress_reader;
