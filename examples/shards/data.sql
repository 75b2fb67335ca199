-- The same :rows points on one server and on the shards. They crowd around the origin, so evenly
-- spaced split points would leave most shards nearly empty.
SELECT setseed(0.5) \gset
CREATE TABLE one_server AS
SELECT *, zencode(ARRAY[x, y, t]) AS z
FROM (SELECT id::bigint, floor((random() - random()) * 512)::int AS x,
             floor((random() - random()) * 512)::int AS y,
             floor((random() - random()) * 512)::int AS t
      FROM generate_series(1, :rows) id) p;
CREATE INDEX ON one_server (z);
ANALYZE one_server;

SELECT array_agg(z) AS sample FROM (SELECT z FROM one_server ORDER BY random() LIMIT 10000) s \gset
CALL spread(:'sample', :'password');
INSERT INTO points TABLE one_server;

-- Cubes around points of the table.
CREATE TABLE boxes AS
SELECT side, lo, hi, format('zwithin(z, %L, %L)', lo, hi) AS condition
FROM unnest('{16,64,256}'::int[]) side, (SELECT * FROM one_server WHERE id <= :boxes) p,
     LATERAL (SELECT side / 2) h (half),
     LATERAL (SELECT ARRAY[x - half, y - half, t - half],
                     ARRAY[x + half - 1, y + half - 1, t + half - 1]) corners (lo, hi);
