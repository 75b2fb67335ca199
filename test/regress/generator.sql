-- Seeded random predicates, and a run of them against a sequential scan. Needs verdict.sql.

-- For each column that predicates may use, the SQL expressions to compare it with. A column of
-- labels is not `ordered`, and is only tested for equality.
CREATE TEMP TABLE operands (col text PRIMARY KEY, pool text[], ordered bool DEFAULT true);

CREATE FUNCTION pg_temp.pick(VARIADIC choices text[]) RETURNS text
RETURN choices[1 + floor(random() * cardinality(choices))];

CREATE FUNCTION pg_temp.operand(col text) RETURNS text
RETURN (SELECT format(pg_temp.pick('%s', '%s', '%s', '%s', '(SELECT %s)'),
                      pg_temp.pick(VARIADIC pool))
        FROM operands o WHERE o.col = operand.col);

CREATE FUNCTION pg_temp.comparison(col text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  ordered bool := (SELECT o.ordered FROM operands o WHERE o.col = comparison.col);
  op text := CASE WHEN ordered THEN pg_temp.pick('<', '<=', '=', '>=', '>', '<>')
                  ELSE pg_temp.pick('=', '=', '<>') END;
BEGIN
  RETURN format(pg_temp.pick(VARIADIC ARRAY[
      '%1$s %2$s %3$s', '%1$s %2$s %3$s', '%1$s %2$s %3$s', '%3$s %2$s %1$s', '%3$s %2$s %1$s',
      '%1$s IN (%3$s, %4$s, %5$s)', '%1$s %2$s ANY (ARRAY[%3$s, NULL, %4$s])',
      pg_temp.pick('%1$s IS NULL', '%1$s IS NOT NULL')] || CASE WHEN ordered THEN ARRAY[
      '%1$s BETWEEN %3$s AND %4$s', '%1$s BETWEEN SYMMETRIC %3$s AND %4$s',
      '%1$s BETWEEN SYMMETRIC %3$s AND %4$s', '%1$s NOT BETWEEN %3$s AND %4$s'] END),
    col, op, pg_temp.operand(col), pg_temp.operand(col), pg_temp.operand(col));
END $$;

CREATE FUNCTION pg_temp.predicate(cols text[], depth int) RETURNS text LANGUAGE plpgsql AS $$
DECLARE terms text[];
BEGIN
  IF depth = 0 THEN RETURN pg_temp.comparison(pg_temp.pick(VARIADIC cols)); END IF;
  FOR i IN 0 .. floor(random() * 3) LOOP
    terms := terms || pg_temp.predicate(cols, floor(random() * depth)::int);
  END LOOP;
  IF random() < 0.4 THEN RETURN '(' || array_to_string(terms, ' OR ') || ')'; END IF;
  -- A term that no index serves.
  IF random() < 0.2 THEN terms := terms || 'id % 3 > 0'::text; END IF;
  RETURN '(' || array_to_string(terms, ' AND ') || ')';
END $$;

-- Runs `template` with random predicates on `cols` for its %s, and warns of each that fails.
CREATE FUNCTION pg_temp.trial(template text, cols text[], queries int,
                              OUT failures int, OUT often_has_rows bool)
LANGUAGE plpgsql SET enable_seqscan = off SET enable_indexscan = off SET enable_bitmapscan = off
AS $$
DECLARE
  query text;
  v record;
  with_rows int := 0;
BEGIN
  failures := 0;
  FOR i IN 1 .. queries LOOP
    query := format(template, pg_temp.predicate(cols, floor(random() * 4)::int));
    v := pg_temp.verdict(query);
    with_rows := with_rows + (v.rows > 0)::int;
    -- The planner may find that a predicate is never true, or always is.
    CONTINUE WHEN v.same AND (v.zscan OR NOT pg_temp.plan_of(query) @?
      '$.**?(exists(@."Relation Name")).Filter?(@ like_regex "[<>]|ANY|NULL| = ")');
    failures := failures + 1;
    RAISE WARNING '%: %', v, query;
  END LOOP;
  often_has_rows := with_rows > queries / 4;
END $$;
