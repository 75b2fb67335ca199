-- Seeded random orders, and a run of them against a sort. Needs verdict.sql and generator.sql.

-- The rows as they come.
CREATE FUNCTION pg_temp.sequence_of(query text) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
  found text[] := '{}';
  one record;
BEGIN
  FOR one IN EXECUTE query LOOP found := found || one::text; END LOOP;
  RETURN found;
END $$;

CREATE FUNCTION pg_temp.true_sequence_of(query text) RETURNS text[] LANGUAGE sql
SET zrefine.enable_scan = off SET enable_seqscan = on SET enable_sort = on SET enable_indexscan = off
SET enable_indexonlyscan = off SET max_parallel_workers_per_gather = 0 SET work_mem = 4096
RETURN pg_temp.sequence_of(query);

-- What ZScan is ordered by, whether anything else sorts, and whether a sort gives the same sequence.
CREATE FUNCTION pg_temp.order_verdict(query text, OUT order_by text, OUT sorts bool, OUT rows int,
                                      OUT same bool)
LANGUAGE plpgsql AS $$
DECLARE
  plan jsonb := pg_temp.plan_of(query);
  found text[] := pg_temp.sequence_of(query);
BEGIN
  order_by := pg_temp.zscan_in(plan) ->> 'Order By';
  sorts := plan @? 'strict $.**?(@."Node Type" like_regex "Sort")';
  rows := cardinality(found);
  same := found = pg_temp.true_sequence_of(query);
END $$;

-- Sorts table t by one of `dimensions`, and then perhaps by more of them, by `others` and by id.
-- Without id, rows that tie may come in any order, so only their place in the order is compared.
CREATE FUNCTION pg_temp.order_trial(dimensions text[], others text[], filtered text[], queries int,
                                    fixed text = 'true', OUT failures int, OUT often_has_rows bool)
LANGUAGE plpgsql SET enable_sort = off SET enable_seqscan = off SET enable_indexscan = off
SET enable_bitmapscan = off AS $$
DECLARE
  keys text[];
  query text;
  v record;
  with_rows int := 0;
BEGIN
  failures := 0;
  FOR i IN 1 .. queries LOOP
    keys := ARRAY[pg_temp.pick(VARIADIC dimensions)];
    WHILE random() < 0.4 LOOP
      keys := keys || pg_temp.pick(VARIADIC dimensions || dimensions || others);
    END LOOP;
    IF random() < 0.4 THEN keys := keys || 'id'::text; END IF;
    query := format('SELECT %s FROM t WHERE %s AND %s ORDER BY %s %s',
      CASE WHEN 'id' = ANY (keys) THEN '*'
           ELSE (SELECT string_agg(format('hash_record(ROW(%s))', key), ', ') FROM unnest(keys) key) END,
      fixed, CASE WHEN random() < 0.25 THEN 'true'
                  ELSE pg_temp.predicate(filtered, floor(random() * 3)::int) END,
      (SELECT string_agg(key || pg_temp.pick('', ' DESC') ||
                         pg_temp.pick('', '', ' NULLS FIRST', ' NULLS LAST'), ', ')
       FROM unnest(keys) key),
      pg_temp.pick('LIMIT 1', 'LIMIT 20', 'LIMIT 20', 'LIMIT 30 OFFSET 300', 'LIMIT (SELECT 150)', '',
                   'FETCH FIRST 5 ROWS WITH TIES'));
    v := pg_temp.order_verdict(query);
    with_rows := with_rows + (v.rows > 0)::int;
    -- An equality may leave nothing to sort by, or nothing that the index has.
    CONTINUE WHEN v.same AND (v.order_by IS NOT NULL AND NOT v.sorts OR v.rows = 0
                              OR query ~ (keys[1] || ' = | = ' || keys[1]));
    failures := failures + 1;
    RAISE WARNING '%: %', v, query;
  END LOOP;
  often_has_rows := with_rows > queries / 2;
END $$;

-- What all the ZScans of a query read between them.
CREATE FUNCTION pg_temp.effort(query text, OUT leaves int, OUT fetches int) LANGUAGE sql AS $$
  SELECT sum((scan -> 'Leaves Read')::int), sum((scan -> 'Heap Fetches')::int)
  FROM jsonb_path_query(pg_temp.plan_of(query, 'ANALYZE'),
                        'strict $.**?(@."Custom Plan Provider" == "ZScan")') scan
$$;

-- The kinds of node in a query's plan, apart from those that only pass rows on.
CREATE FUNCTION pg_temp.nodes_of(query text) RETURNS text
RETURN (SELECT string_agg(DISTINCT kind, ', ' ORDER BY kind)
        FROM jsonb_path_query(pg_temp.plan_of(query), 'strict $.**."Node Type"') node,
             btrim(node::text, '"') kind
        WHERE kind NOT IN ('Custom Scan', 'Limit', 'Result', 'Subquery Scan', 'Materialize', 'Memoize'));
