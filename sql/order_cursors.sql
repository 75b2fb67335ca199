-- Ordered scans that pause, turn back, lock or change their rows.
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/generator.sql
\i test/regress/orders.sql
\set ECHO all
SELECT setseed(0.75);

CREATE TABLE t (id int, x int, y int, few int, marks int DEFAULT 0) WITH (fillfactor = 70);
INSERT INTO t SELECT id, nullif(x, 50), y, id % 3 FROM points WHERE y < 40;
SET enable_sort = off;
SET enable_seqscan = off;

-- Moves at random, and counts the stops at another row than a second cursor gave that only went
-- forward. So rows that tie must keep their places too.
CREATE FUNCTION pg_temp.wander(query text, OUT ordered bool, OUT wrong int) LANGUAGE plpgsql AS $$
DECLARE
  truth text[] := pg_temp.sequence_of(query);
  size int := cardinality(truth);
  c refcursor;
  place int;
  one record;
BEGIN
  ordered := pg_temp.zscan_of(query) ? 'Order By' AND pg_temp.nodes_of(query) IS NULL;
  wrong := 0;
  -- The first turn comes early, late or after the end.
  FOREACH place IN ARRAY ARRAY[1, 70, size / 2, size + 1] LOOP
    OPEN c SCROLL FOR EXECUTE query;
    MOVE FORWARD place IN c;
    FOR i IN 1 .. 12 LOOP
      place := greatest(1, least(size, place + CASE i WHEN 1 THEN -1 ELSE (random() - 0.4) * size / 3 END));
      FETCH ABSOLUTE place FROM c INTO one;
      wrong := wrong + (one::text IS DISTINCT FROM truth[place])::int;
    END LOOP;
    CLOSE c;
  END LOOP;
END $$;
CREATE TEMP VIEW wanderings AS
SELECT keys, w.* FROM unnest(ARRAY['x DESC NULLS LAST', 'few', 'few DESC, y', 'x, id DESC']) keys,
  pg_temp.wander('SELECT id FROM t WHERE y > 5 ORDER BY ' || keys) w;

-- Rows with a NULL x have a NULL key here.
CREATE INDEX i ON t (zencode(ARRAY[x, y, few]));
ANALYZE t;
TABLE wanderings;
DROP INDEX i;
CREATE INDEX i ON t USING zorder (x, y, few);
SET work_mem = 64;
TABLE wanderings;
RESET work_mem;
RESET enable_sort;
RESET enable_seqscan;

-- From here on, the settings are the defaults.
\set cursor 'SELECT x, id FROM t WHERE y >= 2 ORDER BY x DESC NULLS LAST, id'
SELECT pg_temp.zscan_of('DECLARE c CURSOR FOR ' || :'cursor') ->> 'Order By' AS order_by;

-- A held cursor has the rows of its own time.
SELECT pg_temp.true_sequence_of(:'cursor') AS truth \gset
BEGIN;
DECLARE held SCROLL CURSOR WITH HOLD FOR :cursor;
DECLARE onward NO SCROLL CURSOR WITH HOLD FOR :cursor;
FETCH 2 FROM held;
MOVE 100 IN onward;
UPDATE t SET x = -x WHERE y = 3;
COMMIT;
FETCH PRIOR FROM held;
SELECT pg_temp.sequence_of('FETCH ALL FROM held') = (:'truth'::text[])[2:] AS held,
       pg_temp.sequence_of('FETCH ALL FROM onward') = (:'truth'::text[])[101:] AS onward;
CLOSE ALL;

-- WHERE CURRENT OF finds the row that was returned, not the last one that was fetched for sorting.
-- A row that moves ahead of the cursor is not met again.
SELECT pg_temp.true_sequence_of(:'cursor') AS truth \gset
BEGIN;
UPDATE t SET marks = 0 WHERE x > 95;
DECLARE c CURSOR FOR :cursor;
FETCH 2 FROM c;
UPDATE t SET x = 98 WHERE CURRENT OF c RETURNING id;
FETCH c;
DELETE FROM t WHERE CURRENT OF c RETURNING id;
SELECT pg_temp.sequence_of('FETCH ALL FROM c') = (:'truth'::text[])[4:] AS same;
CLOSE c;
DECLARE c CURSOR FOR :cursor FOR UPDATE;
FETCH c;
UPDATE t SET marks = 1 WHERE CURRENT OF c RETURNING id;
ROLLBACK;

-- A queue. Each job is taken once and in order, and the dead ones are soon passed by in the index.
CREATE TABLE jobs (id int, priority int, due int, worker int);
INSERT INTO jobs SELECT id, id % 3, id * 7919 % 8009, id % 4 FROM generate_series(1, 8000) id;
CREATE INDEX jobs_z ON jobs USING zorder (priority, due, worker);
VACUUM ANALYZE jobs;
\set next 'SELECT id FROM jobs WHERE worker < 3 ORDER BY priority DESC, due LIMIT'
SELECT :'next' || ' 20 FOR UPDATE SKIP LOCKED' AS poll,
       pg_temp.true_sequence_of(:'next' || ' 2400') AS truth \gset
SELECT pg_temp.zscan_of(:'poll') ->> 'Order By' AS order_by, pg_temp.nodes_of(:'poll') AS above;
CREATE PROCEDURE pg_temp.work(poll text, INOUT taken text[] = '{}') LANGUAGE plpgsql AS $$
DECLARE ids int[];
BEGIN
  FOR i IN 1 .. 120 LOOP
    EXECUTE format('SELECT ARRAY(%s)', poll) INTO ids;
    DELETE FROM jobs WHERE id = ANY (ids);
    taken := taken || ARRAY(SELECT ROW(id)::text FROM unnest(ids) id);
    COMMIT;
  END LOOP;
END $$;
CALL pg_temp.work(:'poll') \gset
SELECT :'taken' = :'truth' AS same, fetches < 200 AS few FROM pg_temp.effort(:'poll');

DROP TABLE t, jobs;
