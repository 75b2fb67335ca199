-- zrefine: known answers, open and clipped boxes, the domain's edges, and the exact flag.
\pset null NULL

-- The ranges on one line. A ~ marks one that is not exact.
CREATE FUNCTION pg_temp.ranges(lo int[], hi int[], threshold int) RETURNS text
RETURN (SELECT string_agg(zlo || CASE WHEN zhi > zlo THEN '..' || zhi ELSE '' END
                              || CASE WHEN exact THEN '' ELSE '~' END, ' ' ORDER BY ordinality)
        FROM zrefine(lo, hi, threshold) WITH ORDINALITY);

SELECT * FROM zrefine('{2,2}', '{5,5}');
SELECT threshold, pg_temp.ranges('{3,1}', '{5,6}', threshold) FROM unnest('{0,12,10}'::int[]) threshold;
SELECT pg_temp.ranges('{2,2,0}', '{3,6,0}', 0);

-- The default threshold is 500, and the ranges are those of the widened box.
SELECT (SELECT count(*) FROM zrefine('{-100,7,33}', '{-54,53,79}')) AS widened,
       (SELECT count(*) FROM zrefine('{-100,7,33}', '{-54,53,79}', 0)) AS not_widened,
       ARRAY(SELECT (zlo, zhi) FROM zrefine('{-100,7,33}', '{-54,53,79}'))
     = ARRAY(SELECT (zlo, zhi) FROM zrefine('{-100,4,32}', '{-53,55,79}', 0)) AS same_ranges;

SELECT what, pg_temp.ranges(lo, hi, 0)
FROM (VALUES ('a point', '{5,5}'::int[], '{5,5}'::int[]),
             ('one dimension', '{-7}', '{9}'),
             ('open below', '{NULL}', '{9}'),
             ('open above', '{0,0}', '{NULL,NULL}'),
             ('open all round', '{NULL,NULL}', '{NULL,NULL}'),
             ('clipped above', '{0,0}', '{2147483647,2147483647}'),
             ('clipped all round', '{-2147483648,-2147483648}', '{2147483647,2147483647}'),
             ('above the domain', '{1073741824,0}', '{2147483647,5}'),
             ('below the domain', '{0,-2147483648}', '{5,-1073741825}'),
             ('lo > hi', '{2,5}', '{5,4}'),
             ('NULL lo', NULL, '{5,5}'),
             ('NULL hi', '{2,2}', NULL)) boxes(what, lo, hi);
SELECT count(*) AS null_threshold FROM zrefine('{2,2}', '{5,5}', NULL);

-- Widening does not bring an empty box to life.
SELECT count(*) FROM zrefine('{3,5,1}', '{300,4,300}', 1);

-- A box that ends on the domain's last point, or starts on its first.
SELECT dims, threshold,
       (SELECT max(zhi) = zencode(last) AND sum(zhi - zlo + 1) >= 3 ^ dims
        FROM zrefine(array_fill(high - 2, ARRAY[dims]), last, threshold)) AS ends_on_last_key,
       (SELECT min(zlo) = zencode(first) AND sum(zhi - zlo + 1) >= 3 ^ dims
        FROM zrefine(first, array_fill(-high + 1, ARRAY[dims]), threshold)) AS starts_on_first_key
FROM (VALUES (1, 2147483647), (3, 1048575), (7, 255), (9, 63)) shapes(dims, high),
     array_fill(high, ARRAY[dims]) last, array_fill(-high - 1, ARRAY[dims]) first,
     unnest('{0,500}'::int[]) threshold
ORDER BY dims, threshold;

-- Negative coordinates: the box (-3,-3)-(2,2) holds 36 points.
SELECT count(*), min(x), max(x), min(y), max(y)
FROM generate_series(-50, 49) x, generate_series(-50, 49) y, zrefine('{-3,-3}', '{2,2}') r
WHERE zencode(ARRAY[x, y]) BETWEEN r.zlo AND r.zhi;

-- Random boxes of 1 to 4 dimensions around the origin, against a list of their points.
SET jit = off;
SELECT setseed(0.5);
CREATE TEMP TABLE boxes AS
SELECT n, (ARRAY[0, 2, 8, 30])[1 + n / 4 % 4] AS threshold, array_agg(lo) AS lo, array_agg(hi) AS hi
FROM (SELECT n, floor(random() * 12)::int - 8 AS lo, floor(random() * 6)::int AS extent
      FROM generate_series(1, 160) n, generate_series(0, n % 4)) sides, LATERAL (SELECT lo + extent) h(hi)
GROUP BY n;

CREATE TEMP TABLE ranges AS
WITH RECURSIVE points(n, point) AS (
  SELECT n, '{}'::int[] FROM boxes
  UNION ALL
  SELECT n, point || generate_series(lo[cardinality(point) + 1], hi[cardinality(point) + 1])
  FROM points JOIN boxes USING (n))
SELECT n, threshold, cardinality(keys) AS volume, r.*,
       (SELECT count(*) FROM unnest(keys) z WHERE z BETWEEN zlo AND zhi) AS inside,
       lag(zhi) OVER (PARTITION BY n ORDER BY ordinality) AS previous
FROM boxes JOIN (SELECT n, array_agg(zencode(point)) AS keys FROM points
                 WHERE cardinality(point) = n % 4 + 1 GROUP BY n) listed USING (n),
     zrefine(lo, hi, threshold) WITH ORDINALITY r;

SELECT count(DISTINCT n) AS boxes, bool_or(exact) AND bool_or(NOT exact) AS both_kinds,
       count(*) FILTER (WHERE zlo > zhi OR zlo <= previous + 1) AS out_of_order,
       count(*) FILTER (WHERE exact <> (inside = zhi - zlo + 1)) AS wrong_flag,
       count(*) FILTER (WHERE threshold = 0 AND NOT exact) AS widened_unasked
FROM ranges;
SELECT n AS box_that_loses_keys FROM ranges GROUP BY n, volume HAVING sum(inside) <> volume;

DROP TABLE boxes, ranges;
DROP FUNCTION pg_temp.ranges;
