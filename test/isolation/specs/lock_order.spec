# Two statements on overlapping boxes meet their common rows in one order, and so do not deadlock.
#
# A third session holds a row in the middle of the small box, so that both stop there with some of
# its rows locked. The large box is read in long batches, and the small one in a single short one.

setup {
  CREATE TABLE cells (x int NOT NULL, y int NOT NULL, marks int DEFAULT 0) WITH (fillfactor = 40);
  -- The heap runs against the curve.
  INSERT INTO cells SELECT x, y FROM generate_series(0, 63) x, generate_series(0, 63) y
  ORDER BY zencode(ARRAY[x, y]) DESC;
  CREATE INDEX ON cells (zencode(ARRAY[x, y]));
  ANALYZE cells;
}
teardown { DROP TABLE cells; }

session holder
setup { BEGIN; }
step hold { SELECT x, y FROM cells WHERE x = 56 AND y = 56 FOR UPDATE; }
step let_go { COMMIT; }

session small
setup { SET enable_seqscan = off; }
step update_small { SELECT * FROM run('UPDATE cells SET marks = marks + 1 WHERE x >= 48 AND y >= 48'); }
step lock_small { SELECT * FROM run('SELECT FROM cells WHERE x >= 48 AND y >= 48 FOR UPDATE'); }

session large
setup { SET enable_seqscan = off; }
step update_large { SELECT * FROM run('UPDATE cells SET marks = marks + 1 WHERE x >= 0 AND y >= 0'); }
step lock_large { SELECT * FROM run('SELECT FROM cells WHERE x >= 0 AND y >= 0 FOR UPDATE'); }
step delete_large { SELECT * FROM run('DELETE FROM cells WHERE x >= 0 AND y >= 0'); }

permutation hold update_small update_large(update_small) let_go
permutation hold lock_small lock_large(lock_small) let_go
permutation hold update_small delete_large(update_small) let_go
