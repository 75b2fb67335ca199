-- zindex_health on PostGIS's points: those of another SRID than the fit saw all share one cell.
\pset format unaligned
\pset tuples_only on
SET client_min_messages = warning;
CREATE SCHEMA ph;
SET search_path = ph, public;
CREATE EXTENSION postgis SCHEMA ph;
CREATE TABLE sites (place geometry(Point), shape geometry);
CREATE VIEW dice AS SELECT i, hashint4(i) / 1e8 AS x, hashint4(-i) / 1e8 AS y FROM generate_series(1, 8000) i;
INSERT INTO sites SELECT ST_Point(x, y, 4326), ST_Point(x, y) FROM dice WHERE i < 200;
CREATE INDEX places ON sites USING zorder (place);
CREATE INDEX shapes ON sites USING zorder (shape);
INSERT INTO sites SELECT ST_Point(x, y, 3857), ST_MakeLine(ST_Point(x, y), ST_Point(y, x)) FROM dice;
-- No refit would give lines cells of their own.
SELECT index, needs_refit, reason FROM zindex_health ORDER BY index::text;
SELECT zindex_refit('places');
SELECT count(*) FROM zindex_health WHERE needs_refit;
DROP SCHEMA ph CASCADE;
