CREATE EXTENSION postgis;
\i test/docs/README.sql
CREATE TABLE places (lon float8, lat float8, rating int, geom geometry(Point));
INSERT INTO places VALUES (2.35, 48.86, 5, ST_MakePoint(2.35, 48.86));
