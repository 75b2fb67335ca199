-- Tries a way of writing a condition on table t, with random operands, against a sequential scan.
-- Needs verdict.sql and generator.sql.
--
-- t has a column id, from 1 without gaps, and a column tier, from 0 to 3. A higher tier holds values
-- on which more functions raise an error. Each trial takes in as many tiers as a sequential scan
-- gets through, and ZScan must then raise no error either.

-- What a hole such as {int} in a form is filled with: one of these expressions on a random row. So
-- operands lie on the very edge of some row's passing. The hole {op} takes a comparison operator.
CREATE TEMP TABLE holes (name text PRIMARY KEY, type text, pool text[]);

CREATE FUNCTION pg_temp.with_operands(condition text, operands text[]) RETURNS text
RETURN format(regexp_replace(condition, '\$(\d)', '%\1$s', 'g'), VARIADIC operands);

-- The form with parameters for its holes, and their values as literals. A form that is not
-- boolean is compared with its own value on that row.
CREATE FUNCTION pg_temp.fill_holes(form text, row_id int, OUT condition text, OUT literals text[],
                                   OUT types text[]) LANGUAGE plpgsql AS $$
DECLARE
  hole holes;
  value text;
  type text;
BEGIN
  condition := replace(form, '{op}', pg_temp.pick('<', '<=', '=', '=', '>=', '>'));
  literals := '{}';
  types := '{}';
  LOOP
    SELECT * INTO hole FROM holes WHERE name = substring(condition FROM '\{([a-z]\w*)\}');
    EXIT WHEN NOT FOUND;
    EXECUTE format('SELECT (%s)::%s::text FROM t WHERE id = %s', coalesce(pg_temp.pick(VARIADIC hole.pool), 'NULL'),
                   hole.type, row_id) INTO value;
    literals := literals || format('(%L::%s)', value, hole.type);
    types := types || hole.type;
    condition := replace(condition, format('{%s}', hole.name), '$' || cardinality(types));
  END LOOP;
  EXECUTE format('SELECT v::text, pg_typeof(v) FROM (SELECT %s AS v FROM t WHERE id = %s) s',
                 pg_temp.with_operands(condition, literals), row_id) INTO value, type;
  IF type <> 'boolean' THEN
    literals := literals || format('(%L::%s)', value, type);
    types := types || type;
    condition := format(pg_temp.pick('(%1$s) %2$s $%3$s', '$%3$s %2$s (%1$s)'), condition,
                        pg_temp.pick('<', '<=', '<=', '=', '=', '>=', '>=', '>'), cardinality(types));
  END IF;
EXCEPTION WHEN data_exception OR feature_not_supported THEN
  condition := NULL;
END $$;

CREATE FUNCTION pg_temp.answer(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE answer text;
BEGIN
  EXECUTE query INTO answer;
  RETURN answer;
EXCEPTION WHEN data_exception OR feature_not_supported OR cardinality_violation THEN
  RETURN 'error';
END $$;

CREATE FUNCTION pg_temp.true_answer(query text) RETURNS text LANGUAGE sql
SET zrefine.enable_scan = off SET enable_seqscan = on RETURN pg_temp.answer(query);

-- Writes the operands as constants, as parameters of a generic plan and as columns of an outer
-- table, in turn. Gives NULL if all went well.
CREATE FUNCTION pg_temp.fault_in(form text, trials int) RETURNS text LANGUAGE plpgsql
SET enable_seqscan = off SET enable_hashjoin = off SET enable_mergejoin = off
SET enable_material = off SET enable_memoize = off SET plan_cache_mode = force_generic_plan
SET timezone = 'UTC' AS $$
DECLARE
  head constant text := 'SELECT (count(*), sum(hashint4(id)))::text FROM ';
  size constant int := (SELECT max(id) FROM t);
  filled record;
  row_id int;
  guard text;
  query text;
  truth text;
  answer text;
  way int;
  served int[] := '{0,0,0}';
  with_rows int := 0;
BEGIN
  -- Some operands leave nothing to scan, or no row out. Those get a few more tries.
  FOR trial IN 1 .. trials + 60 LOOP
    EXIT WHEN trial > trials AND 0 < ALL (served) AND with_rows > 0;
    way := 1 + trial % 3;
    row_id := 1 + floor(random() * size);
    PERFORM set_config('timezone', to_jsonb(t) ->> 'zone', true)
    FROM t WHERE id = row_id AND to_jsonb(t) ? 'zone';
    filled := pg_temp.fill_holes(form, row_id);
    CONTINUE WHEN filled.condition IS NULL;
    FOREACH guard IN ARRAY '{"", tier < 3 AND, tier < 2 AND, tier < 1 AND}'::text[] LOOP
      query := format('%s t WHERE %s (%s)', head, guard, filled.condition);
      truth := pg_temp.true_answer(pg_temp.with_operands(query, filled.literals));
      EXIT WHEN truth <> 'error';
    END LOOP;
    CONTINUE WHEN truth = 'error';

    IF way = 1 OR filled.types = '{}' THEN
      query := pg_temp.with_operands(query, filled.literals);
    ELSIF way = 2 THEN
      EXECUTE format('PREPARE spelled (%s) AS %s', array_to_string(filled.types, ','), query);
      query := format('EXECUTE spelled (%s)', array_to_string(filled.literals, ','));
    ELSE
      query := replace(
        pg_temp.with_operands(query, ARRAY(SELECT 'column' || generate_subscripts(filled.types, 1))),
        ' t WHERE', format(' (VALUES (%s) OFFSET 0) o, t WHERE', array_to_string(filled.literals, ',')));
    END IF;
    answer := pg_temp.answer(query);
    IF served[way] = 0 AND pg_temp.zscan_of(query) IS NOT NULL THEN served[way] := 1; END IF;
    -- The server folds constants, which can drop an error. From version 17 on, it also takes a NULL
    -- to be in a constant range without bounds.
    IF answer <> truth THEN
      DISCARD PLANS;
      truth := pg_temp.true_answer(query);
    END IF;
    IF query LIKE 'EXECUTE%' THEN DEALLOCATE spelled; END IF;
    IF answer <> truth AND truth <> 'error' THEN
      RETURN format('%s instead of %s in %s: %s with %s', answer, truth, current_setting('timezone'),
                    filled.condition, filled.literals);
    END IF;
    with_rows := with_rows + (truth <> '(0,)')::int;
  END LOOP;
  RETURN CASE WHEN 0 = ANY (served) THEN 'served as {constants, parameters, columns}: ' || served::text
              WHEN with_rows = 0 THEN 'never has rows' END;
END $$;

-- The forms are parted by lines and semicolons. PGOPTIONS='-c test.rounds=20' makes a long run.
CREATE FUNCTION pg_temp.faults(forms text, trials int) RETURNS TABLE (form text, fault text)
LANGUAGE sql AS $$
  SELECT form, fault
  FROM regexp_split_to_table(btrim(forms, E' \n'), '\s*[;\n]\s*') form,
       pg_temp.fault_in(form, trials * coalesce(current_setting('test.rounds', true)::int, 1)) fault
  WHERE fault IS NOT NULL $$;
