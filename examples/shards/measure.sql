-- Prints a row of a Markdown table for each size of box. Fails if an answer differs from one
-- server's.

-- The shards' counters for the transaction that the coordinator has open on them.
CREATE TABLE counters (seq_tup_read bigint, idx_tup_fetch bigint);
SELECT format($$CREATE FOREIGN TABLE counters_%1$s () INHERITS (counters) SERVER shard_%1$s
                OPTIONS (schema_name 'pg_catalog', table_name 'pg_stat_xact_user_tables')$$, number)
FROM shards \gexec
CREATE FUNCTION rows_read() RETURNS numeric
RETURN (SELECT sum(seq_tup_read + idx_tup_fetch) FROM counters);

CREATE FUNCTION shards_for(condition text) RETURNS int LANGUAGE plpgsql AS $$
DECLARE
  plan jsonb;
BEGIN
  EXECUTE 'EXPLAIN (FORMAT JSON) SELECT FROM points WHERE ' || condition INTO plan;
  RETURN jsonb_array_length(jsonb_path_query_array(plan, 'strict $.**."Relation Name"'));
END $$;

CREATE FUNCTION ids(tab regclass, condition text, OUT ids bigint[]) LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('SELECT ARRAY(SELECT id FROM %s WHERE %s ORDER BY id + 0)', tab, condition) INTO ids;
END $$;

CREATE TABLE counts (side int, spanned int, touched int, rows_in_box int, rows_read numeric);
CREATE TABLE times (side int, tab text, time interval);
DO $$
DECLARE
  box record;
  tab text;
  before numeric;
  found bigint[];
  start timestamptz;
  boxes boxes[] := ARRAY(SELECT b FROM boxes b);
BEGIN
  FOREACH box IN ARRAY boxes LOOP
    before := rows_read();
    found := ids('points', box.condition);
    IF found <> ids('one_server', box.condition) THEN
      RAISE 'the shards and one server disagree on %', box.condition;
    END IF;
    INSERT INTO counts VALUES (
      box.side, shards_for(format('z BETWEEN %s AND %s', zencode(box.lo), zencode(box.hi))),
      shards_for(box.condition), cardinality(found), rows_read() - before);
  END LOOP;
  COMMIT;
  -- Each query has its own transaction, because the shards must begin and commit theirs too.
  FOREACH tab IN ARRAY '{points,one_server}'::text[] LOOP
    FOREACH box IN ARRAY boxes LOOP
      start := clock_timestamp();
      EXECUTE format('SELECT sum(id) FROM %I WHERE %s', tab, box.condition);
      COMMIT;
      INSERT INTO times VALUES (box.side, tab, clock_timestamp() - start);
    END LOOP;
  END LOOP;
END $$;

SELECT '| ' || concat_ws(' | ', (SELECT count(*) FROM shards), side,
         round(avg(spanned), 1), round(avg(touched), 1), max(touched),
         round(avg(rows_in_box)), round(avg(rows_read)),
         (SELECT string_agg(round(ms, 2)::text, ' | ' ORDER BY tab DESC)
          FROM (SELECT tab, avg(extract(epoch FROM time)) * 1000 AS ms FROM times
                WHERE times.side = counts.side GROUP BY tab) means)) || ' |'
FROM counts GROUP BY side ORDER BY side;
