# Cursors stand still at many points of a scan while the index and the heap change under them.
# Each must return the rows of its snapshot, once.

setup {
  CREATE TABLE points (id int, x int NOT NULL, y int NOT NULL, pad char(200) DEFAULT '');
  -- Three rows a point, so that some keys lie on both sides of a leaf's end.
  INSERT INTO points SELECT id, id / 96, id / 3 % 32 FROM generate_series(0, 3071) id;
  -- The padding leaves room for some thirty entries on a leaf.
  CREATE INDEX points_z ON points (zencode(ARRAY[x, y])) INCLUDE (id, pad);
  ANALYZE points;

  CREATE TABLE queries AS
  SELECT format('SELECT id FROM points WHERE %s%s', box, needs_heap) AS query
  FROM unnest(ARRAY['x < 16 AND y < 16', 'x BETWEEN 3 AND 20 AND y BETWEEN 5 AND 15']) box,
       unnest(ARRAY['', ' AND tableoid > 0']) needs_heap;
  CREATE TABLE fetched (cursor text, query text, ids int[]);

  CREATE PROCEDURE fetch_rows(cursor text, query text, count text) LANGUAGE plpgsql AS $$
  DECLARE
    id int;
    ids int[];
  BEGIN
    FOR id IN EXECUTE format('FETCH %s FROM %I', count, cursor) LOOP
      ids := ids || id;
    END LOOP;
    INSERT INTO fetched VALUES (cursor, query, ids);
  END $$;
}
setup { VACUUM points; }
teardown { DROP TABLE points, queries, fetched; DROP PROCEDURE fetch_rows; }

session reader
setup { SET enable_seqscan = off; SET jit = off; }
step pause {
  BEGIN ISOLATION LEVEL REPEATABLE READ;
  DO $$
  DECLARE
    c record;
  BEGIN
    FOR c IN SELECT 'c' || row_number() OVER () AS name, query, rows
             FROM queries, generate_series(1, 230, 23) rows LOOP
      EXECUTE format('DECLARE %I NO SCROLL CURSOR FOR %s', c.name, c.query);
      CALL fetch_rows(c.name, c.query, c.rows::text);
    END LOOP;
  END $$;
}
step finish {
  DO $$
  DECLARE
    c record;
  BEGIN
    FOR c IN SELECT DISTINCT cursor, query FROM fetched LOOP
      CALL fetch_rows(c.cursor, c.query, 'ALL');
    END LOOP;
  END $$;
  SELECT scan, count(*) AS cursors, count(*) FILTER (WHERE ids <> truth) AS wrong
  FROM (SELECT query, array_agg(id ORDER BY id) AS ids
        FROM fetched, unnest(ids) id GROUP BY cursor, query) c
  JOIN (SELECT query, scan_of(query) AS scan, true_ids(query) AS truth FROM queries) q USING (query)
  GROUP BY 1 ORDER BY 1;
}
teardown { COMMIT; }

session writer
step split { INSERT INTO points SELECT -n, x, y FROM points, generate_series(1, 2) n WHERE y < 16; }
step move { UPDATE points SET x = 31 - x WHERE y < 16; }
# Every other run of 32 keys, which is several leaves.
step delete_leaves { DELETE FROM points WHERE zencode(ARRAY[x, y]) / 32 % 2 = 1; }
step delete_some { DELETE FROM points WHERE id % 5 = 0; }
step vacuum { VACUUM (INDEX_CLEANUP ON) points; }
# A deleted page can be reused once a later transaction has ended.
step age { DO 'BEGIN PERFORM pg_current_xact_id(); END'; }
step pages { SELECT deleted_pages('points_z') > 0 AS has_deleted_pages; }

permutation pause split finish
permutation pause move vacuum finish
# The leaves ahead are deleted, and splits then look for pages to reuse.
permutation delete_leaves pause vacuum pages age vacuum split pages finish
# Pages that were deleted before the snapshot come back as new leaves ahead of the cursors.
permutation delete_leaves vacuum age vacuum pages pause split pages finish
# Heap pages become all-visible after the scan has seen entries of their dead rows.
permutation delete_some pause vacuum finish
# The TIDs of those rows go to new ones.
permutation delete_some pause vacuum split finish
