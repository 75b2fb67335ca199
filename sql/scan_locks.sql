-- ZScan meets and locks rows as an index scan does, and cursors keep its index-only reads.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
CREATE TABLE g (id int, x int NOT NULL, y int NOT NULL, f float8, pad char(50) DEFAULT '')
  WITH (fillfactor = 90);
INSERT INTO g SELECT id, x, y, x FROM points;
CREATE INDEX g_exact ON g (zencode(ARRAY[x, y]));
CREATE INDEX g_lossy ON g (zorder(zscale(f, '{0,99}'), zscale(id, '{0,9999}')));
VACUUM ANALYZE g;
-- A fifth of the pages are not all-visible, so an index-only read mixes both kinds of row.
UPDATE g SET pad = 'a' WHERE (ctid::text::point)[0]::int % 5 = 0 AND (ctid::text::point)[1] = 1;
SET enable_seqscan = off;
\set big 'x < 64 AND y < 64'

-- Tells how many rows a statement met, and whether their keys ascended.
CREATE TABLE met (n serial, key bigint);
CREATE FUNCTION meet(x int, y int) RETURNS bool VOLATILE
BEGIN ATOMIC INSERT INTO met (key) VALUES (zencode(ARRAY[x, y])) RETURNING true; END;
CREATE FUNCTION order_of(statement text, OUT index_only bool, OUT rows int, OUT ascending bool)
LANGUAGE plpgsql AS $$
BEGIN
  index_only := pg_temp.zscan_of(statement, 'ANALYZE') -> 'Index Only';
  SELECT count(*), bool_and(key > previous) INTO rows, ascending
  FROM (SELECT key, lag(key) OVER (ORDER BY n) AS previous FROM met) m;
  RAISE SQLSTATE 'ZZ000';
EXCEPTION WHEN SQLSTATE 'ZZ000' THEN
END $$;
CREATE TABLE other (x int, y int, PRIMARY KEY (x, y));
INSERT INTO other SELECT x, y FROM points;
ANALYZE other;
SELECT statement, o.* FROM unnest(ARRAY[
  'SELECT id FROM g WHERE %s',
  'SELECT x FROM g WHERE %s',
  'UPDATE g SET pad = ''b'' WHERE %s',
  'DELETE FROM g WHERE %s',
  'SELECT id FROM g WHERE %s FOR UPDATE',
  'SELECT FROM (SELECT id FROM g WHERE %s OFFSET 0) s FOR SHARE',
  'WITH d AS (DELETE FROM g WHERE %s RETURNING id) SELECT count(*) FROM d',
  'INSERT INTO other SELECT x, y FROM g WHERE %s ON CONFLICT (x, y) DO UPDATE SET y = other.y',
  'MERGE INTO other o USING (SELECT x, y FROM g WHERE %s OFFSET 0) s ON (o.x, o.y) = (s.x, s.y) WHEN MATCHED THEN DELETE'
]) statement, order_of(format(statement, :'big' || ' AND meet(x, y)')) o;

-- However the boxes are written, and on each pass of a join.
SELECT statement, o.* FROM unnest(ARRAY[
  'UPDATE g SET pad = ''b'' WHERE (x BETWEEN 32 AND 63 AND y < 64 OR x < 40 AND y < 50) AND %s',
  'UPDATE g SET pad = ''b'' WHERE x = ANY (ARRAY(SELECT generate_series(90, 0, -2))) AND y < 64 AND %s',
  'DELETE FROM g USING (VALUES (64, 64) OFFSET 0) v (a, b) WHERE x < a AND y < b AND %s',
  'SELECT FROM (VALUES (0, 31), (32, 63)) v (lo, hi),
     LATERAL (SELECT FROM g WHERE x BETWEEN lo AND hi AND y BETWEEN lo AND hi AND %s FOR UPDATE) s'
]) statement, order_of(format(statement, 'meet(x, y)')) o;

-- Listed prefixes come in the index's direction.
CREATE TABLE tenants AS SELECT id % 3 AS tenant, x, y FROM points;
CREATE INDEX ON tenants (tenant DESC, zencode(ARRAY[x, y]));
ANALYZE tenants;
\set query 'SELECT tenant FROM tenants WHERE tenant IN (1, 0, 2) AND x = 0 AND y < 3 FOR UPDATE'
SELECT pg_temp.zscan_of(:'query') IS NOT NULL AS zscan;
:query;

-- The predicate locks of a statement, by relation and kind.
CREATE VIEW locks AS
SELECT string_agg(concat_ws(' ', name, locktype, count), ', ' ORDER BY name, locktype) AS locks
FROM (SELECT relation::regclass::text AS name, locktype, count(*) FROM pg_locks
      WHERE mode = 'SIReadLock' AND pid = pg_backend_pid() GROUP BY 1, 2) l;
CREATE PROCEDURE show_locks(query text) LANGUAGE plpgsql AS $$
DECLARE scan jsonb := pg_temp.zscan_of(query, 'ANALYZE');
BEGIN
  RAISE NOTICE '%: %', CASE WHEN scan IS NULL THEN 'index scan' ELSE 'ZScan' END, (TABLE locks);
END $$;
VACUUM g;
SET enable_bitmapscan = off;
SET default_transaction_isolation = serializable;
CALL show_locks('SELECT EXISTS (SELECT FROM g WHERE x < 64 AND y < 64)');
CALL show_locks('SELECT EXISTS (SELECT FROM g WHERE f < 64 AND id < 6400)');
CALL show_locks('SELECT x FROM g WHERE x < 64 AND y < 64 LIMIT 5');
-- The same rows through both kinds of scan, on one leaf and then on two.
\set keys 'zencode(ARRAY[x, y]) >= zencode(ARRAY[0, 0]) ORDER BY zencode(ARRAY[x, y])'
CALL show_locks('SELECT pad FROM g WHERE ' || :'big' || ' LIMIT 5');
CALL show_locks('SELECT pad FROM g WHERE ' || :'keys' || ' LIMIT 5');
CALL show_locks('SELECT pad FROM g WHERE ' || :'big' || ' LIMIT 400');
CALL show_locks('SELECT pad FROM g WHERE ' || :'keys' || ' LIMIT 400');
BEGIN;
DECLARE c NO SCROLL CURSOR FOR SELECT pad FROM g WHERE :big;
MOVE 3 IN c;
TABLE locks;
COMMIT;
SELECT * FROM pg_temp.verdict('SELECT x, y FROM g WHERE ' || :'big');
SELECT * FROM pg_temp.verdict('SELECT id FROM g WHERE f < 64 AND id < 6400');
RESET default_transaction_isolation;
-- Rows that follow one another on a page are locked one at a time too.
CLUSTER g USING g_exact;
BEGIN ISOLATION LEVEL SERIALIZABLE;
CALL show_locks('SELECT pad FROM g WHERE ' || :'big' || ' LIMIT 1');
COMMIT;

-- No kind of cursor reads the heap, in either direction. postgres_fdw declares a plain one.
VACUUM g;
CREATE FUNCTION heap_pages_for(kind text, moves text[]) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
  before bigint;
  move text;
BEGIN
  EXECUTE format('DECLARE c %s FOR SELECT x, y FROM g WHERE x < 64 AND y < 64', kind);
  before := pg_stat_get_xact_blocks_fetched('g'::regclass);
  FOREACH move IN ARRAY moves LOOP
    EXECUTE format('MOVE %s IN c', move);
  END LOOP;
  EXECUTE 'CLOSE c';
  RETURN pg_stat_get_xact_blocks_fetched('g'::regclass) - before;
END $$;
-- Each pass reads the one page of the visibility map.
SELECT kind, heap_pages_for(kind, '{ALL}') AS forward,
       heap_pages_for(kind, '{3000, BACKWARD 2000, ALL}') AS both_ways
FROM unnest('{CURSOR, SCROLL CURSOR, CURSOR WITH HOLD}'::text[]) kind;

-- A cursor keeps its order when pages cease to be all-visible, and its box when a setting changes.
CREATE FUNCTION fetched(move text) RETURNS int[] LANGUAGE plpgsql AS $$
DECLARE
  value int;
  result int[];
BEGIN
  FOR value IN EXECUTE format('FETCH %s FROM c', move) LOOP
    result := result || value;
  END LOOP;
  RETURN result;
END $$;
BEGIN;
SET LOCAL test.low = 0;
DECLARE c CURSOR FOR
  SELECT 100 * x + y FROM g WHERE x >= current_setting('test.low')::int AND y >= 0 AND :big;
SELECT fetched('ALL') AS first_pass \gset
DELETE FROM g WHERE id % 500 = 0;
SET LOCAL test.low = 10;
SELECT fetched('BACKWARD 5000') = ARRAY(SELECT v FROM unnest(:'first_pass'::int[])
                                        WITH ORDINALITY u (v, n) ORDER BY n DESC) AS reversed;
SET LOCAL test.low = 0;
MOVE ALL IN c;
MOVE ABSOLUTE 0 IN c;
SELECT cardinality(pass), pass = :'first_pass' AS same FROM fetched('ALL') pass;
ROLLBACK;

-- Only a cursor that has moved backward keeps its rows.
SET work_mem = 64;
SET temp_file_limit = 0;
SELECT heap_pages_for('CURSOR', '{ALL}') IS NOT NULL AS needs_no_file;

DROP VIEW locks;
DROP ROUTINE meet, order_of, show_locks, heap_pages_for, fetched;
DROP TABLE g, met, other, tenants;
