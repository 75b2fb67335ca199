-- What the isolation specs and the TAP tests share. Needs the extension on the search_path.
CREATE EXTENSION amcheck;
CREATE EXTENSION pageinspect;
\ir plans.sql

-- Runs a statement, and counts the rows that it returns or changes.
CREATE FUNCTION run(query text, OUT scan text, OUT count bigint) LANGUAGE plpgsql AS $$
BEGIN
  scan := scan_of(query);
  EXECUTE query;
  GET DIAGNOSTICS count = ROW_COUNT;
END $$;

-- The sorted result of a query for ids, by a sequential scan.
CREATE FUNCTION true_ids(query text) RETURNS int[] LANGUAGE plpgsql
SET zrefine.enable_scan = off SET enable_seqscan = on SET enable_indexscan = off
SET enable_bitmapscan = off AS $$
DECLARE
  ids int[];
BEGIN
  ASSERT scan_of(query) = 'sequential';
  EXECUTE format('SELECT ARRAY(%s ORDER BY 1)', query) INTO ids;
  RETURN ids;
END $$;

-- Every point of 0..99 by 0..99, under an exact index on (x, y) and a lossy one on (u, v).
CREATE PROCEDURE make_grid() LANGUAGE plpgsql AS $$
BEGIN
  CREATE TABLE grid (
    id int, x int NOT NULL, y int NOT NULL, marks int DEFAULT 0,
    z bigint GENERATED ALWAYS AS (zencode(ARRAY[x, y])) STORED,
    u float8 GENERATED ALWAYS AS (x) STORED,
    v numeric GENERATED ALWAYS AS (y) STORED
  ) WITH (fillfactor = 90);
  INSERT INTO grid SELECT 100 * x + y, x, y FROM generate_series(0, 99) x, generate_series(0, 99) y;
  CREATE INDEX grid_exact ON grid (z);
  CREATE INDEX grid_lossy ON grid (zorder(zscale(u, '{0,99}'), zscale(v, '{0,99}')));
  ANALYZE grid;
END $$;

CREATE FUNCTION deleted_pages(index regclass) RETURNS bigint
RETURN (SELECT count(*)
        FROM generate_series(1, pg_relation_size(index) / current_setting('block_size')::int - 1) n,
             bt_page_stats(index::text, n)
        WHERE type IN ('d', 'D'));
