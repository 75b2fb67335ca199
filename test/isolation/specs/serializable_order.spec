# Write skew through the first rows of an order, and through a count that skips the heap. Each
# transaction changes what the other one read, and one must fail.

setup {
  CREATE TABLE bids (id int, price int, item int, open bool, pad char(60) DEFAULT '');
  INSERT INTO bids SELECT id, id / 50 * 2, id % 50, true FROM generate_series(500, 5499) id;
  CREATE INDEX bids_z ON bids (zkey('v2 scale(0,256) scale(0,64) scale(0,1)', ROW(price, item, open)))
  INCLUDE (pad);
  CREATE TABLE ledger (amount int);
}
setup { VACUUM ANALYZE bids; }
teardown { DROP TABLE bids, ledger; }

session one
setup { SET enable_seqscan = off; SET enable_sort = off; SET jit = off; BEGIN ISOLATION LEVEL SERIALIZABLE; }
step lowest {
  SELECT zscan_of(query) ->> 'Order By' AS order_by, count
  FROM format('SELECT id FROM bids WHERE item < 30 ORDER BY price LIMIT 35') query, run(query);
}
step highest {
  SELECT zscan_of('SELECT max(price) FROM bids') ->> 'Order By' AS order_by;
  SELECT max(price) FROM bids;
}
step count {
  SELECT zscan_of('SELECT count(*) FROM bids WHERE price < 30 AND item < 30', 'ANALYZE') -> 'Heap Fetches' AS fetches;
}
step facet {
  SELECT zscan_of('SELECT open FROM bids WHERE price < 30 AND item < 30', 'ANALYZE') -> 'Heap Fetches' AS fetches;
}
step write_theirs { INSERT INTO ledger VALUES (1); }
step commit_one { COMMIT; }

session two
setup { SET enable_seqscan = off; SET jit = off; BEGIN ISOLATION LEVEL SERIALIZABLE; TABLE ledger; }
step insert_before { INSERT INTO bids VALUES (-1, -5, 25, true); }
step insert_between { INSERT INTO bids VALUES (-1, 21, 25, true); }
step insert_above { INSERT INTO bids VALUES (-1, 9999, 25, true); }
step insert_far { INSERT INTO bids VALUES (-1, 150, 25, true); }
step delete { DELETE FROM bids WHERE price = 20 AND item = 25; }
step move_in { UPDATE bids SET price = 21 WHERE price = 150 AND item = 25; }
step commit_two { COMMIT; }

# The write comes second, and meets a lock: in a slab that was empty, among the rows, or on one.
permutation lowest insert_before write_theirs commit_one commit_two
permutation lowest insert_between write_theirs commit_one commit_two
permutation lowest delete write_theirs commit_one commit_two
permutation lowest move_in write_theirs commit_one commit_two
permutation highest insert_above write_theirs commit_one commit_two
permutation count insert_between write_theirs commit_one commit_two
permutation count delete write_theirs commit_one commit_two
permutation facet delete write_theirs commit_one commit_two
# The write comes first, and the reader finds it.
permutation insert_between lowest write_theirs commit_one commit_two
permutation delete lowest write_theirs commit_one commit_two
permutation insert_between count write_theirs commit_one commit_two
permutation delete count write_theirs commit_one commit_two
# A row far beyond what was read is no conflict: both commit.
permutation lowest insert_far write_theirs commit_one commit_two
permutation count insert_far write_theirs commit_one commit_two
