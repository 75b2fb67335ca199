-- Nearest first, on every kind of point, against a sequential scan and a sort.
\set ECHO none
SET client_min_messages = warning;
CREATE EXTENSION postgis;
\i test/regress/verdict.sql
\i test/regress/generator.sql
\i test/regress/orders.sql
\i test/regress/scores.sql
\i test/regress/places.sql
\set ECHO all
SELECT setseed(0.51);

CREATE TABLE t (id int, price int, geom geometry, geog geography, p point)
WITH (autovacuum_enabled = off);
INSERT INTO t SELECT id, price, geom, geom, point(lon, lat) FROM spots WHERE id <= 1200;
INSERT INTO operands VALUES ('price', '{0,3,50,97}');

-- Each of `scores` takes a target for its %s: mostly a spot, and otherwise a shape.
CREATE FUNCTION pg_temp.nearest_trial(queries int, VARIADIC scores text[])
RETURNS TABLE (failures int, all_ran bool) BEGIN ATOMIC
  SELECT count(*) FILTER (WHERE NOT holds), count(holds) = queries
  FROM (SELECT pg_temp.score_holds(
          format(pg_temp.pick(VARIADIC scores), format(pg_temp.pick('%L::geometry', '(SELECT %L::geometry)'),
            CASE WHEN random() < 0.75 THEN (SELECT geom FROM spots WHERE id = 1150 + i)
                 ELSE (SELECT geom FROM shapes WHERE id = 10002 + i % 15) END)),
          CASE WHEN random() < 0.5 THEN 'true' ELSE pg_temp.predicate('{price}', 1) END)
        FROM generate_series(1, queries) i OFFSET 0) trials (holds);
END;
\set plane '''(geom <-> %s)'', ''(%s <-> geom)'', ''ST_Distance(geom, %s)'', ''((geom <-> %s) + price)'''
\set cast '''(geom::geography <-> %s::geography)'''
\set sphere '''(geog <-> %s::geography)'', ''(%s::geography <-> geog)'', ''ST_Distance(geog, %s::geography)'''

CREATE INDEX of_geometry ON t USING zorder (geom, price);
CREATE INDEX of_geography ON t USING zorder (price, geog);
CREATE INDEX of_point ON t USING zorder (p, price);
ALTER INDEX of_geometry SET (fillfactor = 10);
ALTER INDEX of_geography SET (fillfactor = 10);
ALTER INDEX of_point SET (fillfactor = 10);
REINDEX TABLE t;
ANALYZE t;
SELECT * FROM pg_temp.nearest_trial(40, :plane, :cast);
SELECT * FROM pg_temp.nearest_trial(25, :sphere);

-- What is no point, or not a finite one.
INSERT INTO t SELECT id, price, geom, geom FROM (TABLE shapes UNION ALL TABLE strays) s;
INSERT INTO t (id, price, p) VALUES (30001, 1, '(NaN,1)'), (30002, 2, '(Infinity,NaN)'),
                                    (30003, 3, '(2,-Infinity)'), (30004, 4, '(1e300,1e300)');
SELECT * FROM pg_temp.nearest_trial(40, :plane, :cast);
SELECT * FROM pg_temp.nearest_trial(25, :sphere);
SELECT target, bool_and(pg_temp.score_holds(format(pg_temp.pick('(p <-> %s)', '(%s <-> p)'), target),
                                            filter)) AS holds
FROM unnest(ARRAY[$$point(2.35, 48.86)$$, $$point(1e200, 0)$$, $$point('NaN', 0)$$,
                  $$box '(170,-1),(179,1)'$$, $$circle '<(0,88),1.5>'$$,
                  $$polygon '((0,0),(90,45),(0,80))'$$]) WITH ORDINALITY targets (target, position),
     unnest(ARRAY['true', 'true', 'price < 5', 'price > 2']) filter
GROUP BY position, target ORDER BY position;

-- A key whose ordinary cells hold points that the cast moves, with too little memory for a round.
DROP INDEX of_geometry;
CREATE INDEX of_geometry ON t (zkey('v2 pair(-180,0,180;-90,90) scale(0,100)', ROW(geom, price)))
WITH (fillfactor = 10);
INSERT INTO t (id, price, geom) VALUES (30005, 5, ST_Point(1e39, 0, 4326));
SET work_mem = 64;
SELECT * FROM pg_temp.nearest_trial(30, :plane, :cast, :cast);
RESET work_mem;

-- A column of nothing but points.
DELETE FROM t WHERE GeometryType(geom) <> 'POINT' OR ST_NDims(geom) > 2;
INSERT INTO t (id, price, geom) VALUES (30006, 6, ST_Point('NaN', 0, 4326)),
                                       (30007, 7, ST_Point('Infinity', 0, 4326));
ALTER TABLE t ALTER geom TYPE geometry(Point, 4326);
SELECT * FROM pg_temp.nearest_trial(25, :plane);

SET enable_seqscan = off;
SET enable_sort = off;
-- The nearest for each row of another table.
SELECT order_by IS NOT NULL AS in_order, sorts, rows, same FROM pg_temp.order_verdict($$
  SELECT s.id, nearest.id FROM spots s,
    LATERAL (SELECT id FROM t WHERE price <= s.price ORDER BY geog <-> s.geom::geography, id LIMIT 2) nearest
  WHERE s.id > 2960$$);
-- PostGIS 3.3 gives up on a collection at its first empty member.
SELECT v.rows > 0 AS has_rows, v.same
FROM unnest(ARRAY['SELECT id FROM t ORDER BY geom <-> %L, id LIMIT 2000',
                  'SELECT count(*) FROM t WHERE id < 30000 AND ST_DWithin(geom, %L, 50)']) query,
     pg_temp.order_verdict(format(query, 'SRID=4326;GEOMETRYCOLLECTION(POLYGON EMPTY,POINT(3 48))')) v;
-- No row is nearer to nothing than another, so any will do.
SELECT fetches < 20 AS few_rows
FROM unnest(ARRAY['geom <-> (SELECT NULL::geometry)', $$geog <-> 'POINT EMPTY'$$]) distance,
     pg_temp.effort(format('SELECT id FROM t ORDER BY %s LIMIT 3', distance));
-- It stops at the radius, although the limit has not been reached.
SELECT scan ? 'Order By' AS in_order, (scan -> 'Actual Rows')::numeric BETWEEN 1 AND 99 AS has_some,
       (scan -> 'Heap Fetches')::int < 30 AS few_rows
FROM pg_temp.zscan_of($$SELECT id FROM t WHERE p <-> point(40, 20) < 25
                        ORDER BY p <-> point(40, 20) LIMIT 100$$, 'ANALYZE') scan;
-- Mixed SRIDs raise an error, as without the index.
\set VERBOSITY sqlstate
SELECT id FROM t ORDER BY geom <-> ST_Point(0, 0, 3857) LIMIT 1;

DROP TABLE t;
DROP EXTENSION postgis CASCADE;
