# CREATE INDEX ... USING zorder holds the locks of the plain statement while it samples, and no others.

setup {
  CREATE TABLE sampled AS SELECT i % 2 AS x FROM generate_series(1, 40) i;
  CREATE FUNCTION gated(x int) RETURNS int IMMUTABLE LANGUAGE plpgsql
  AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN x; END';
}
teardown { DROP TABLE sampled; DROP FUNCTION gated; }

session builder
step done { }
step plain { CREATE INDEX ON sampled USING zorder (gated(x)); }
step concurrently { CREATE INDEX CONCURRENTLY ON sampled USING zorder (gated(x)); }

session other
step close_gate { SELECT pg_advisory_lock(1); }
step locks {
  SELECT mode, (SELECT count(*) FROM pg_index WHERE indrelid = relation) AS indexes
  FROM pg_locks WHERE relation = 'sampled'::regclass ORDER BY mode;
}
step begin { BEGIN; }
step write { INSERT INTO sampled VALUES (7); }
step commit { COMMIT; }
step open_gate { SELECT pg_advisory_unlock(1); }
step spec { SELECT substring(pg_get_indexdef('sampled_zorder_idx'::regclass) FROM 'scale\S*'); }

permutation close_gate plain locks open_gate done spec
permutation close_gate concurrently locks write open_gate done spec
# The sample is taken after the wait for the lock, and sees what was written meanwhile.
permutation begin write plain commit done spec
