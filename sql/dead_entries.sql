-- ZScan flags the index entries of dead rows, and no others.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
CREATE EXTENSION pageinspect;
CREATE EXTENSION amcheck;
SET enable_seqscan = off;
SET enable_bitmapscan = off;

-- How many rows have a flagged entry.
CREATE FUNCTION flagged(index regclass) RETURNS bigint
RETURN (SELECT coalesce(sum(coalesce(cardinality(tids), 1)), 0)
        FROM generate_series(1, pg_relation_size(index) / current_setting('block_size')::int - 1) n,
             bt_page_items(get_raw_page(index::text, n))
        WHERE dead);
CREATE FUNCTION fetches(query text) RETURNS int
RETURN (pg_temp.zscan_of(query, 'ANALYZE') ->> 'Heap Fetches')::int;

-- Runs a query twice on a table in which a third of the rows are dead.
CREATE PROCEDURE try(kind text, index text, query text, INOUT first_fetches int = 0,
                     INOUT flagged int = 0, INOUT second_fetches int = 0)
LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('CREATE %s TABLE t AS SELECT id, x, nullif(y, 99) AS y FROM points', kind);
  EXECUTE 'CREATE INDEX t_z ON t ' || index;
  ANALYZE t;
  COMMIT;
  DELETE FROM t WHERE id % 3 = 0;
  COMMIT;
  first_fetches := fetches(query);
  flagged := flagged('t_z');
  second_fetches := fetches(query);
  -- This fails if a live row has only a flagged entry.
  PERFORM bt_index_check('t_z', heapallindexed => true);
  DROP TABLE t;
END $$;
\set exact '(zencode(ARRAY[x, y]))'
-- Sorted batches over many leaves, with and without LSNs.
CALL try('', :'exact', 'SELECT id FROM t WHERE x BETWEEN 0 AND 89 AND y BETWEEN 0 AND 89');
CALL try('UNLOGGED', :'exact', 'SELECT id FROM t WHERE x BETWEEN 0 AND 89 AND y BETWEEN 0 AND 89');
CALL try('TEMP', :'exact', 'SELECT id FROM t WHERE x BETWEEN 0 AND 89 AND y BETWEEN 0 AND 89');
-- An index-only plan, a lossy key, and NULL keys.
CALL try('', :'exact', 'SELECT x FROM t WHERE x < 30 AND y < 30');
CALL try('', $$(zorder(zscale(x, '{0,99}'), zscale(y, '{0,99}')))$$, 'SELECT id FROM t WHERE x < 30 AND y < 30');
CALL try('', :'exact', 'SELECT id FROM t WHERE x = 1');
-- Passes that stop at their first live row. Each meets one dead row before that.
CALL try('', :'exact', 'SELECT id FROM t WHERE x = 0 AND y < 9 LIMIT 1');
CALL try('', :'exact', 'SELECT (SELECT id FROM t WHERE x = 3 * i AND y < 9 LIMIT 1) FROM generate_series(0, 19) i');
-- Posting lists. Each of the first has live rows too, and each of the second is all of one kind.
CALL try('', '(zencode(ARRAY[x / 10, id / 1000]))', 'SELECT id FROM t WHERE x / 10 < 3 AND id / 1000 < 3');
CALL try('', '(zencode(ARRAY[x / 10, id % 3]))', 'SELECT id FROM t WHERE x / 10 < 3 AND id % 3 < 3');

-- A queue without VACUUM, read through a z index and through a plain one.
CREATE TABLE z_queue (x int NOT NULL, y int NOT NULL, job int);
CREATE INDEX z_queue_idx ON z_queue (zencode(ARRAY[x, y]));
CREATE TABLE b_queue (LIKE z_queue);
CREATE INDEX b_queue_idx ON b_queue (x, y);
CREATE PROCEDURE churn(queue text, INOUT zscan bool = false, INOUT index_pages int = 0,
                       INOUT buffers int = 0) LANGUAGE plpgsql AS $$
DECLARE
  poll text := format('SELECT job FROM %I WHERE x BETWEEN 0 AND 99 AND y BETWEEN 0 AND 99 LIMIT 1', queue);
BEGIN
  FOR round IN 1 .. 40 LOOP
    EXECUTE format('INSERT INTO %I SELECT i %% 40, i / 40, i FROM generate_series(0, 999) i', queue);
    COMMIT;
    EXECUTE format('DELETE FROM %I', queue);
    COMMIT;
    EXECUTE poll;
  END LOOP;
  zscan := pg_temp.zscan_of(poll) IS NOT NULL;
  index_pages := pg_relation_size(queue || '_idx') / current_setting('block_size')::int;
  buffers := pg_temp.plan_of(poll, 'ANALYZE, BUFFERS') ->> 'Shared Hit Blocks';
END $$;
CALL churn('z_queue') \gset z_
CALL churn('b_queue') \gset b_
SELECT :'z_zscan' AS zscan, :z_index_pages <= :b_index_pages AS as_small, :z_buffers <= :b_buffers AS as_cheap;

-- Rows that this transaction has deleted may come back.
INSERT INTO z_queue VALUES (200, 200);
SELECT flagged('z_queue_idx') AS before \gset
BEGIN;
DELETE FROM z_queue;
SELECT fetches('SELECT job FROM z_queue WHERE x = 200 AND y = 200'), flagged('z_queue_idx') - :before AS flagged;
ROLLBACK;

DROP ROUTINE try, churn, flagged, fetches;
DROP TABLE z_queue, b_queue;
DROP EXTENSION pageinspect, amcheck;
