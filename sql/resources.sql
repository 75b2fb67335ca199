-- Long calls can be cancelled, and neither many ranges nor many errors make memory grow.

-- Ten million ranges a call, for far longer than any machine gets through before the timeout.
SET jit = off;
SET statement_timeout = '100ms';
SELECT count(*) FROM generate_series(1, 100000) x, zrefine(ARRAY[x, 1], ARRAY[x, 10000000], 0);
SELECT count(*) FROM (SELECT zrefine(ARRAY[x, 1], ARRAY[x, 10000000], 0) FROM generate_series(1, 100000) x) r;
RESET statement_timeout;

CREATE FUNCTION pg_temp.memory() RETURNS numeric VOLATILE
RETURN (SELECT sum(total_bytes) FROM pg_backend_memory_contexts);

-- Sampled while one call returns a million ranges. A leak of a byte a range would show.
SELECT count(*) AS ranges, count(bytes) AS samples, max(bytes) - min(bytes) < 500000 AS flat
FROM (SELECT CASE WHEN row_number() OVER () % 100000 = 0 THEN pg_temp.memory() END AS bytes
      FROM (SELECT zrefine('{0,1}', '{0,1000000}', 0)) r) samples;

-- Sampled across many calls in one query, each with a box of its own.
SET work_mem = '64kB';
SELECT count(*) AS calls, count(bytes) AS samples, max(bytes) - min(bytes) < 500000 AS flat
FROM (SELECT CASE WHEN x % 10000 = 0 THEN pg_temp.memory() END AS bytes
      FROM generate_series(1, 100000) x, zrefine(ARRAY[x, 1], ARRAY[x, 1]) r
      WHERE zwithin(r.zlo, ARRAY[x, 0], ARRAY[x, 2])
        AND zjump_in(0, ARRAY[x, 1], ARRAY[x, 2]) < zjump_out(r.zlo, ARRAY[x, 1], ARRAY[x, 2])) samples;
RESET work_mem;

-- A million failing calls. The first few fill PostgreSQL's own caches.
DO $$
DECLARE
  before numeric;
  caught int := 0;
  result bigint;
BEGIN
  FOR i IN 1..1000000 LOOP
    IF i = 1000 THEN
      before := pg_temp.memory();
    END IF;
    BEGIN
      CASE
        WHEN i % 100 = 0 THEN PERFORM FROM zrefine('{0,0}', ARRAY[0, 10000000 + i], 0);
        WHEN i % 100 = 1 THEN result := zjump_in(0, '{0,0}', ARRAY[i]);
        WHEN i % 100 = 2 THEN result := cardinality(zdecode(i, 16 + i));
        ELSE result := zencode(ARRAY[0, 0, 0, 0, 0, 511 + i]);
      END CASE;
    EXCEPTION WHEN data_exception OR program_limit_exceeded THEN
      caught := caught + 1;
    END;
  END LOOP;
  RAISE NOTICE 'caught %, flat: %', caught, pg_temp.memory() - before < 500000;
END $$;

DROP FUNCTION pg_temp.memory;
