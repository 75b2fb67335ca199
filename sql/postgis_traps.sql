-- Where PostGIS's answer is not what the coordinates suggest, so that an index could lose rows.
SET client_min_messages = warning;
CREATE EXTENSION postgis;
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/places.sql
\set ECHO all
SET enable_seqscan = off;

-- Makes the table t anew with these values in its column g, under this entry.
CREATE PROCEDURE pg_temp.fill(type text, entry text, VARIADIC texts text[]) LANGUAGE plpgsql AS $$
BEGIN
  DROP TABLE IF EXISTS t;
  EXECUTE format('CREATE TABLE t (id serial, g %s)', type);
  EXECUTE format('CREATE INDEX t_key ON t (zkey(%L, ROW(g)))', 'v2 ' || entry);
  EXECUTE format('INSERT INTO t (g) SELECT value::%s FROM unnest($1) value', type) USING texts;
END $$;
CREATE FUNCTION pg_temp.try(VARIADIC conditions text[])
RETURNS TABLE (condition text, zscan bool, rows int, same bool) BEGIN ATOMIC
  SELECT condition, v.* FROM unnest(conditions) condition,
                             pg_temp.verdict('SELECT id FROM t WHERE ' || condition) v;
END;

-- Boxes are rounded outward to float4, whose step is 1 here. The cells are far smaller.
CALL pg_temp.fill('geometry', 'pair(9999990,10000010;-9,9;0)',
                  'POINT(10000001.9 0)', 'POINT(10000000.9 0)', 'POINT(10000002.1 0)', 'POINT(9999999.1 0)');
SELECT * FROM pg_temp.try($$g && 'POINT(10000000.1 0)'$$, $$g ~= 'POINT(10000000.1 0)'$$,
                          $$g @ 'LINESTRING(9999999.9 0,10000000.1 0)'$$);

-- A curve reaches beyond its vertices, an empty is like another, and NaN may be anywhere.
CALL pg_temp.fill('geometry', 'pair(-9,9;-9,9;0)', 'POINT(0 5)', 'POINT(0 -4)', 'POINT(1 1)',
                  'POINT EMPTY', 'LINESTRING EMPTY', 'POINT(1e300 0)', NULL);
INSERT INTO t (g) VALUES (ST_Point('NaN', 1)), (ST_Point('Infinity', 1));
SELECT condition, zscan, same FROM pg_temp.try(
  $$g && 'CIRCULARSTRING(-5 0,-4 3,5 0)'$$, $$ST_DWithin(g, 'CIRCULARSTRING(-5 0,-4 3,5 0)', 0.01)$$,
  $$g <-> 'CURVEPOLYGON(CIRCULARSTRING(-5 0,5 0,-5 0))' <= 0$$,
  $$g = 'POINT EMPTY'$$, $$g ~= 'POINT EMPTY'$$, $$g ~ 'POINT EMPTY'$$, $$g @ 'POINT EMPTY'$$,
  $$ST_DWithin(g, 'POINT EMPTY', 'Infinity')$$, $$g <-> 'POINT EMPTY' < 9$$,
  $$g <-> 'POINT(0 0)' < 'NaN'$$, $$g <-> 'POINT(0 0)' < -1$$, $$g <-> 'POINT(0 0)' < 1e301$$,
  $$g && ST_Point('NaN', 1)$$, $$g && ST_Point(1e39, 0)$$, $$g && ST_MakeEnvelope(0, -1, 'Infinity', 2)$$,
  $$ST_DWithin(g, ST_MakeLine(ARRAY[ST_Point(0, 5), ST_Point('NaN', 'NaN'), ST_Point(8, 8)]), 1)$$,
  $$g && (SELECT NULL::geometry)$$, $$ST_DWithin(g, 'POINT(1 1)', (SELECT NULL::float8))$$)
WHERE NOT (zscan AND same);
SELECT * FROM pg_temp.try(
  $$g && 'CIRCULARSTRING(-5 0,-4 3,5 0)' AND id < 8$$, 'g IS NULL', 'g IS NOT NULL',
  $$id NOT IN (5) AND ST_X(g) >= 1 AND ST_Y(g) BETWEEN 0 AND 1$$, $$g <-> 'POINT(0 0)' > 4$$);

-- Edges are arcs, a polygon may hold a pole, -180 is 180, and a pole has every longitude.
CALL pg_temp.fill('geography', 'pair(-180,180;-90,90;4326;lonlat)', 'POINT(0 73.8978862)', 'POINT(17 90)',
                  'POINT(-180 0)', 'POINT(180 0)', 'POINT(0 0.9)', 'POINT(90.9 0)', 'POINT(2.5 -48.5)',
                  'POINT(0 0.00001)');
SELECT * FROM pg_temp.try(
  $$ST_DWithin(g, 'LINESTRING(-60 60,60 60)', 10)$$, $$g && 'LINESTRING(-60 60,60 60,60 59)'$$,
  $$ST_Intersects(g, 'POLYGON((0 80,120 80,-120 80,0 80))')$$, $$ST_DWithin(g, 'POINT(-99 90)', 0.001)$$,
  $$ST_DWithin(g, 'POINT(180 0)', 0.001)$$, $$ST_DWithin(g, 'POINT(-179.9999 0)', 12)$$,
  -- On the spheroid a degree of latitude is shorter here than on the sphere, and one of longitude longer.
  $$ST_DWithin(g, 'POINT(0 0)', 99520)$$, $$ST_DWithin(g, 'POINT(0 0)', 99520, false)$$,
  $$ST_DWithin(g, 'POINT(90 0)', 100100)$$, $$ST_DWithin(g, 'POINT(0 0)', 3e7)$$,
  $$ST_DWithin(g, 'POINT(0 0)', 3e7, (SELECT NULL::bool))$$);
-- With a measure and no height, && takes no notice of the hemisphere.
SELECT zscan, same FROM pg_temp.try($$g && 'POLYGON M((2 48 0,3 48 0,3 49 0,2 49 0,2 48 0))'$$);

-- On a small planet, a metre is a large angle.
INSERT INTO spatial_ref_sys (srid, proj4text) VALUES (990001, '+proj=longlat +a=1000 +b=1000 +no_defs');
CALL pg_temp.fill('geography', 'pair(-180,180;-90,90;990001;lonlat)', 'SRID=990001;POINT(5 0)');
SELECT * FROM pg_temp.try($$ST_DWithin(g, 'SRID=990001;POINT(0 0)', 100)$$);

-- Mixed SRIDs raise the error that they would without the index, wherever the points are.
\set VERBOSITY sqlstate
CALL pg_temp.fill('geometry', 'pair(-180,180;-90,90;4326;lonlat)', 'SRID=4326;POINT(2 48)');
SELECT id FROM t WHERE ST_DWithin(g, 'SRID=3857;POINT(261600 6250000)', 1000);
INSERT INTO t (g) VALUES ('SRID=3857;POINT(261600 6250000)');
SELECT id FROM t WHERE ST_DWithin(g, 'SRID=4326;POINT(2 48)', 1);
\set VERBOSITY default
SELECT * FROM pg_temp.try($$g && 'POINT(261600 6250000)'$$,
                          $$ST_SRID(g) = 3857 AND ST_DWithin(g, 'SRID=3857;POINT(261600 6250000)', 1)$$);

-- A cast to geography gives a geometry without an SRID 4326.
CALL pg_temp.fill('geometry', 'pair(0,9;0,9;0)', 'POINT(1 2)', 'POINT(7 7)');
SELECT * FROM pg_temp.try($$ST_DWithin(g::geography(Point, 4326), 'POINT(1 2)', 9)$$);

-- Any type works under any spec.
ALTER TABLE t ALTER g TYPE geography;
SELECT * FROM pg_temp.try($$ST_DWithin(g, 'POINT(1 2)', 9)$$);
ALTER TABLE t ALTER g TYPE point USING g::geometry::point;
SELECT * FROM pg_temp.try($$g <@ box '(0,0),(3,3)'$$);
ALTER TABLE t ALTER g TYPE numrange USING numrange(g[0]::numeric, 8);
SELECT * FROM pg_temp.try($$g @> 2.0$$);
CALL pg_temp.fill('geometry', 'labels(a,b)', 'POINT(1 2)', 'LINESTRING(0 0,3 3)');
SELECT * FROM pg_temp.try($$g && 'POINT(1 2)'$$);

-- A function that only has the name of one of PostGIS's means nothing to the index.
CALL pg_temp.fill('geometry', 'pair(0,9;0,9;0)', 'POINT(1 2)', 'POINT(7 7)');
CREATE FUNCTION pg_temp.st_intersects(geometry, geometry) RETURNS bool IMMUTABLE STRICT
LANGUAGE plpgsql AS 'BEGIN RETURN true; END';
SELECT * FROM pg_temp.try($$pg_temp.st_intersects(g, 'POINT(1 2)')$$);

-- PostGIS's operators are not leakproof, so they do not narrow a scan beneath a policy.
CREATE ROLE regress_postgis_reader;
GRANT SELECT ON t TO regress_postgis_reader;
ALTER TABLE t ENABLE ROW LEVEL SECURITY;
CREATE POLICY some_rows ON t USING (id < 2);
SET ROLE regress_postgis_reader;
SELECT * FROM pg_temp.try($$g && 'LINESTRING(0 0,9 9)'$$);
RESET ROLE;

DROP TABLE t;
DROP ROLE regress_postgis_reader;
DROP EXTENSION postgis CASCADE;
