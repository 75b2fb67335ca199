-- Columns of PostGIS's types in a key: their cells, and the fit.
SET client_min_messages = warning;
CREATE SCHEMA gis;
CREATE EXTENSION postgis SCHEMA gis;
SET search_path = public, gis;
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/places.sql
\set ECHO all

-- A point has the cells of its two coordinates, whatever its type and however it is stored.
\set knots '-180,0,2,3,180;-90,48,49,90'
\set pair '''v2 pair(' :knots ')'''
CREATE TABLE packed (id int, geom geometry);
ALTER TABLE packed ALTER geom SET STORAGE extended;
INSERT INTO packed SELECT id, geom FROM spots;
SELECT count(*) AS points, count(*) FILTER (WHERE key = ALL (ARRAY[
         zkey(:pair, ROW(point(lon, lat))), zkey(:pair, ROW(s.geom)), zkey(:pair, ROW(p.geom)),
         zkey(:pair, ROW(postgis_addbbox(s.geom))), zkey(:pair, ROW(s.geom::geography))])) AS same
FROM spots s JOIN packed p USING (id),
     zkey('v2 scale(-180,0,2,3,180) scale(-90,48,49,90)', ROW(lon, lat)) key;

-- All else has the special cell, as an empty range has.
SELECT zkey(:pair, ROW('empty'::numrange)) AS special \gset
INSERT INTO packed
SELECT id, geom FROM shapes UNION ALL
VALUES (-1, ST_Point('NaN', 1)), (-2, ST_Point(1, '-Infinity')), (-3, 'CIRCULARSTRING(0 0,1 1,2 0)'),
       (-4, ST_Buffer('POINT(0 0)'::geometry, 1, 2000)), (-5, ST_Segmentize('LINESTRING(0 0,0 999)'::geometry, 1));
SELECT geom IS NULL AS is_null, zkey(:pair, ROW(geom)) = :special AS special, count(*)
FROM packed WHERE id NOT BETWEEN 1 AND 3000 GROUP BY 1, 2 ORDER BY 1;
SELECT zkey(:pair, ROW(point('NaN', 0))) = :special AS nan,
       zkey(:pair, ROW(point(0, 'Infinity'))) = :special AS infinite;

-- So have the points that a spec leaves out.
SELECT frame, string_agg(ewkt, ' ' ORDER BY n) FILTER (WHERE key = :special) AS special
FROM unnest('{"",;0,;4326,;4326;lonlat}'::text[]) frame,
     unnest(ARRAY['POINT(1 2)', 'SRID=4326;POINT(-180 90)', 'SRID=4326;POINT(181 0)'])
       WITH ORDINALITY AS list (ewkt, n),
     zkey('v2 pair(0;0' || frame || ')', ROW(ewkt::geometry)) key
GROUP BY frame ORDER BY frame COLLATE "C";
SELECT zkey('v2 pair(0;0;)', ROW(point(0, 0)));
SELECT zkey('v2 pair(0;0;4326;latlon)', ROW(point(0, 0)));

-- A type of the same name is not PostGIS's.
CREATE TYPE pg_temp.geometry AS (x int);
SELECT zkey('v2 pair', ROW(ROW(1)::pg_temp.geometry));
DROP TYPE pg_temp.geometry;

-- The fit leaves out no point that it saw, and puts the point's bits first.
RESET client_min_messages;
CREATE FUNCTION pg_temp.outline(ddl text) RETURNS text
RETURN regexp_replace(substring(ddl FROM '''v2 (.*)'''), '(?<=(pair|scale)\()[^;)]*(;[^;)]*)?', '…', 'g');
CREATE DOMAIN place AS geometry(Point, 4326);
CREATE TABLE t (price int, typed place, plain geometry, metres geometry(Point, 3857), geog geography, p point);
SELECT pg_temp.outline(zindex_ddl('t', 'typed', 'plain', 'metres', 'geog', 'p'));
INSERT INTO t SELECT price, ST_Force2D(geom), ST_Point(lon, lat), ST_Point(lon * 1e5, lat * 1e5, 3857),
                     geom, point(lon, lat)
FROM spots;
SELECT name, pg_temp.outline(zindex_ddl('t', 'price', name))
FROM unnest('{typed,plain,metres,geog,p}'::name[]) name;
INSERT INTO t (typed, plain) VALUES (ST_Point(350, 0, 4326), ST_Point(0, 0, 4326));
SELECT name, split_part(pg_temp.outline(zindex_ddl('t', name)), ' ', 1) AS entry
FROM unnest('{typed,plain}'::name[]) name;

CREATE INDEX t_z ON t USING zorder (plain, price, (typed::geography), (point(price, price)));
CREATE TABLE areas AS SELECT geom FROM shapes UNION ALL SELECT geom FROM spots WHERE id <= 5;
SELECT zindex('areas', 'geom');

DROP TABLE t, areas, packed;
DROP DOMAIN place;
SET client_min_messages = warning;
DROP SCHEMA gis CASCADE;
