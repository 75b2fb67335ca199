-- A pgbench script. Rows above 1500 are never written, so some heap pages stay all-visible.
\set action random(1, 20)
\set id random(1, 1500)
\set x random(-100, 100)
\set y random(-100, 100)
\if :action <= 8
  UPDATE points SET x = :x, y = nullif(:y, 100) WHERE id = :id;
\elif :action <= 14
  -- A heap-only update.
  UPDATE points SET marks = marks + 1 WHERE id = :id;
\elif :action <= 16
  -- Deletes a run of keys, which empties leaves, and inserts as many in a clump, which splits some.
  WITH gone AS (
    DELETE FROM points WHERE id = ANY (ARRAY(
      SELECT id FROM points WHERE z >= zencode(ARRAY[:x, :y]::int[]) AND id <= 1500
      ORDER BY z LIMIT 60 FOR UPDATE SKIP LOCKED))
    RETURNING id, tenant)
  INSERT INTO points (id, x, y, tenant) SELECT id, :y + id % 7, :x + id % 5, tenant FROM gone;
\elif :action <= 18
  -- A write that finds its rows by their box.
  UPDATE points SET x = hashint4(id + :x) % 100, y = hashint4(id + :y) % 100 WHERE id = ANY (ARRAY(
    SELECT id FROM points WHERE x BETWEEN :x AND :x + 25 AND y BETWEEN :y AND :y + 25 AND id <= 1500
    FOR UPDATE SKIP LOCKED));
\else
  -- Rows that nobody may see, in leaves that then empty altogether.
  BEGIN;
  INSERT INTO points (id, x, y, tenant)
  SELECT -(:client_id * 1000 + n), :x + n % 3, :y, n % 2 FROM generate_series(1, 120) n;
  ROLLBACK;
\endif
