# An entry is flagged only if its row is dead to everyone at that moment.

setup {
  CREATE TABLE logged (id int, x int NOT NULL, y int NOT NULL) WITH (vacuum_truncate = off);
  CREATE UNLOGGED TABLE unlogged (LIKE logged) WITH (vacuum_truncate = off);
  CREATE INDEX logged_z ON logged (zencode(ARRAY[x, y]));
  CREATE INDEX unlogged_z ON unlogged (zencode(ARRAY[x, y]));
  -- The rows to be deleted fill the first heap page, which no cursor has pinned when it pauses.
  INSERT INTO logged SELECT id, id / 185, 0 FROM generate_series(0, 194) id;
  INSERT INTO unlogged TABLE logged;
  CREATE VIEW both_tables AS TABLE logged UNION ALL TABLE unlogged;
  CREATE VIEW flags AS
  SELECT index, sum(coalesce(cardinality(tids), 1)) FILTER (WHERE dead) AS flagged
  FROM unnest(ARRAY['logged_z', 'unlogged_z']) index, bt_page_items(index, 1) GROUP BY 1 ORDER BY 1;
}
teardown { DROP VIEW both_tables, flags; DROP TABLE logged, unlogged; }

session scanner
setup { SET enable_seqscan = off; }
step scan { SELECT * FROM run('SELECT id FROM both_tables WHERE x BETWEEN 0 AND 1 AND y = 0'); }
# Each cursor has passed the dead rows, and has yet to flag their entries.
step pause {
  BEGIN;
  DECLARE l NO SCROLL CURSOR FOR SELECT id FROM logged WHERE x BETWEEN 0 AND 1 AND y = 0;
  DECLARE u NO SCROLL CURSOR FOR SELECT id FROM unlogged WHERE x BETWEEN 0 AND 1 AND y = 0;
  FETCH l;
  FETCH u;
}
step close { COMMIT; }

session old
setup { SET enable_seqscan = off; }
step snapshot { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS started; }
step old_scan { SELECT * FROM run('SELECT id FROM both_tables WHERE x BETWEEN 0 AND 1 AND y = 0'); }
step old_end { COMMIT; }

session writer
step delete { DELETE FROM logged WHERE x = 0; DELETE FROM unlogged WHERE x = 0; }
# A session looks again at what is dead only once a later transaction has ended.
step age { DO 'BEGIN PERFORM pg_current_xact_id(); END'; }
step touch_leaf { INSERT INTO logged VALUES (-1, 9, 9); INSERT INTO unlogged VALUES (-1, 9, 9); }
step vacuum { VACUUM (INDEX_CLEANUP ON) logged, unlogged; }
# The new rows have the keys of the dead ones, and their TIDs too.
step reuse {
  WITH l AS (INSERT INTO logged SELECT -2, 0, 0 FROM generate_series(1, 100) RETURNING ctid),
       u AS (INSERT INTO unlogged SELECT -2, 0, 0 FROM generate_series(1, 100) RETURNING ctid)
  SELECT count(*) AS reused FROM (TABLE l UNION ALL TABLE u) r WHERE ctid < '(1,0)';
}
step flags { TABLE flags; }

# An older snapshot still sees the rows.
permutation snapshot delete scan flags old_scan old_end age scan flags
# The leaf changes before the flags are set.
permutation delete pause touch_leaf close flags
permutation delete pause vacuum reuse close flags scan
