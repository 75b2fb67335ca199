# A distant ancestor gains a plain column of a generated key's name, and overwrites the key. That
# takes no lock on the table itself, so a transaction that holds one is not made to catch up.

setup {
  CREATE TABLE top ();
  CREATE TABLE middle (x int, y int, z bigint GENERATED ALWAYS AS (zencode(ARRAY[x, y])) STORED)
  INHERITS (top);
  CREATE TABLE leaf () INHERITS (middle);
  INSERT INTO leaf SELECT x, y FROM generate_series(0, 29) x, generate_series(0, 29) y;
  CREATE INDEX ON leaf (z);
}
teardown { DROP TABLE leaf, middle, top; }

session reader
setup { LOAD 'zrefine'; BEGIN; SET LOCAL enable_seqscan = off; }
step plan { SELECT scan_of('SELECT count(*) FROM leaf WHERE x = 15 AND y < 3'); }
# Not through run(): a visit to the catalog would make the transaction catch up.
step read { SELECT count(*) FROM leaf WHERE x = 15 AND y < 3; }
step prepare { PREPARE spot AS SELECT count(*) FROM leaf WHERE x = 15 AND y < 3; }
step execute { EXECUTE spot; }
step begin_again { ROLLBACK; BEGIN; }
teardown { COMMIT; DEALLOCATE ALL; }

session writer
setup { SET client_min_messages = warning; }
step overwrite { ALTER TABLE top ADD z bigint; UPDATE top SET z = 0; }

permutation plan read overwrite read plan
permutation prepare execute overwrite execute begin_again execute
