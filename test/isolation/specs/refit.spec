# A refit beside readers and writers, and zindex_health beside locks.

setup {
  CREATE TABLE plain AS SELECT 1 AS p, i % 50 AS x FROM generate_series(1, 5000) i;
  CREATE TABLE parted (LIKE plain) PARTITION BY LIST (p);
  CREATE TABLE part PARTITION OF parted DEFAULT;
  INSERT INTO parted TABLE plain;
  CREATE FUNCTION gated(x int) RETURNS int IMMUTABLE LANGUAGE plpgsql
  AS 'BEGIN IF x = 1 THEN PERFORM pg_advisory_xact_lock_shared(1); END IF; RETURN x; END';
  CREATE INDEX plain_z ON plain (zkey('v2 scale(0,1) scale(1)', ROW(x, gated(p))));
  CREATE INDEX parted_z ON parted (zkey('v2 scale(0,1)', ROW(x)));
  CREATE VIEW health AS SELECT index, needs_refit, reason FROM zindex_health ORDER BY index::text;
}
teardown { DROP VIEW health; DROP TABLE plain, parted; DROP FUNCTION gated; }

# The statements of zindex_refit_ddl, but for the spec. No step can run a text concurrently.
session refitter
step build { CREATE INDEX CONCURRENTLY plain_z_zrefit ON plain (zkey('v2 scale(0,49) scale(1)', ROW(x, gated(p)))); }
step swap { SELECT zindex_swap('plain_z', 'v2 scale(0,49) scale(1)'); }
step drop { DROP INDEX CONCURRENTLY plain_z_zrefit; }
step build_part { CREATE INDEX CONCURRENTLY part_zorder_idx_zrefit ON part (zkey('v2 scale(0,49)', ROW(x))); }
step impatient { SET lock_timeout = '10ms'; }
step patient { RESET lock_timeout; }
step swap_parts { SELECT zindex_swap('parted_z', 'v2 scale(0,49)'); }
step refit { SELECT zindex_refit('plain_z'); }
step done { }

session user
setup { SET enable_seqscan = off; }
step begin { BEGIN; }
step write { INSERT INTO plain VALUES (2, 7); }
step read { SELECT count(*), scan_of('SELECT * FROM plain WHERE x = 7') FROM plain WHERE x = 7; }
step read_parts { SELECT count(*) FROM parted WHERE x = 7; }
step lock { LOCK TABLE plain, part; }
step commit { COMMIT; }

session other
step close_gate { SELECT pg_advisory_lock(1); }
step open_gate { SELECT pg_advisory_unlock(1); }
step health { TABLE health; }

# Writes go on during the build, and the swap waits for no open transaction.
permutation close_gate build write read health open_gate done begin write read swap read drop commit done read health
# The swap of a partitioned index gives up, loses nothing, and can be tried again.
permutation build_part begin read_parts impatient swap_parts(*) patient commit health swap_parts read_parts health
# Without a limit of the user's it sets its own.
permutation build_part begin read_parts swap_parts(*) done commit
# zindex_refit lets readers in until its end.
permutation close_gate refit read open_gate done read
permutation begin lock health commit
