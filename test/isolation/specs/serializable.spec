# Write skew: each transaction reads a box, and changes what the other one read. One must fail.

setup {
  CALL make_grid();
  DELETE FROM grid WHERE x >= 64 AND y < 32;
  CREATE TABLE nothing (x int NOT NULL, y int NOT NULL);
  CREATE INDEX ON nothing (zencode(ARRAY[x, y]));
}
setup { VACUUM grid; }
teardown { DROP TABLE grid, nothing; }

session one
setup { SET enable_seqscan = off; BEGIN ISOLATION LEVEL SERIALIZABLE; }
step read_rows { SELECT * FROM run('SELECT id FROM grid WHERE x BETWEEN 10 AND 19 AND y = 25'); }
step read_lossy { SELECT * FROM run('SELECT id FROM grid WHERE u BETWEEN 10 AND 19 AND v = 25'); }
step read_keys { SELECT * FROM run('SELECT x FROM grid WHERE x BETWEEN 10 AND 19 AND y = 25'); }
step read_gap { SELECT * FROM run('SELECT id FROM grid WHERE x BETWEEN 70 AND 79 AND y = 25'); }
step read_long { SELECT * FROM run('SELECT id FROM grid WHERE x = 15 AND y <= 25'); }
step read_either { SELECT * FROM run('SELECT id FROM grid WHERE x = 2 AND y = 2 OR x IN (70, 75) AND y = 25'); }
step read_nothing { SELECT * FROM run('SELECT ctid FROM nothing WHERE x = 1 AND y = 1'); }
step first_key {
  DECLARE keys NO SCROLL CURSOR FOR SELECT x FROM grid WHERE x BETWEEN 14 AND 15 AND y = 25;
  FETCH keys;
}
step next_key { FETCH keys; }
step write_theirs { INSERT INTO grid VALUES (-1, 90, 90); }
step commit_one { COMMIT; }

session two
setup {
  SET enable_seqscan = off;
  BEGIN ISOLATION LEVEL SERIALIZABLE;
  SELECT * FROM run('SELECT id FROM grid WHERE x = 90 AND y = 90');
}
step insert { INSERT INTO grid VALUES (-2, 15, 25); }
step delete { DELETE FROM grid WHERE x = 15 AND y = 25; }
step fill_gap { INSERT INTO grid VALUES (-2, 75, 25); }
step fill_nothing { INSERT INTO nothing VALUES (1, 1); }
step insert_far { INSERT INTO grid VALUES (-2, 40, 80); }
step commit_two { COMMIT; }

# Not serializable, so its rows split the leaves without a conflict of their own.
session other
step split { INSERT INTO grid SELECT -3, 9, 24 + i % 2 FROM generate_series(1, 5000) i; }

# An insert meets the lock on a leaf: the only one, the last of several, or one without a match.
permutation read_rows insert write_theirs commit_one commit_two
permutation read_lossy insert write_theirs commit_one commit_two
permutation read_keys insert write_theirs commit_one commit_two
permutation read_long insert write_theirs commit_one commit_two
permutation read_gap fill_gap write_theirs commit_one commit_two
permutation read_either fill_gap write_theirs commit_one commit_two
permutation read_rows split insert write_theirs commit_one commit_two
# An index without a leaf is locked whole.
permutation read_nothing fill_nothing write_theirs commit_one commit_two
# A delete meets the lock on the row, or on its page where the heap was skipped.
permutation read_rows delete write_theirs commit_one commit_two
permutation read_keys delete write_theirs commit_one commit_two
# The delete comes after the leaf is read, and before its row is returned.
permutation first_key delete next_key write_theirs commit_one commit_two
# The write comes first, and the reader finds it.
permutation insert read_rows write_theirs commit_one commit_two
permutation insert read_keys write_theirs commit_one commit_two
permutation delete read_keys write_theirs commit_one commit_two
# Boxes far apart do not conflict: both commit.
permutation read_rows insert_far write_theirs commit_one commit_two
