# Another session adds a label to an enum and uses it. That invalidates no plan, and takes no lock
# that would make a transaction which has the table locked catch up with the catalog.

setup {
  CREATE TYPE size AS ENUM ('s', 'l');
  CREATE TABLE shirts (id int, size size);
  INSERT INTO shirts VALUES (1, 's'), (2, 'l');
  CREATE INDEX ON shirts (zkey('v2 labels', ROW(size)));
}
teardown { DROP TABLE shirts; DROP TYPE size; }

session reader
setup {
  SET enable_seqscan = off;
  SET plan_cache_mode = force_generic_plan;
  PREPARE below(size) AS SELECT id FROM shirts WHERE size < $1 ORDER BY id;
  PREPARE other AS SELECT id FROM shirts WHERE size <> 's' ORDER BY id;
}
step plan { SELECT scan_of($$EXECUTE below('l')$$), scan_of('EXECUTE other'); }
step begin { BEGIN; }
step begin_repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step below { EXECUTE below('l'); }
step other { EXECUTE other; }
# The snapshot is older than the label.
step use_label { INSERT INTO shirts VALUES (4, 'm'); }
step commit { COMMIT; }
teardown { DEALLOCATE ALL; }

session writer
step add { ALTER TYPE size ADD VALUE 'm' BEFORE 'l'; }
step insert { INSERT INTO shirts VALUES (3, 'm'); }
step rename { ALTER TYPE size RENAME VALUE 'm' TO 'medium'; }

permutation plan begin below other add insert other below rename below commit
permutation plan begin_repeatable below add insert below use_label below other commit below
