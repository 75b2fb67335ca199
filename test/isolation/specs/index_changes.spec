# Indexes come and go under prepared plans, open cursors and writers.

setup { CALL make_grid(); DROP INDEX grid_exact; }
teardown { DROP TABLE grid; }

session reader
setup {
  SET plan_cache_mode = force_generic_plan;
  PREPARE exact(int) AS SELECT id FROM grid WHERE x BETWEEN 10 AND $1 AND y BETWEEN 20 AND 29;
  PREPARE lossy(int) AS SELECT id FROM grid WHERE u BETWEEN 10 AND $1 AND v BETWEEN 20 AND 29;
}
step exact { SELECT * FROM run('EXECUTE exact(19)'); }
step lossy { SELECT * FROM run('EXECUTE lossy(19)'); }
step open {
  BEGIN;
  DECLARE c NO SCROLL CURSOR FOR SELECT FROM grid WHERE u BETWEEN 10 AND 19 AND v BETWEEN 20 AND 29;
  MOVE 3 IN c;
}
step drain {
  DO $$
  DECLARE
    c refcursor := 'c';
    rest bigint;
  BEGIN
    MOVE FORWARD ALL IN c;
    GET DIAGNOSTICS rest = ROW_COUNT;
    ASSERT rest = 97;
  END $$;
}
step close { COMMIT; }
teardown { DEALLOCATE ALL; }

session writer
# Two rows more in the box.
step write {
  BEGIN;
  INSERT INTO grid VALUES (-1, 15, 25);
  UPDATE grid SET x = 15, y = 25 WHERE id = 0;
}
step commit { COMMIT; }

session owner
step create { CREATE INDEX CONCURRENTLY grid_new ON grid (zencode(ARRAY[x, y])); }
step reindex { REINDEX INDEX CONCURRENTLY grid_lossy; }
step drop { DROP INDEX grid_lossy; }
step drop_concurrently { DROP INDEX CONCURRENTLY grid_lossy; }
step other_knots { SELECT zindex('grid', 'v', 'u', 'id') IS NOT NULL AS made; }
step check {
  SELECT count(bt_index_parent_check(indexrelid, true)) AS checked
  FROM pg_index WHERE indrelid = 'grid'::regclass;
}

# An index is not used until it is complete, and then at once.
permutation write create exact commit check exact
permutation write reindex lossy commit check lossy
permutation lossy open reindex drain close check lossy
permutation lossy drop lossy other_knots lossy
permutation lossy open drop drain close lossy
permutation lossy open drop_concurrently write commit drain close lossy
