-- An ordered scan keeps within work_mem however many rows are taken or tie, reads no leaf very
-- often, and leaves neither memory nor files behind.
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/generator.sql
\i test/regress/orders.sql
\set ECHO all
CREATE TABLE t AS
SELECT id, hashint4(id) & 255 AS x, hashint4(-id) & 511 AS y, (id % 100 = 0)::int AS tie,
       nullif(hashint8(id) & 1, 0) * id % 999 AS sparse, 1 + id * 1e-30 AS close
FROM generate_series(1, 30000) id;
CREATE INDEX exact ON t (zencode(ARRAY[x, y, tie]));
CREATE INDEX nulls ON t (zencode(ARRAY[sparse, id]));
CREATE INDEX lossy ON t (zkey('v2 scale(0,2) scale(0,512)', ROW(close, y + 1)));
VACUUM ANALYZE t;
SET enable_sort = off;
SET work_mem = 512;

-- A sort's contexts lie beneath the scan's.
CREATE FUNCTION pg_temp.kilobytes() RETURNS int VOLATILE
RETURN (SELECT coalesce(sum(total_bytes), 0) / 1024 FROM pg_backend_memory_contexts
        WHERE name IN ('ZScan', 'TupleSort main', 'TupleSort sort', 'Caller tuples'));
CREATE FUNCTION pg_temp.files() RETURNS int VOLATILE
RETURN (SELECT count(*) FROM pg_ls_tmpdir() WHERE name LIKE 'pgsql_tmp' || pg_backend_pid() || '.%');

CREATE FUNCTION pg_temp.usage(query text, OUT peak int, OUT spills bool, OUT is_freed bool)
LANGUAGE plpgsql AS $$
DECLARE c refcursor;
BEGIN
  spills := false;
  OPEN c NO SCROLL FOR EXECUTE query;
  FOR step IN 1 .. 400 LOOP
    MOVE FORWARD step * 40 IN c;
    EXIT WHEN NOT FOUND;
    peak := greatest(peak, pg_temp.kilobytes());
    spills := spills OR pg_temp.files() > 0;
  END LOOP;
  is_freed := pg_temp.kilobytes() = 0 AND pg_temp.files() = 0;
  CLOSE c;
END $$;

-- Each value of x is a crowded cell. Nearly all rows have one value of tie, and all of them one
-- cell of close. Half of them have a NULL key for sparse.
SELECT v.order_by, v.rows, v.same, peak < 512 * 1.25 AS fits, spills, is_freed,
       leaves < 15 * relpages AS few_passes
FROM unnest(ARRAY['x', 'x DESC, id', 'tie', 'tie, y', 'tie, id DESC', 'close DESC', 'sparse, id']) keys,
     format('SELECT %s FROM t ORDER BY %s', replace(keys, ' DESC', ''), keys) query,
     pg_temp.order_verdict(query) v, pg_temp.usage(query), pg_temp.effort(query), pg_class
WHERE relname = 'exact';

-- A scan that is left early closes its file: at its end, before it runs again, and after an error.
\set spills 'SELECT id FROM t WHERE y + 1 > n ORDER BY close DESC LIMIT 1'
SET work_mem = 64;
SELECT n, id, pg_temp.files() FROM generate_series(400, 402) n, LATERAL (:spills) s;
SELECT pg_temp.files();
SELECT 1 / (id - id) FROM generate_series(400, 402) n, LATERAL (:spills) s;
SELECT pg_temp.files();

-- Many passes take no more memory than a few.
SELECT max(used) FILTER (WHERE n > 50) <= max(used) FILTER (WHERE n <= 50) + 16 AS steady
FROM (SELECT n, CASE WHEN n % 25 = 0 AND id > 0 THEN pg_temp.kilobytes() END AS used
      FROM generate_series(1, 1000) n,
           LATERAL (SELECT id FROM t WHERE y = n % 25 ORDER BY x, close LIMIT 1) s) passes;

DROP TABLE t;
RESET work_mem;

-- In either direction, and after a gap, the first rows take few more leaves than it takes to count
-- the rows up to the last of them.
CREATE TABLE t AS
SELECT hashint4(id) & 1023 AS x, hashint4(-id) & 1023 AS y, hashint4(~id * 3) & 1023 AS z, ''::char(300) AS pad
FROM generate_series(1, 30000) id;
CREATE INDEX ON t (zkey('v2 scale(0,1024,9999) scale(0,1024) scale(0,1024) bits(a,abc*12)', ROW(x, y, z))) INCLUDE (pad);
VACUUM ANALYZE t;
SET enable_seqscan = off;
SELECT keys, first.leaves < 1.3 * counted.leaves AS few
FROM (VALUES ('x', 'x <= 1'), ('x DESC', 'x >= 1022')) v (keys, reach),
     pg_temp.effort(format('SELECT * FROM t ORDER BY %s LIMIT 20', keys)) first,
     pg_temp.effort(format('SELECT count(*) FROM t WHERE %s', reach)) counted;

DROP TABLE t;
