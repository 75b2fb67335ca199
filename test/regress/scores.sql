-- Seeded random scores, as orders and as conditions, against a sequential scan.
-- Needs verdict.sql, generator.sql and orders.sql.

-- Arithmetic on `columns`, which always mentions one.
CREATE FUNCTION pg_temp.score(columns text[], constants text[], depth int) RETURNS text
LANGUAGE plpgsql AS $$
BEGIN
  IF depth = 0 THEN RETURN pg_temp.pick(VARIADIC columns); END IF;
  RETURN format(pg_temp.pick(
      '(%1$s + %2$s)', '(%1$s + %2$s)', '(%1$s - %2$s)', '(%1$s * %2$s)', '(%1$s - %3$s)',
      '(%3$s * %1$s)', '(%1$s / %4$s)', 'abs(%1$s - %3$s)', '(@ (%1$s - %2$s))', '(- %1$s)',
      '((%1$s - %3$s) ^ 2)', '((%1$s - 3) * (%1$s - 3))', 'sqrt(abs(%1$s))', 'least(%1$s, %2$s)',
      'greatest(%3$s, %1$s, %2$s)', 'least(%1$s, %3$s)', '(%1$s + 0.3)::float4',
      '(%1$s * 1)::numeric', '(point(%1$s, %2$s) <-> point(7, 2.5))'),
    pg_temp.score(columns, constants, depth - 1),
    pg_temp.score(columns, constants, floor(random() * depth)::int),
    format(pg_temp.pick('%s', '%s', '(SELECT %s)'), pg_temp.pick(VARIADIC constants)),
    pg_temp.pick('3', '(-7)', '2.5', '(SELECT 4::float8)'));
END $$;

-- Sorts table t by `score`, and then asks for the rows on one side of some row's score. NULL if a
-- sequential scan raises an error, as for an overflow. Otherwise ZScan must raise none.
CREATE FUNCTION pg_temp.score_holds(score text, filter text, compares bool = true) RETURNS bool
LANGUAGE plpgsql SET enable_sort = off SET enable_seqscan = off SET enable_indexscan = off
SET enable_bitmapscan = off AS $$
DECLARE
  has_id bool := random() < 0.6;
  query text := format('SELECT %s FROM t WHERE %s ORDER BY %s %s %s %s',
    CASE WHEN has_id THEN 'id' ELSE format('hash_record(ROW(%s))', score) END, filter, score,
    pg_temp.pick('', '', '', 'NULLS FIRST', 'DESC', 'DESC NULLS LAST'),
    CASE WHEN has_id THEN ', id' END,
    pg_temp.pick('LIMIT 1', 'LIMIT 10', 'LIMIT 10', 'LIMIT 30 OFFSET 200', 'LIMIT (SELECT 150)', '',
                 'FETCH FIRST 5 ROWS WITH TIES'));
  bound text;
  v record;
BEGIN
  BEGIN
    EXECUTE format('SELECT (array_agg(format(''%%L::%%s'', %1$s, pg_typeof(%1$s))))[%2$s] FROM t',
                   score, 1 + floor(random() * 100)) INTO bound;
  EXCEPTION WHEN data_exception THEN RETURN NULL;
  END;
  v := pg_temp.order_verdict(query);
  IF NOT v.same OR (v.order_by IS NULL OR v.sorts) AND v.rows > 0 THEN
    RAISE WARNING '%: %', v, query;
    RETURN false;
  END IF;
  IF NOT compares THEN RETURN true; END IF;
  query := format(pg_temp.pick('SELECT id FROM t WHERE %s %s %s AND %s',
                               'SELECT id FROM t WHERE %s %s %s AND %s',
                               'SELECT id FROM t WHERE (%1$s %2$s %3$s OR %1$s IN (%3$s) AND id > 9) AND %4$s'),
                  score, pg_temp.pick('<', '<=', '=', '>=', '>'), bound, filter);
  v := pg_temp.verdict(query);
  -- A constant may decide a least() or a greatest(), and leave the index nothing to do.
  IF v.same AND (v.zscan OR v.rows = 0 OR score ~ '^(least|greatest)') THEN RETURN true; END IF;
  RAISE WARNING '%: %', v, query;
  RETURN false;
END $$;

CREATE FUNCTION pg_temp.score_trial(columns text[], constants text[], filtered text[], queries int,
                                    fixed text = 'true', OUT failures int, OUT mostly_ran bool)
BEGIN ATOMIC
  SELECT count(*) FILTER (WHERE NOT holds), count(holds) > queries / 2
  FROM (SELECT pg_temp.score_holds(
                 pg_temp.score(columns, constants, 1 + floor(random() * 3)::int),
                 fixed || ' AND ' || CASE WHEN random() < 0.5 THEN 'true'
                   ELSE pg_temp.predicate(filtered, floor(random() * 3)::int) END)
        FROM generate_series(1, queries) OFFSET 0) trials (holds);
END;
