# A statement that waits for a row checks the row's new version against its box.
#
# The box holds 100 rows. The writer moves one out, deletes one, moves one within the box, changes
# another column of one, and moves a fifth in, which the waiter's snapshot does not see. 98 remain.

setup { CALL make_grid(); }
teardown { DROP TABLE grid; }

session writer
setup { BEGIN; }
step write {
  UPDATE grid SET x = 20 WHERE id = 1020;
  DELETE FROM grid WHERE id = 1222;
  UPDATE grid SET x = 19, y = 29 WHERE id = 1424;
  UPDATE grid SET marks = 1 WHERE id = 1626;
  UPDATE grid SET x = 15, y = 25 WHERE id = 0;
}
step commit { COMMIT; }
step rollback { ROLLBACK; }

session waiter
setup { SET enable_seqscan = off; BEGIN; }
step repeatable { SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; }
step update_exact {
  SELECT * FROM run('UPDATE grid SET marks = 2 WHERE x BETWEEN 10 AND 19 AND y BETWEEN 20 AND 29');
}
step update_lossy {
  SELECT * FROM run('UPDATE grid SET marks = 2 WHERE u BETWEEN 10 AND 19 AND v BETWEEN 20 AND 29');
}
step delete_within {
  SELECT * FROM run($$DELETE FROM grid WHERE zwithin(z, ARRAY[10, 20], ARRAY[19, 29])$$);
}
step update_filtered {
  SELECT * FROM run('UPDATE grid SET marks = 2
                     WHERE x BETWEEN 10 AND 19 AND y BETWEEN 20 AND 29 AND marks = 0');
}
step update_joined {
  SELECT * FROM run('UPDATE grid SET marks = 2 FROM (VALUES (10, 14), (15, 19)) b (lo, hi)
                     WHERE x BETWEEN lo AND hi AND y BETWEEN 20 AND 29');
}
step update_ranges {
  SELECT * FROM run($$UPDATE grid SET marks = 2 FROM zrefine(ARRAY[10, 20], ARRAY[19, 29])
                      WHERE z BETWEEN zlo AND zhi$$);
}
step lock {
  SELECT * FROM run('SELECT x FROM grid WHERE x BETWEEN 10 AND 19 AND y BETWEEN 20 AND 29
                     FOR UPDATE');
}
step skip_locked {
  SELECT * FROM run('SELECT x FROM grid WHERE x BETWEEN 10 AND 19 AND y BETWEEN 20 AND 29
                     FOR UPDATE SKIP LOCKED');
}
teardown { ROLLBACK; }

permutation write update_exact commit
permutation write update_lossy commit
permutation write delete_within commit
permutation write lock commit
# 97: in any join, PostgreSQL checks a row again only against the outer row that it had matched.
permutation write update_joined commit
permutation write update_ranges commit
# 97: the filter is checked again too.
permutation write update_filtered commit
# 100.
permutation write update_exact rollback
# 96, without waiting.
permutation write skip_locked commit
permutation repeatable write update_exact commit
