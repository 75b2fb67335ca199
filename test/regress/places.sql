-- Seeded points where a spatial index is most likely to go wrong. Read it with \i, after
-- CREATE EXTENSION postgis, in a test named postgis_*. Everything here is temporary.

-- From 0 to 1, and the same on every server.
CREATE FUNCTION pg_temp.draw(id int, salt int) RETURNS float8 IMMUTABLE
RETURN (hashint8(id * 1000::int8 + salt) & 1073741823) / 1073741824::float8;

-- Longitudes and latitudes. Those in a crowd lie from a centimetre to a degree from its middle.
CREATE FUNCTION pg_temp.spot(id int, OUT lon float8, OUT lat float8) IMMUTABLE BEGIN ATOMIC
  SELECT CASE id % 8 WHEN 2 THEN 180 - abs(dx) WHEN 3 THEN abs(dx) - 180 WHEN 4 THEN 2.35 + dx
                     WHEN 5 THEN round(4 * u - 2) * 90 ELSE 360 * u - 180 END,
         CASE id % 8 WHEN 0 THEN 90 - abs(dy) WHEN 1 THEN abs(dy) - 90 WHEN 2 THEN dy WHEN 3 THEN dy
                     WHEN 4 THEN 48.86 + dy WHEN 5 THEN round(4 * v - 2) * 45 ELSE 180 * v - 90 END
  FROM pg_temp.draw(id, 1) u, pg_temp.draw(id, 2) v, power(10, -7 * pg_temp.draw(id, 3)) reach,
       LATERAL (SELECT reach * (2 * u - 1), reach * (2 * v - 1)) d (dx, dy);
END;

-- 3000 of them, of which some have a height or a measure.
CREATE TEMP VIEW spots AS
SELECT id, (100 * pg_temp.draw(id, 4))::int AS price, lon, lat,
       CASE id % 50 WHEN 7 THEN ST_PointZ(lon, lat, id, 4326) WHEN 9 THEN ST_PointM(lon, lat, id, 4326)
                    ELSE ST_Point(lon, lat, 4326) END AS geom
FROM generate_series(1, 3000) id, pg_temp.spot(id);

-- What is not one point, and is a geography too.
CREATE TEMP VIEW shapes AS
SELECT 10000 + n::int AS id, n::int * 5 AS price, ST_GeomFromText(wkt, 4326) AS geom
FROM unnest(ARRAY[
  NULL, 'POINT EMPTY', 'POLYGON EMPTY', 'GEOMETRYCOLLECTION EMPTY', 'MULTIPOINT(2.35 48.86)',
  'MULTIPOINT(179.9 0,-179.9 0.1,0 90)', 'LINESTRING(179 -1,-179 1)', 'LINESTRING(-80 60,80 60)',
  'LINESTRING(2 48,2.35 48.86,3 49)', 'LINESTRING M(2 48 1,2.35 48.86 2,3 49 3)',
  'MULTILINESTRING((0 89,170 89))', 'POLYGON((2 48,3 48,3 49,2 49,2 48))',
  'POLYGON((0 85,120 85,-120 85,0 85))', 'POLYGON((179.5 -0.5,-179.5 -0.5,-179.5 0.5,179.5 0.5,179.5 -0.5))',
  'POLYGON((-60 -40,60 -40,60 40,-60 40,-60 -40),(-9 -9,9 -9,0 9,-9 -9))',
  'POLYGON Z((0 -89 1,-120 -89 1,120 -89 1,0 -89 1))']) WITH ORDINALITY AS list (wkt, n);

-- Points that the cast to geography moves, with a notice.
CREATE TEMP VIEW strays AS
SELECT 20000 + n::int AS id, n::int * 5 AS price, ST_GeomFromText(wkt, 4326) AS geom
FROM unnest(ARRAY['POINT(362.35 48.86)', 'POINT(-357.65 48.86)', 'POINT(2.35 131.14)',
                  'POINT(180.00000000001 0)', 'POINT(180.001 0)', 'POINT(10 -90.001)',
                  'POINT(1e6 -1e6)']) WITH ORDINALITY AS list (wkt, n);
