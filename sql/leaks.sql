-- Rescans, errors and cancels in ZScan leave no memory, pin or lock behind.
\set ECHO none
\set plans_schema pg_temp
\i test/plans.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on
CREATE EXTENSION pg_buffercache;
CREATE TABLE cells (id int, x int NOT NULL, y int NOT NULL, f float8, n numeric);
INSERT INTO cells SELECT i, i % 100, i / 100, i % 100, i / 100 FROM generate_series(0, 9999) i;
CREATE INDEX cells_exact ON cells (zencode(ARRAY[x, y]));
CREATE INDEX cells_lossy ON cells (zorder(zscale(f, '{0,99}'), zscale(n, '{0,99}')));
VACUUM ANALYZE cells;
SET enable_seqscan = off;
SET jit = off;

CREATE FUNCTION memory() RETURNS numeric VOLATILE
RETURN (SELECT sum(total_bytes) FROM pg_backend_memory_contexts);
CREATE FUNCTION pins() RETURNS numeric VOLATILE
RETURN (SELECT coalesce(sum(pinning_backends), 0) FROM pg_buffercache JOIN pg_class USING (relfilenode)
        WHERE relname LIKE 'cells%');
CREATE FUNCTION uses_zscan(query text) RETURNS bool RETURN pg_temp.zscan_of(query) IS NOT NULL;

-- Ten samples over the rescans, some of which stop early. A leak of 8 bytes a rescan would show.
CREATE FUNCTION rescan(times int, condition text, OUT zscan bool, OUT rows bigint, OUT flat bool)
LANGUAGE plpgsql AS $$
DECLARE
  query text := format(
    'SELECT count(*), max(bytes) - min(bytes) < 200000
     FROM (SELECT CASE WHEN i %% %s = 0 THEN memory() END AS bytes
           FROM (SELECT generate_series(1, %s) i) s,
                LATERAL (SELECT FROM cells WHERE %s LIMIT 1) c) samples',
    times / 10, times, condition);
BEGIN
  zscan := uses_zscan(query);
  EXECUTE query INTO rows, flat;
END $$;
SELECT * FROM rescan(1000000, 'x BETWEEN i % 100 AND i % 100 + 1 AND y = i % 97');
SELECT * FROM rescan(50000, 'x = ANY (ARRAY[i % 100, 7]) AND (y = i % 97 OR y = 3) AND id >= 0');
SELECT * FROM rescan(50000, 'f = i % 100 AND n = i % 97 + 0.0');
SELECT * FROM rescan(50000, 'zwithin(zencode(ARRAY[x, y]), ARRAY[i % 100, 0], ARRAY[i % 100, 1])');

-- Errors in a filter, in an index-only read's output and in a bound.
CREATE FUNCTION fail(query text, OUT zscan bool, OUT caught int, OUT flat bool, OUT pins int,
                     OUT locks int) LANGUAGE plpgsql AS $$
DECLARE
  before numeric;
BEGIN
  caught := 0;
  FOR i IN 1..2000 LOOP
    IF i = 100 THEN
      before := memory();
    END IF;
    BEGIN
      EXECUTE query;
    EXCEPTION WHEN division_by_zero THEN
      caught := caught + 1;
    END;
  END LOOP;
  -- PL/pgSQL itself keeps about 40 bytes of each. A scan has thousands.
  flat := memory() - before < 200000;
  pins := pins();
  locks := count(*) FROM pg_locks WHERE relation::regclass::text LIKE 'cells%';
  zscan := uses_zscan(query);
END $$;
SELECT * FROM fail('SELECT id FROM cells WHERE x < 20 AND y < 20 AND 1 / (id - 1010) < 9');
SELECT * FROM fail('SELECT 1 / (x - 10) FROM cells WHERE x < 20 AND y < 20');
SELECT * FROM fail('SELECT id FROM cells WHERE f < 20 AND n < 1 / (SELECT 0)');

-- An open cursor does hold pins, so they can be seen.
BEGIN;
DECLARE c NO SCROLL CURSOR FOR SELECT id FROM cells WHERE x < 20 AND y < 20;
MOVE 1 IN c;
SELECT pins() > 0;
CLOSE c;
SELECT pins();
COMMIT;

-- Hours of scanning on any machine.
\set long 'SELECT sum((SELECT sum(id) FROM cells WHERE x < i AND y < i)) FROM (SELECT generate_series(100, 100000000) i) s'
SELECT uses_zscan(:'long');
SET statement_timeout = '100ms';
:long;
RESET statement_timeout;
SELECT pins();

DROP FUNCTION rescan, fail, uses_zscan, pins, memory;
DROP TABLE cells;
DROP EXTENSION pg_buffercache;
