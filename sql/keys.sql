-- zencode and zdecode. The key is a stored format: no number in this test may ever change.

SELECT point, zencode(point), zencode(point) = key AS as_known,
       zdecode(key, cardinality(point)) = point AS decodes
FROM (VALUES ('{2,2}'::int[], 12),
             ('{5,5}', 51),
             ('{1,2,3}', 53),
             ('{1,2,3,4,5,6,7,8}', 2155374165),
             ('{-1,0}', -768614336404564651),
             ('{0,-1}', -1537228672809129302),
             ('{-1,-1}', -2305843009213693953),
             ('{-512,-512,-512,-512,-512,-512}', -1134907106097364992),
             ('{511,511,511,511,511,511}', 18014398509481983)) known(point, key);

-- In one dimension a key is its coordinate.
SELECT x, zencode(ARRAY[x]) FROM unnest('{-2147483648,-1,0,2147483647}'::int[]) x;

CREATE TEMP VIEW shapes AS
SELECT dims, bits, (-(1::bigint << (bits - 1)))::int AS low, ((1::bigint << (bits - 1)) - 1)::int AS high
FROM generate_series(1, 16) dims, least(63 / dims, 32) bits;

-- The domain's corners in every dimension. Its keys leave no gap.
SELECT dims, low, high, first, last, zencode(array_fill(0, ARRAY[dims])) AS origin,
       last::numeric - first + 1 = 2::numeric ^ (dims * bits) AS dense
FROM shapes, zencode(array_fill(low, ARRAY[dims])) first, zencode(array_fill(high, ARRAY[dims])) last;

-- Random points against the definition: bias, interleave, and subtract the origin.
SELECT setseed(0.25);
CREATE TEMP TABLE points AS
SELECT dims, bits, low, high,
       array_agg((low + floor(random() * (high::float8 - low + 1)))::int) AS point
FROM shapes, generate_series(1, 50) n, generate_series(1, dims) d
GROUP BY dims, bits, low, high, n
ORDER BY dims, n;

SELECT count(*) AS points,
       count(*) FILTER (WHERE zencode(point) <> key) AS wrong_keys,
       count(*) FILTER (WHERE zdecode(key, dims) <> point) AS wrong_points
FROM points, LATERAL (
  SELECT sum(((((point[d]::bigint - low) >> i) & 1) - (i = bits - 1)::int) << (i * dims + d - 1))::bigint
  FROM generate_series(1, dims) d, generate_series(0, bits - 1) i) definition(key);

-- A key grows with each coordinate, across zero too.
SELECT count(*) AS points,
       count(*) FILTER (WHERE zencode(ARRAY[x + 1, y]) <= zencode(ARRAY[x, y])
                           OR zencode(ARRAY[x, y + 1]) <= zencode(ARRAY[x, y])) AS out_of_order
FROM generate_series(-20, 19) x, generate_series(-20, 19) y;

\pset null NULL
SELECT zencode(NULL) AS null_point, zencode('{1,NULL}') AS null_coordinate,
       zencode('{NULL}') AS only_null, zdecode(NULL, 2) AS null_key, zdecode(12, NULL) AS null_dims;

-- An array's subscripts do not matter, and the arguments have names.
SELECT zencode(point => '[0:2]={1,2,3}'), zdecode(dims => 3, z => 53);

DROP TABLE points;
DROP VIEW shapes;
