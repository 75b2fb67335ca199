-- Bad input: each error's SQLSTATE, message, detail and hint.
\pset format unaligned
\pset tuples_only on

CREATE FUNCTION pg_temp.outcome(call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  detail text;
  hint text;
BEGIN
  EXECUTE 'SELECT count(*) FROM (SELECT ' || call || ' AS result OFFSET 0) s WHERE result IS NOT NULL';
  RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
  GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, hint = PG_EXCEPTION_HINT;
  RETURN concat_ws(E'\n  ', SQLSTATE || ' ' || SQLERRM, nullif(detail, ''), nullif(hint, ''));
END $$;

-- Coordinates outside the domain, and values that are no key.
SELECT pg_temp.outcome($$zencode('{512,0,0,0,0,0}')$$);
SELECT pg_temp.outcome($$zencode('{0,0,-513,0,0,0}')$$);
SELECT pg_temp.outcome($$zencode('{0,2147483647}')$$);
SELECT pg_temp.outcome($$zencode('{-2147483648,0}')$$);
SELECT pg_temp.outcome($$zdecode(18014398509481984, 6)$$);
SELECT pg_temp.outcome($$zdecode(-1134907106097364993, 6)$$);
SELECT pg_temp.outcome($$zdecode(2147483648, 1)$$);
SELECT pg_temp.outcome($$zdecode(9223372036854775807, 3)$$);
SELECT pg_temp.outcome($$zdecode(-9223372036854775808, 3)$$);

-- The limit is exact in every dimension: the edge is accepted, and one more is not.
SELECT step, split_part(pg_temp.outcome(format('zencode(%L)', array_fill(0, ARRAY[dims - 1]) || c)), ' ', 1),
       count(*)
FROM generate_series(2, 16) dims, generate_series(0, 1) step,
     unnest(ARRAY[(1 << (63 / dims - 1)) - 1 + step, -(1 << (63 / dims - 1)) - step]) c
GROUP BY 1, 2 ORDER BY 1, 2;

-- No dimensions, too many, and nested arrays.
SELECT pg_temp.outcome($$zencode('{}')$$);
SELECT pg_temp.outcome($$zencode(array_fill(0, '{17}'))$$);
SELECT pg_temp.outcome($$zencode(array_fill(NULL::int, '{17}'))$$);
SELECT pg_temp.outcome($$zencode(array_fill(0, '{1000000}'))$$);
SELECT pg_temp.outcome($$zencode('{{1,2},{3,4}}')$$);
SELECT pg_temp.outcome($$zdecode(0, 0)$$);
SELECT pg_temp.outcome($$zdecode(0, -1)$$);
SELECT pg_temp.outcome($$zdecode(0, 17)$$);

-- Every function that takes a box refuses a bad one in the same words.
SELECT string_agg(split_part(call, '(', 1), ', ' ORDER BY call) || E':\n  ' || outcome
FROM (VALUES (1, $$'{}', '{}'$$),
             (2, $$'{1}', '{}'$$),
             (3, $$array_fill(0, '{17}'), array_fill(0, '{17}')$$),
             (4, $$'{1}', array_fill(0, '{1000000}')$$),
             (5, $$'{1,2}', '{3,4,5}'$$),
             (6, $$'{{1,2}}', '{3,4}'$$),
             (7, $$'{1,2}', '{{3},{4}}'$$)) boxes(n, box),
     unnest('{zrefine(%s),"zcover(%s, 9)","zjump_in(0, %s)","zjump_out(0, %s)","zwithin(0, %s)"}'::text[]) call,
     pg_temp.outcome(format(call, box)) outcome
GROUP BY n, outcome ORDER BY n;

SELECT pg_temp.outcome($$zrefine('{2,2}', '{5,5}', -1)$$);
SELECT pg_temp.outcome($$zrefine('{5,5}', '{2,2}', -2147483648)$$);

SELECT pg_temp.outcome($$zcover('{2,2}', '{5,5}', 0)$$);
SELECT pg_temp.outcome($$zcover('{5,5}', '{2,2}', -2147483648)$$);

-- Too many ranges are refused before the first is made: listing these would take years.
SELECT pg_temp.outcome($$zrefine(array_fill(-511, '{6}'), array_fill(510, '{6}'), 0)$$);

-- So are those that a huge threshold leaves.
SELECT pg_temp.outcome($$zrefine('{0,0}', '{0,100000000}', 2147483647)$$);
SELECT pg_temp.outcome($$zcover('{0,0}', '{0,100000000}', 10000001)$$);

-- A column one point wide has a range for each point, so these straddle the limit.
SELECT zrefine('{0,1}', '{0,10000000}', 0) LIMIT 1;
SELECT pg_temp.outcome($$zrefine('{0,0}', '{0,10000000}', 0)$$);

DROP FUNCTION pg_temp.outcome;
