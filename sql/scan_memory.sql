-- The scan of a partition has next to no memory before its first row, or after its last.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
CREATE TABLE parts (id int, x int NOT NULL, y int NOT NULL, part int) PARTITION BY LIST (part);
DO $$ BEGIN
  FOR i IN 0 .. 49 LOOP
    EXECUTE format('CREATE TABLE parts_%s PARTITION OF parts FOR VALUES IN (%1$s)', i);
  END LOOP;
END $$;
INSERT INTO parts SELECT id, x, y, id % 50 FROM points;
CREATE INDEX ON parts (zencode(ARRAY[x, y])) INCLUDE (id);
VACUUM ANALYZE parts;
SET enable_seqscan = off;
SET enable_bitmapscan = off;

-- For each partition, the kilobytes of an open cursor before its first row and after its last.
-- The query's own context doubles as it grows, so its unused part says nothing of ours.
CREATE FUNCTION memory() RETURNS numeric VOLATILE
RETURN (SELECT sum(CASE name WHEN 'ExecutorState' THEN used_bytes ELSE total_bytes END) / 1024 / 50
        FROM pg_backend_memory_contexts
        WHERE name IN ('ExecutorState', 'ExprContext', 'ZScan'));
CREATE FUNCTION kilobytes(query text, OUT zscan bool, OUT unstarted int, OUT finished int)
LANGUAGE plpgsql AS $$
DECLARE
  c refcursor;
  before numeric := memory();
BEGIN
  OPEN c NO SCROLL FOR EXECUTE query;
  unstarted := memory() - before;
  MOVE FORWARD ALL IN c;
  finished := memory() - before;
  CLOSE c;
  zscan := pg_temp.zscan_of(query) IS NOT NULL;
END $$;

-- Beyond what a sequential scan of the same takes. A scan that is run again keeps a little more.
CREATE TEMP TABLE queries (name, allowed, query) AS VALUES
  ('heap', 6, 'SELECT part FROM parts WHERE x < 90 AND y < 90'),
  ('index only', 6, 'SELECT id FROM parts WHERE x < 90 AND y < 90'),
  ('run again', 26, 'SELECT (SELECT sum(id) FROM parts WHERE x < i AND y < i) FROM generate_series(90, 92) i');
SET zrefine.enable_scan = off;
SET enable_seqscan = on;
CREATE TEMP TABLE sequential AS SELECT name, k.* FROM queries, kilobytes(query) k;
RESET zrefine.enable_scan;
SET enable_seqscan = off;
SELECT name, z.zscan AND NOT s.zscan AS compared, z.unstarted - s.unstarted <= 6 AS small_before,
       z.finished - s.finished <= allowed AS small_after
FROM queries JOIN sequential s USING (name), kilobytes(query) z ORDER BY name;

DROP FUNCTION kilobytes, memory;
DROP TABLE parts;
