-- ZScan run again and again, with bounds from other rows; on partitions; and in parallel.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
CREATE TABLE g (id int, x int, y int, z bigint GENERATED ALWAYS AS (zencode(ARRAY[x, y])) STORED)
WITH (autovacuum_enabled = off, parallel_workers = 2);
INSERT INTO g TABLE points;
CREATE INDEX ON g (z);
CREATE TABLE boxes (x0 int, x1 int8, y0 int2, y1 int);
INSERT INTO boxes VALUES (10, 19, 20, 29), (5, 4, 0, 9), (NULL, 3, 3, 3), (98, 200, -5, 1), (10, 19, 20, 29);
VACUUM ANALYZE g, boxes;

\set within 'x BETWEEN x0 AND x1 AND y BETWEEN y0 AND y1'
SELECT name, v.* FROM (VALUES
  ('join', 'SELECT id FROM boxes JOIN g ON %s'),
  ('left join', 'SELECT x0, id FROM boxes LEFT JOIN g ON %s'),
  ('lateral', 'SELECT x0, n FROM boxes, LATERAL (SELECT count(*) n FROM g WHERE %s) c'),
  ('stopped early', 'SELECT x0 FROM boxes, LATERAL (SELECT id FROM g WHERE %s LIMIT 3) c'),
  ('subquery', 'SELECT (SELECT sum(id) FROM g WHERE %s) FROM boxes'),
  ('exists', 'SELECT x0 FROM boxes WHERE EXISTS (SELECT FROM g WHERE %s AND id > 1500 OFFSET 0)'),
  ('equality', 'SELECT id FROM boxes JOIN g ON x = x0 AND y = y1'),
  ('two outer tables', 'SELECT id FROM boxes a, boxes b, g WHERE x = a.x0 AND y = b.y1'),
  ('correlated bound', 'SELECT id FROM boxes b JOIN g
                        ON x = (SELECT max(x0) FROM boxes c WHERE c.y1 <= b.y1) AND y = y0'),
  ('zwithin', 'SELECT id FROM boxes JOIN g ON zwithin(z, ARRAY[x0, y0], ARRAY[x1::int, y1])'),
  ('lateral output', 'SELECT o FROM boxes LEFT JOIN LATERAL
                      (SELECT coalesce(id + x0, 0) AS o FROM g WHERE %s) c ON true')
) q (name, query), pg_temp.verdict(format(query, :'within')) v;

-- A subquery that could give the bounds one value and the recheck another is left to the filter.
CREATE TABLE priced AS SELECT x::numeric AS price, y FROM points;
CREATE INDEX ON priced (zorder(zscale(price, '{0,99}'), zscale(y, '{0,99}')));
ANALYZE priced;
\set query 'SELECT n, (SELECT count(*) FROM priced WHERE y < 3 AND price < CASE WHEN 20 IN (SELECT y0 FROM boxes WHERE x0 = n) THEN 20 ELSE 10 END) FROM generate_series(9, 11) n'
SELECT v.*, pg_temp.zscan_of(:'query') ->> 'Box' AS box FROM pg_temp.verdict(:'query') v;
CREATE TEMP SEQUENCE draws MINVALUE 0 MAXVALUE 1 CYCLE;
SELECT plan ->> 'Box' ~ 'y0' AS y_in_box, plan ->> 'Box' ~ 'price' AS price_in_box
FROM pg_temp.zscan_of($$SELECT FROM boxes, priced
  WHERE y = y0 AND price = (SELECT nextval('draws') + x0)$$) plan;

-- Under the paper's join, rows outside the box are dropped in the index and never fetched.
\set query 'SELECT id FROM zrefine(''{11,21}'', ''{20,30}'', 1) r, LATERAL (SELECT * FROM g WHERE z BETWEEN zlo AND zhi AND x BETWEEN 11 AND 20 AND y BETWEEN 21 AND 30 OFFSET 0) g'
SELECT v.*, pg_temp.zscan_of(:'query', 'ANALYZE') -> 'Heap Fetches' AS fetches
FROM pg_temp.verdict(:'query') v;

-- Partitions, one with its columns in another order.
CREATE TABLE parts (id int, x int, y int) PARTITION BY HASH (id);
CREATE TABLE parts_0 PARTITION OF parts FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE parts_1 (y int, gone text, x int, id int);
ALTER TABLE parts_1 DROP gone;
ALTER TABLE parts ATTACH PARTITION parts_1 FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO parts TABLE points;
CREATE INDEX ON parts (zencode(ARRAY[x, y]));
VACUUM ANALYZE parts;
SET enable_partitionwise_join = on;
SELECT name, v.* FROM (VALUES
  ('box', 'SELECT tableoid::regclass, parts FROM parts WHERE %2$s'),
  ('index only', 'SELECT y, x FROM parts WHERE %2$s'),
  ('join', 'SELECT id FROM boxes JOIN parts ON %1$s')
) q (name, query), pg_temp.verdict(format(query, :'within', :'box')) v;
SET enable_hashjoin = off;
SET enable_mergejoin = off;
\set query 'SELECT a.id FROM parts a JOIN parts b ON a.id = b.id AND b.x = a.y AND b.y = a.x WHERE a.x < 5 AND b.id % 2 = 0'
SELECT v.*, pg_temp.plan_of(:'query') ->> 'Node Type' AS top FROM pg_temp.verdict(:'query') v;

-- A box that is empty in one partition does not keep a join from probing the others by id.
CREATE TABLE halves (id int, x int, y int) PARTITION BY RANGE (id);
CREATE TABLE halves_0 PARTITION OF halves FOR VALUES FROM (0) TO (5000);
CREATE TABLE halves_1 PARTITION OF halves DEFAULT;
INSERT INTO halves TABLE points;
CREATE INDEX ON halves (id);
CREATE INDEX ON halves (zencode(ARRAY[x, y])) INCLUDE (id);
VACUUM ANALYZE halves;
SELECT jsonb_path_query_array(
  pg_temp.plan_of('SELECT id FROM boxes JOIN halves ON id = x0 WHERE x > 50 AND y >= 0'),
  'strict $.**."Index Cond"');
RESET enable_hashjoin;
RESET enable_mergejoin;

-- Workers get their parameters, share the rows out, and start afresh when run again.
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET min_parallel_index_scan_size = 0;
SET parallel_leader_participation = off;
SET cpu_tuple_cost = 1;
SET enable_material = off;
SET enable_seqscan = off;
SELECT name, v.*, scan -> 'Parallel Aware' AS parallel, scan -> 'Heap Fetches' AS fetches FROM (VALUES
  ('subqueries', 'SELECT id FROM g WHERE x BETWEEN (SELECT 10) AND (SELECT 19) AND y BETWEEN 20 AND 29'),
  ('large', 'SELECT sum(id) FROM g WHERE x > 9 AND y < 90'),
  ('index only', 'SELECT x, y FROM g WHERE x > 9 AND y < 90'),
  ('again', 'SELECT * FROM (VALUES (1), (2), (3)) v LEFT JOIN
             (SELECT sum(id) FROM g WHERE x > 9 AND y < 90) s ON true')
) q (name, query), pg_temp.verdict(query) v, pg_temp.zscan_of(query, 'ANALYZE') scan;

DROP TABLE g, boxes, priced, parts, halves;
