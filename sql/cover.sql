-- zcover: known answers, and the best cover by brute force. range_join.sql has its plans.
\pset format unaligned
SET jit = off;

-- A ~ marks a range that is not exact.
SELECT k, string_agg(zlo || '..' || zhi || CASE WHEN exact THEN '' ELSE '~' END, ' ' ORDER BY ordinality)
FROM unnest('{1,2,3,4,2147483647}'::int[]) k, zcover('{2,2}', '{5,5}', k) WITH ORDINALITY
GROUP BY k ORDER BY k;

SELECT what, (SELECT count(*) FROM zcover(lo, hi, k)) AS ranges
FROM (VALUES ('a point', '{5,5}'::int[], '{5,5}'::int[], 9),
             ('open all round', '{NULL,NULL}', '{NULL,NULL}', 9),
             ('open and clipped', '{NULL,3}', '{7,2147483647}', 9),
             ('4e15 exact ranges', array_fill(-511, '{6}'), array_fill(510, '{6}'), 1000),
             ('lo > hi', '{2,5}', '{5,4}', 9),
             ('NULL lo', NULL, '{5,5}', 9),
             ('NULL max_ranges', '{2,2}', '{5,5}', NULL)) boxes(what, lo, hi, k);

-- The best cover is the box's span less its widest gaps.
SELECT setseed(0.25);
WITH boxes AS (
  SELECT n, 1 + n % 40 AS k, array_agg(lo) AS lo, array_agg(hi) AS hi
  FROM (SELECT n, floor(random() * 24)::int - 16 AS lo, floor(random() * 9)::int AS extent
        FROM generate_series(1, 120) n, generate_series(0, n % 3)) sides, LATERAL (SELECT lo + extent) h(hi)
  GROUP BY n)
SELECT count(*) AS boxes, count(*) FILTER (WHERE cover.keys <> span - left_out) AS not_the_best,
       count(*) FILTER (WHERE ranges > k) AS too_many, sum(wrong_flags) AS wrong_flags,
       count(*) FILTER (WHERE EXISTS (
         SELECT FROM zrefine(lo, hi, 0) r
         WHERE NOT EXISTS (SELECT FROM zcover(lo, hi, k) c WHERE c.zlo <= r.zlo AND r.zhi <= c.zhi)
       )) AS lose_keys
FROM boxes,
     LATERAL (SELECT zencode(hi)::numeric - zencode(lo) + 1) s(span),
     LATERAL (SELECT coalesce(sum(gap), 0)
              FROM (SELECT zlo - lag(zhi) OVER (ORDER BY zlo) - 1 AS gap FROM zrefine(lo, hi, 0)
                    ORDER BY gap DESC NULLS LAST LIMIT k - 1) widest) g(left_out),
     LATERAL (SELECT count(*) AS ranges, sum(zhi::numeric - zlo + 1) AS keys,
                     count(*) FILTER (WHERE exact <> (zjump_out(zlo, lo, hi) > zhi)) AS wrong_flags
              FROM zcover(lo, hi, k)) cover;
