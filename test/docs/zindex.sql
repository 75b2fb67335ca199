CREATE EXTENSION postgis;
CREATE TABLE flights AS
SELECT timestamp '2001-01-01' + n * interval '1 hour' AS departed, nullif(n * 7 % 300, 0) AS delay,
       100 + n * 13 % 2000 AS distance
FROM generate_series(1, 3000) n;
CREATE TABLE places (lon float8, lat float8, rating int, geom geometry(Point));
INSERT INTO places VALUES (2.35, 48.86, 5, ST_MakePoint(2.35, 48.86));
