# Ordered scans that lock their rows behave as those of a B-tree do.

setup {
  CREATE TABLE jobs (id int, priority int, due int, worker int) WITH (fillfactor = 40);
  INSERT INTO jobs SELECT id, id % 2, id, hashint4(id) & 63 FROM generate_series(1, 4000) id
  ORDER BY hashint4(-id);
  CREATE INDEX ON jobs (zkey('v2 scale(0,1) scale(0,4000) scale(0,63)', ROW(priority, due, worker)));
  ANALYZE jobs;

  CREATE FUNCTION ids(query text, OUT order_by text, OUT count int, OUT first int[])
  LANGUAGE plpgsql SET enable_sort = off SET jit = off AS $$
  BEGIN
    order_by := zscan_of(query) ->> 'Order By';
    EXECUTE format('SELECT ARRAY(%s)', query) INTO first;
    count := cardinality(first);
    first := CASE WHEN count < 9 THEN first END;
  END $$;
}
teardown { DROP TABLE jobs; DROP FUNCTION ids; }

session holder
setup { BEGIN; }
step hold {
  SELECT count(*) FROM (SELECT FROM jobs WHERE priority = 0 AND worker < 2 AND due BETWEEN 2000 AND 2300 FOR UPDATE) j;
}
step take { SELECT * FROM ids('SELECT id FROM jobs ORDER BY due LIMIT 3 FOR UPDATE SKIP LOCKED'); }
step postpone { UPDATE jobs SET due = 3000 WHERE id = 2; }
step remove { DELETE FROM jobs WHERE id = 3; }
step let_go { COMMIT; }

session small
step lock_small {
  SELECT * FROM ids('SELECT id FROM jobs WHERE worker < 2 ORDER BY priority FOR UPDATE');
}
step poll { SELECT * FROM ids('SELECT id FROM jobs ORDER BY due LIMIT 3 FOR UPDATE SKIP LOCKED'); }
step wait_in_box { SELECT * FROM ids('SELECT id FROM jobs WHERE due < 99 ORDER BY due LIMIT 4 FOR UPDATE'); }
step wait { SELECT * FROM ids('SELECT id FROM jobs ORDER BY due LIMIT 4 FOR UPDATE'); }

session large
step lock_large { SELECT * FROM ids('SELECT id FROM jobs ORDER BY priority FOR UPDATE'); }
step lock_limited { SELECT * FROM ids('SELECT id FROM jobs ORDER BY priority LIMIT 3000 FOR UPDATE'); }

# Both stop in the middle of a tie with some of its rows locked. The small scan has the tie in one
# round, and the large one streams it or cuts it into chunks. They meet its rows in one order.
permutation hold lock_small lock_large(lock_small) let_go
permutation hold lock_small lock_limited(lock_small) let_go
# Two workers of a queue.
permutation take poll let_go poll
# A row that moves while the scan waits for it is tested again. If it passes, it keeps its old place.
permutation postpone remove wait_in_box let_go
permutation postpone remove wait let_go
