-- Conditions on geometry and geography, against a sequential scan.
SET client_min_messages = warning;
CREATE EXTENSION postgis;
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/places.sql
\set ECHO all
SET enable_seqscan = off;

CREATE TABLE t AS SELECT id, price, geom, geom::geography AS geog FROM spots WHERE id <= 800;
SELECT zindex('t', 'geom', 'price');
CREATE INDEX t_geog ON t USING zorder (price, geog);
INSERT INTO t SELECT *, geom FROM shapes UNION ALL SELECT *, geom FROM strays;
VACUUM ANALYZE t;

-- The other side: points of the table, points beside those, boxes and circles that have such a
-- point on their edge, and shapes.
CREATE TABLE others AS
SELECT id, geom, reach FROM spots, power(10, 1.5 - 8 * pg_temp.draw(id, 5)) reach WHERE id <= 16
UNION ALL
SELECT id, CASE id % 3 WHEN 0 THEN ST_Translate(geom, -sign(lon) * reach / 2, 0)
                       WHEN 1 THEN ST_MakeEnvelope(lon, lat, lon - sign(lon + 0.5) * reach,
                                                   lat - sign(lat + 0.5) * reach, 4326)
                       ELSE ST_Buffer(ST_Point(lon * 0.9, lat * 0.9, 4326), reach / 4, 2) END, reach
FROM spots, power(10, 1.5 - 6 * pg_temp.draw(id, 5)) reach WHERE id BETWEEN 17 AND 40
UNION ALL
SELECT id, geom, 0.5 FROM shapes;
ALTER TABLE others ADD geog geography, ADD metres float8;
UPDATE others SET geog = geom, metres = reach * 1e5;
ANALYZE others;

-- Each of the others in turn is a parameter of the scan.
CREATE FUNCTION pg_temp.sweep(VARIADIC conditions text[])
RETURNS TABLE (condition text, zscan bool, finds bool, same bool) BEGIN ATOMIC
  SELECT condition, zscan, v.rows > 0, same
  FROM unnest(conditions) condition, pg_temp.verdict(format(
    'SELECT o.id, t.id FROM others o, LATERAL (SELECT id FROM t WHERE %s OFFSET 0) t', condition)) v;
END;

SELECT * FROM pg_temp.sweep(
  'geom && o.geom', 'o.geom && geom', 'geom && box2d(o.geom)', 'geom && ST_Expand(o.geom, reach)',
  'geom @ o.geom', 'geom ~ o.geom', 'o.geom ~ geom', 'geom ~= o.geom', 'geom = o.geom',
  'ST_Intersects(geom, o.geom)', 'ST_Intersects(o.geom, geom)', 'ST_Within(geom, o.geom)',
  'ST_Within(o.geom, geom)', 'ST_Contains(o.geom, geom)', 'ST_Contains(geom, o.geom)',
  'ST_Covers(o.geom, geom)', 'ST_CoveredBy(geom, o.geom)', 'ST_ContainsProperly(o.geom, geom)',
  'ST_Equals(geom, o.geom)', 'ST_Touches(geom, o.geom)', 'ST_DWithin(geom, o.geom, reach)',
  'ST_DWithin(o.geom, geom, 0)', 'ST_3DDWithin(geom, o.geom, reach)',
  'ST_DFullyWithin(geom, o.geom, reach)', 'ST_Distance(geom, o.geom) <= reach',
  'reach::real > o.geom <-> geom', 'geom <-> o.geom = 0', 'geog::geometry && o.geom',
  'ST_DWithin(geom, o.geom, reach) AND price BETWEEN 20 AND 60',
  'geom && o.geom OR (price = 7 AND ST_DWithin(geom, o.geom, 40))');
SELECT * FROM pg_temp.sweep(
  'geog && o.geog', 'geog = o.geog', 'ST_Intersects(o.geog, geog)',
  'ST_DWithin(geog, o.geog, metres)', 'ST_DWithin(o.geog, geog, 300 * metres, false)',
  'geog <-> o.geog < metres', 'ST_Distance(geog, o.geog) <= metres AND price < 30',
  'id < 9999 AND o.id < 9999 AND ST_Covers(o.geog, geog)',
  'ST_DWithin(geom::geography, o.geog, metres)', 'geom::geography && o.geog',
  'ST_DistanceSphere(geom, o.geom) < metres AND price < 30');

-- A row is found at exactly its own distance, where a window that is too small shows first.
SELECT condition, zscan, v.rows > 100 AS finds, same
FROM unnest(ARRAY['geom <-> o.geom <= planar', 'geog <-> o.geog <= sphere',
                  'ST_Distance(geog, o.geog) <= spheroid']) condition,
     pg_temp.verdict(format($$
       SELECT pair.o, t.id
       FROM (SELECT o.id AS o, t.id AS wanted, t.geom <-> o.geom AS planar, t.geog <-> o.geog AS sphere,
                    ST_Distance(t.geog, o.geog) AS spheroid
             FROM others o JOIN t ON t.id <= 40 AND (t.id - o.id) %% 8 = 0 OFFSET 0) pair
       JOIN others o ON o.id = pair.o,
       LATERAL (SELECT id FROM t WHERE id + 0 = wanted AND %s OFFSET 0) t$$, condition)) v;

-- A key that does not keep its points in range has those that the cast moves in ordinary cells.
DROP INDEX t_zorder_idx;
SELECT zindex('t', 'geom');
SELECT pg_get_indexdef('t_zorder_idx'::regclass) ~ 'lonlat' AS in_range;
SELECT * FROM pg_temp.sweep('ST_DWithin(geom::geography, o.geog, metres)', 'geom::geography && o.geog');
SELECT id FROM t WHERE ST_DWithin(geom::geography, ST_Point(2.35, 48.86, 4326)::geography, 0.001)
  AND id > 20000 ORDER BY id;

DROP TABLE t, others;
DROP EXTENSION postgis CASCADE;
