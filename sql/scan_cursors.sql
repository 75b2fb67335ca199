-- Cursors: WHERE CURRENT OF on an index-only row, pins, and postgres_fdw.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
CREATE TABLE g (x int NOT NULL, y int NOT NULL, n int) PARTITION BY RANGE (x);
CREATE TABLE g_low PARTITION OF g FOR VALUES FROM (0) TO (50) WITH (fillfactor = 40);
CREATE TABLE g_high PARTITION OF g FOR VALUES FROM (50) TO (100) WITH (fillfactor = 40);
INSERT INTO g SELECT x, y, 0 FROM points;
CREATE INDEX ON g (zencode(ARRAY[x, y]));
-- Heap-only updates: half of the index's entries now lead to a redirection.
UPDATE g SET n = 1 WHERE y % 2 = 0;
VACUUM ANALYZE g;
\set query 'SELECT x, y FROM g WHERE x BETWEEN 48 AND 51 AND y BETWEEN 0 AND 3'
SELECT pg_temp.scan_of('DECLARE c CURSOR FOR ' || :'query');

BEGIN;
DECLARE c CURSOR FOR :query;
FETCH c;
UPDATE g SET n = n + 10 WHERE CURRENT OF c RETURNING *;
UPDATE g SET n = n + 10 WHERE CURRENT OF c RETURNING *;
FETCH LAST FROM c;
FETCH RELATIVE -2 FROM c;
WITH gone AS (DELETE FROM g WHERE CURRENT OF c RETURNING *) TABLE gone;
-- Another statement has changed the row since the cursor was declared.
UPDATE g SET n = 5 WHERE x = 48 AND y = 2;
FETCH ABSOLUTE 5 FROM c;
UPDATE g SET n = n + 10 FROM (VALUES (1), (2)) v (k) WHERE CURRENT OF c RETURNING g.*;
ROLLBACK;

-- The cursor's name in a variable.
BEGIN;
DO $$
DECLARE c NO SCROLL CURSOR FOR SELECT x, y FROM g WHERE x BETWEEN 48 AND 51 AND y BETWEEN 0 AND 3;
BEGIN
  FOR r IN c LOOP
    UPDATE g SET n = -(100 * r.x + r.y) WHERE CURRENT OF c;
  END LOOP;
END $$;
SELECT count(*) FROM g WHERE n = -(100 * x + y) AND n < 0;
ROLLBACK;

-- Without a row, the errors are the server's.
DELETE FROM g WHERE CURRENT OF c;
DO $$ DECLARE c refcursor; BEGIN DELETE FROM g WHERE CURRENT OF c; END $$;
DECLARE c CURSOR WITH HOLD FOR :query;
DELETE FROM g WHERE CURRENT OF c;
CLOSE c;

-- Other writes between fetches make the cursor read no page of the table.
VACUUM g;
CREATE TABLE copied (x int, y int);
BEGIN;
SELECT pg_stat_get_xact_blocks_fetched('g_low'::regclass) AS before \gset
DO $$
DECLARE c CURSOR FOR SELECT x, y FROM g WHERE x BETWEEN 10 AND 19 AND y BETWEEN 10 AND 19;
BEGIN
  FOR r IN c LOOP
    INSERT INTO copied VALUES (r.x, r.y);
  END LOOP;
END $$;
SELECT count(*), pg_stat_get_xact_blocks_fetched('g_low'::regclass) - :before < 10 AS few_pages
FROM copied;
COMMIT;

-- A cursor that has run off the front keeps no page pinned, in any partition.
CREATE EXTENSION pg_buffercache;
BEGIN;
DECLARE c CURSOR FOR SELECT n FROM g WHERE x BETWEEN 48 AND 51 AND y BETWEEN 0 AND 3;
MOVE ALL IN c;
MOVE BACKWARD 100 IN c;
SELECT count(*) AS pinned FROM pg_buffercache
WHERE pinning_backends > 0 AND reldatabase = (SELECT oid FROM pg_database WHERE datname = current_database())
  AND relfilenode IN (pg_relation_filenode('g_low'), pg_relation_filenode('g_high'));
FETCH 2 FROM c;
COMMIT;
DROP EXTENSION pg_buffercache;

-- A foreign table on this very server, and a view that counts the remote session's pages.
CREATE EXTENSION postgres_fdw;
SELECT current_setting('port') AS port, split_part(current_setting('unix_socket_directories'), ',', 1) AS socket \gset
CREATE SERVER here FOREIGN DATA WRAPPER postgres_fdw
  OPTIONS (host :'socket', port :'port', dbname :'DBNAME');
CREATE USER MAPPING FOR CURRENT_USER SERVER here;
CREATE FOREIGN TABLE far (x int, y int, n int) SERVER here OPTIONS (table_name 'g_low');
CREATE VIEW pages AS SELECT pg_stat_get_xact_blocks_fetched('g_low'::regclass) AS pages;
CREATE FOREIGN TABLE far_pages (pages bigint) SERVER here OPTIONS (table_name 'pages');
BEGIN;
SELECT count(*), sum(x + y) FROM (SELECT x, y FROM far WHERE x BETWEEN 10 AND 29 AND y BETWEEN 10 AND 29 OFFSET 0) f;
SELECT pages < 10 AS few_pages FROM far_pages;
SELECT count(*), sum(n) FROM (SELECT n FROM far WHERE x BETWEEN 10 AND 29 AND y BETWEEN 10 AND 29 OFFSET 0) f;
SELECT pages < 10 AS few_pages FROM far_pages;
COMMIT;

SELECT postgres_fdw_disconnect_all();
SET client_min_messages = warning;
DROP EXTENSION postgres_fdw CASCADE;
DROP VIEW pages;
DROP TABLE g, copied;
