-- When a spatial condition gets a ZScan beside a GiST index, and how little that reads.
SET client_min_messages = warning;
CREATE EXTENSION postgis;
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/places.sql
\set ECHO all

-- A fifth of the points crowd in a hundredth of a degree. ANALYZE reads every row.
CREATE TABLE t AS
SELECT id, (1000 * pg_temp.draw(id, 3))::int AS price,
       ST_Point(10 + side * pg_temp.draw(id, 1), 10 + side * pg_temp.draw(id, 2), 4326) AS geom
FROM generate_series(1, 25000) id, LATERAL (SELECT CASE id % 5 WHEN 0 THEN 0.01 ELSE 50 END) s (side);
CREATE INDEX ON t USING gist (geom);
SELECT zindex('t', 'geom', 'price');
CREATE TABLE sites AS SELECT id, geom AS at, ST_Buffer(geom, 2) AS area FROM t WHERE id % 500 = 1;
VACUUM ANALYZE t, sites;

SELECT condition, pg_temp.scan_of('SELECT t.id FROM t WHERE ' || condition) FROM unnest(ARRAY[
  'geom && ST_MakeEnvelope(20, 20, 40, 40) AND price < 50',
  'geom && ST_MakeEnvelope(10.001, 10.001, 10.009, 10.009) AND price < 50',
  'ST_DWithin(geom, ST_Point(30, 30, 4326), 9) AND price < 50',
  'ST_DWithin(geom::geography, ST_Point(30, 30), 1e5)', 'geom <-> ST_Point(30, 30, 4326) < 1'
]) condition;

SELECT condition, v.* FROM unnest(ARRAY[
  'ST_DWithin(geom, at, 3) AND price < 20', 'ST_Contains(area, geom) AND price < 20',
  'geom <-> at < 1 AND price < 100', 'ST_DWithin(geom::geography, at::geography, 1e5) AND price < 20'
]) condition, pg_temp.verdict('SELECT sites.id, t.id FROM sites JOIN t ON ' || condition) v;

-- The special cell costs one descent, and a cast to geography no more.
SET enable_indexscan = off;
SET enable_bitmapscan = off;
SELECT condition, (pg_temp.zscan_of('SELECT id FROM t WHERE price = 500 AND ' || condition, 'ANALYZE')
                   ->> 'Descents')::int <= 2 AS two_descents
FROM unnest(ARRAY['geom && ST_Point(30, 30)', 'ST_DWithin(geom::geography, ST_Point(30, 30), 9)']) condition;

-- A count visits the table only for the points near a window's edge.
SELECT condition, v.rows > 500 AS many, v.same,
       (scan ->> 'Heap Fetches')::int - (scan ->> 'Rows Removed by Recheck')::int < v.rows / 4 AS skips_heap
FROM unnest(ARRAY[
       'geom && ST_MakeEnvelope(20, 20, 40, 40)', 'ST_Within(geom, ST_MakeEnvelope(20, 20, 40, 40, 4326))',
       'ST_DWithin(geom, ST_Point(30, 30, 4326), 9)', 'ST_DWithin(geom::geography, ST_Point(30, 45), 9e5)'
     ]) condition,
     concat('SELECT 1 FROM t WHERE ', condition) query, pg_temp.verdict(query) v,
     pg_temp.zscan_of(query, 'ANALYZE') scan;
RESET enable_indexscan;
RESET enable_bitmapscan;

-- Where many rows are not points, each ZScan would read them all.
UPDATE t SET geom = ST_Expand(geom, 0.01) WHERE id % 4 = 0;
VACUUM ANALYZE t;
SELECT query, pg_temp.scan_of(query) FROM unnest(ARRAY[
  'SELECT id FROM t WHERE ST_DWithin(geom, ST_Point(30, 30, 4326), 1)',
  'SELECT t.id FROM sites JOIN t ON ST_DWithin(geom, at, 1)']) query;
SELECT pg_temp.plan_of('SELECT id FROM t WHERE price < 100 ORDER BY geom <-> ST_Point(30, 30, 4326) LIMIT 10')
       #>> '{Plans,0,Index Name}' AS nearest_by;
-- Nor are they taken for rows that pass.
SELECT (pg_temp.plan_of('SELECT id FROM t WHERE geom && ST_MakeEnvelope(30, 30, 32, 32)', 'COSTS')
        ->> 'Plan Rows')::int < 200 AS few;

DROP TABLE t, sites;
DROP EXTENSION postgis CASCADE;
