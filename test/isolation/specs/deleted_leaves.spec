# A scan has saved the link to the next leaf, and VACUUM deletes that leaf and many after it.
# A deleted page has no entries and no high key, so reading one need not change the rows. The scan's
# counters show whether it stepped over them.

setup {
  CREATE TABLE points (id int, x int NOT NULL, y int NOT NULL, pad char(200) DEFAULT '');
  INSERT INTO points SELECT z, p[1], p[2] FROM generate_series(0, 1023) z, zdecode(z, 2) p;
  -- The padding leaves room for some thirty entries on a leaf.
  CREATE INDEX points_z ON points (zencode(ARRAY[x, y])) INCLUDE (pad);

  CREATE FUNCTION wait() RETURNS bool LANGUAGE plpgsql
  AS $$ BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN true; END $$;
  CREATE FUNCTION read_all(OUT rows int, OUT descents int, OUT leaves int) LANGUAGE plpgsql AS $$
  DECLARE
    plan jsonb := plan_of('SELECT id FROM points WHERE x < 32 AND y < 32 AND wait()', 'ANALYZE');
  BEGIN
    rows := (plan -> 'Actual Rows')::numeric;
    descents := plan -> 'Descents';
    leaves := plan -> 'Leaves Read';
  END $$;
}
setup { DELETE FROM points WHERE id BETWEEN 5 AND 1020; }
teardown { DROP TABLE points; DROP FUNCTION wait, read_all; }

session reader
setup { SET enable_seqscan = off; SET jit = off; }
step scan { SELECT * FROM read_all(); }

session writer
step hold { DO 'BEGIN PERFORM pg_advisory_lock(1); END'; }
step vacuum { VACUUM (INDEX_CLEANUP ON, TRUNCATE OFF) points; }
step pages { SELECT deleted_pages('points_z') > 20 AS most_are_deleted; }
step resume { DO 'BEGIN PERFORM pg_advisory_unlock(1); END'; }

# The scan waits on the first leaf's first row. It then finds the last leaf by links alone.
permutation hold scan vacuum pages resume
