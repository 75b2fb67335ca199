-- zjump_in, zjump_out and zwithin.
\pset null NULL

-- Before, in, between, at the end of and after the ranges 12-15, 24-27, 36-39 and 48-51.
SELECT z, zwithin(z, lo, hi), zjump_in(z, lo, hi), zjump_out(z, lo, hi)
FROM unnest('{-1,12,15,28,36,51,52}'::bigint[]) z, (VALUES ('{2,2}'::int[], '{5,5}'::int[])) box(lo, hi);

-- The paper's jump-out goes past 49 here.
SELECT zjump_out(44, '{2,3}', '{4,8}'), zjump_in(19, '{2,2}', '{3,6}');

SELECT what, zwithin(z, lo, hi), zjump_in(z, lo, hi), zjump_out(z, lo, hi)
FROM (VALUES ('NULL key', NULL::bigint, '{2,2}'::int[], '{5,5}'::int[]),
             ('NULL lo', 12, NULL, '{5,5}'),
             ('NULL hi', 12, '{2,2}', NULL),
             ('open side', 12, '{2,NULL}', '{5,5}'),
             ('clipped', 12, '{2,-2147483648}', '{5,5}'),
             ('lo > hi', 12, '{2,2}', '{5,1}'),
             ('beyond the domain', 12, '{1073741824,0}', '{2147483647,5}')) calls(what, z, lo, hi);

-- Any bigint may be passed. One that is no key lies outside even the box of the whole domain.
SELECT dims, what, zwithin(z, open, open),
       zjump_in(z, open, open) IS NOT DISTINCT FROM jump_in AS jumps_in,
       zjump_out(z, open, open) = jump_out AS jumps_out
FROM (VALUES (1, 2147483647), (3, 1048575), (7, 255), (9, 63)) shapes(dims, high),
     array_fill(NULL::int, ARRAY[dims]) open,
     zencode(array_fill(-high - 1, ARRAY[dims])) first, zencode(array_fill(high, ARRAY[dims])) last,
     LATERAL (VALUES ('least bigint', -9223372036854775808, first, -9223372036854775808),
                     ('before the first key', first - 1, first, first - 1),
                     ('first key', first, first, last + 1),
                     ('last key', last, last, last + 1),
                     ('after the last key', last + 1, NULL, last + 1),
                     ('greatest bigint', 9223372036854775807, NULL, 9223372036854775807))
       calls(what, z, jump_in, jump_out)
ORDER BY dims, z;

-- Every key of a grid across zero, against the definitions.
CREATE TEMP TABLE grid AS
SELECT x, y, zencode(ARRAY[x, y]) AS z FROM generate_series(-8, 7) x, generate_series(-8, 7) y;

SELECT count(*) AS calls,
       count(*) FILTER (WHERE zwithin(z, lo, hi) <> inside) AS wrong_within,
       count(*) FILTER (WHERE zjump_in(z, lo, hi) IS DISTINCT FROM next_in) AS wrong_jump_in,
       count(*) FILTER (WHERE zjump_out(z, lo, hi) <> CASE WHEN inside THEN run_end + 1 ELSE z END)
         AS wrong_jump_out
FROM (SELECT *, min(z) FILTER (WHERE inside) OVER onward AS next_in,
             min(z) FILTER (WHERE inside AND ends_run) OVER onward AS run_end
      FROM (SELECT *, (lead(z) OVER box, lead(inside) OVER box) IS DISTINCT FROM (z + 1, true) AS ends_run
            FROM (SELECT ARRAY[x0, y0] AS lo, ARRAY[x1, y1] AS hi, z,
                         x BETWEEN x0 AND x1 AND y BETWEEN y0 AND y1 AS inside
                  FROM grid, unnest('{-7,-2,1}'::int[]) x0, unnest('{-5,0,3}'::int[]) y0,
                       unnest('{-1,2,6}'::int[]) x1, unnest('{-3,4,5}'::int[]) y1) keys
            WINDOW box AS (PARTITION BY lo, hi ORDER BY z)) runs
      WINDOW onward AS (PARTITION BY lo, hi ORDER BY z DESC)) answers;

-- One call site whose box changes from row to row, in its bounds and in its dimensions.
SELECT lo, hi, zwithin(12, lo, hi), zjump_in(12, lo, hi), zjump_out(12, lo, hi)
FROM (VALUES ('{2,2}'::int[], '{5,5}'::int[]), ('{2,2}', '{2,5}'), ('{3,2}', '{5,5}'), ('{2}', '{20}'),
             ('{2,2}', '{5,5}')) boxes(lo, hi);

-- PL/pgSQL keeps an expression's state between calls while its variables change.
DO $$
DECLARE
  hi int[];
BEGIN
  FOR x IN 1..3 LOOP
    hi := ARRAY[x, 5];
    RAISE NOTICE 'up to %: % % %', hi, zwithin(13, '{0,0}', hi), zjump_in(13, '{0,0}', hi),
      zjump_out(13, '{0,0}', hi);
  END LOOP;
END $$;

DROP TABLE grid;
