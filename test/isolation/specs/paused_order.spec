# Ordered cursors stand still within chunks, between rounds and in a stream of ties, while the index
# and the heap change under them. Each must return the rows of its snapshot, once and in order.

setup {
  CREATE TABLE points (id int, x int, y int, few int, pad char(200) DEFAULT '');
  INSERT INTO points SELECT id, nullif(id / 48, 5), id / 3 % 16, id % 2 FROM generate_series(0, 1535) id;
  -- The padding leaves room for some thirty entries on a leaf.
  CREATE INDEX points_z ON points (zkey('v2 scale(0,31) scale(0,15) scale(0,1)', ROW(x, y, few)))
  INCLUDE (pad);
  ANALYZE points;

  CREATE TABLE queries AS
  SELECT keys, format('SELECT id, ROW(%s)::text AS place FROM points WHERE y > 1 ORDER BY %s',
                      replace(keys, ' DESC', ''), keys) AS query
  FROM unnest(ARRAY['x DESC', 'y, id DESC', 'few', 'few DESC, x']) keys;
  CREATE TABLE fetched (cursor text, query text, ids int[], places text[]);

  CREATE FUNCTION rows_of(statement text, OUT ids int[], OUT places text[]) LANGUAGE plpgsql AS $$
  DECLARE
    one record;
  BEGIN
    FOR one IN EXECUTE statement LOOP
      ids := ids || one.id;
      places := places || one.place;
    END LOOP;
  END $$;
}
setup { VACUUM points; }
teardown { DROP TABLE points, queries, fetched; DROP FUNCTION rows_of; }

session reader
setup { SET enable_sort = off; SET jit = off; SET work_mem = 64; }
step pause {
  BEGIN ISOLATION LEVEL REPEATABLE READ;
  DO $$
  DECLARE
    c record;
  BEGIN
    FOR c IN SELECT 'c' || row_number() OVER () AS name, query, rows
             FROM queries, unnest(ARRAY[1, 16, 60, 200, 450]) rows LOOP
      ASSERT zscan_of('DECLARE c CURSOR FOR ' || c.query) ? 'Order By';
      EXECUTE format('DECLARE %I NO SCROLL CURSOR FOR %s', c.name, c.query);
      INSERT INTO fetched
      SELECT c.name, c.query, * FROM rows_of(format('FETCH %s FROM %I', c.rows, c.name));
    END LOOP;
  END $$;
}
# Rows that tie may come in any order, so the ids are compared as sets.
step finish {
  SET LOCAL enable_sort = on;
  SET LOCAL zrefine.enable_scan = off;
  SET LOCAL work_mem = 4096;
  SELECT keys, count(*) AS cursors,
         count(*) FILTER (WHERE first.places || rest.places IS DISTINCT FROM truth.places) AS misplaced,
         count(*) FILTER (WHERE ARRAY(SELECT unnest(first.ids || rest.ids) ORDER BY 1)
                                <> ARRAY(SELECT unnest(truth.ids) ORDER BY 1)) AS wrong
  FROM fetched first JOIN queries USING (query), rows_of(format('FETCH ALL FROM %I', cursor)) rest,
       rows_of(query) truth
  GROUP BY 1 ORDER BY keys COLLATE "C";
}
teardown { COMMIT; }

session writer
step split { INSERT INTO points SELECT -n, x, y, few FROM points, generate_series(1, 2) n WHERE y < 12; }
step move { UPDATE points SET x = 31 - x, y = 15 - y, few = 1 - few WHERE id % 3 = 0; }
step delete_leaves {
  DELETE FROM points WHERE id IN (
    SELECT id FROM (SELECT id, rank() OVER (ORDER BY zkey('v2 scale(0,31) scale(0,15) scale(0,1)', ROW(x, y, few)))
                    FROM points) ranked
    WHERE rank / 100 % 3 = 1);
}
step delete_some { DELETE FROM points WHERE id % 5 = 0; }
step vacuum { VACUUM (INDEX_CLEANUP ON) points; }
# A deleted page can be reused once a later transaction has ended.
step age { DO 'BEGIN PERFORM pg_current_xact_id(); END'; }
step pages { SELECT deleted_pages('points_z') > 0 AS has_deleted_pages; }
# The scans may have flagged entries of dead rows, but none of the rows that took their TIDs.
session checker
setup { SET enable_seqscan = off; }
step check {
  SELECT scan_of(query), ARRAY(SELECT id FROM points WHERE y >= 0 ORDER BY 1) = true_ids(query) AS same
  FROM format('SELECT id FROM points WHERE y >= 0') query;
}

permutation pause split finish
permutation pause move vacuum finish
# The leaves ahead are deleted, and splits then look for pages to reuse.
permutation delete_leaves pause vacuum pages age vacuum split finish check
# The TIDs that wait for their turn go to new rows.
permutation delete_some pause vacuum split finish check
