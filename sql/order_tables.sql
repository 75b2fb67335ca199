-- Ordered scans of partitions, children, generated keys, and tables that hide rows.
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/generator.sql
\i test/regress/orders.sql
\set ECHO all
SELECT setseed(0.125);
CREATE TEMP VIEW source AS
SELECT id, floor(random() * 3000)::int AS day, nullif(floor(random() * 2000), 7) AS price, id % 3 AS tenant
FROM generate_series(1, 24000) id;
CREATE TEMP TABLE queries (n serial, query text);
CREATE TEMP VIEW verdicts AS
SELECT query, order_by, pg_temp.nodes_of(query) AS above, rows, same, fetches < 600 AS few
FROM queries, pg_temp.order_verdict(query), pg_temp.effort(query) ORDER BY n;

-- Each partition has another kind of key, and one has its columns in another order.
CREATE TABLE t (id int, day int, price float8, tenant int) PARTITION BY RANGE (day);
CREATE TABLE t1 PARTITION OF t FOR VALUES FROM (0) TO (1000);
CREATE TABLE t2 (gone int, tenant int, price float8, day int, id int);
ALTER TABLE t2 DROP gone;
ALTER TABLE t ATTACH PARTITION t2 FOR VALUES FROM (1000) TO (2000);
CREATE TABLE t3 PARTITION OF t FOR VALUES FROM (2000) TO (3000);
INSERT INTO t TABLE source;
CREATE INDEX ON t1 USING zorder (day, price, tenant);
CREATE INDEX t2_z ON t2 (zkey('v2 scale(0,2000) scale(1000,2000)', ROW(price, day)));
CREATE INDEX ON t3 (zorder(zscale(day, '{2000,3000}'), zscale(price, '{0,2000}')));
VACUUM ANALYZE t;
INSERT INTO queries (query) VALUES
  ('SELECT * FROM t ORDER BY price DESC, id LIMIT 30'),
  ('SELECT * FROM t WHERE day > 500 AND tenant < 2 ORDER BY price, day DESC, id LIMIT 30'),
  ('SELECT * FROM t ORDER BY day DESC, id LIMIT 30'),
  ('SELECT * FROM t WHERE day > 900 ORDER BY day, price, id LIMIT 100'),
  ('SELECT * FROM t WHERE day > 990 ORDER BY day, price, id LIMIT 100'),
  ('SELECT * FROM t WHERE day >= (SELECT 1500) ORDER BY price, id LIMIT 30'),
  ('SELECT min(price), max(price), max(day) FROM t'),
  ('SELECT id, price FROM t1 UNION ALL SELECT id, price FROM t2 ORDER BY price, id LIMIT 30'),
  ('SELECT p.* FROM generate_series(0, 2) i, LATERAL (SELECT * FROM t WHERE day > i * 1000 ORDER BY price, id LIMIT 3) p');
TABLE verdicts;

-- A partition with no order of its own is sorted.
DROP INDEX t2_z;
TRUNCATE queries;
INSERT INTO queries (query) VALUES ('SELECT * FROM t ORDER BY price DESC, id LIMIT 30');
TABLE verdicts;
DROP TABLE t;

-- Alike partitions follow the plan of the first, although here the key's columns differ.
CREATE TABLE t (id int, day int, price float8, tenant int) PARTITION BY LIST (tenant);
CREATE TABLE t1 PARTITION OF t FOR VALUES IN (0);
CREATE TABLE t2 PARTITION OF t FOR VALUES IN (1);
CREATE TABLE t3 PARTITION OF t FOR VALUES IN (2);
INSERT INTO t TABLE source;
CREATE INDEX ON t1 USING zorder ((day / 2), (price * 2));
CREATE INDEX ON t2 USING zorder ((price * 2), (day / 2));
CREATE INDEX ON t3 USING zorder ((day / 3), (-price));
VACUUM ANALYZE t;
TRUNCATE queries;
INSERT INTO queries (query) VALUES
  ('SELECT * FROM t ORDER BY day / 2, id LIMIT 30'),
  ('SELECT * FROM t WHERE tenant < 2 ORDER BY price * 2 DESC, day / 2, id LIMIT 30');
TABLE verdicts;
DROP TABLE t;

-- Inheritance, generated keys, a leading column and a partial index.
CREATE TABLE t (id int, day int, price float8, tenant int,
                z bigint GENERATED ALWAYS AS (zkey('v2 scale(0,3000) scale(0,2000)', ROW(day, price))) STORED);
CREATE TABLE child (extra int, exact bigint GENERATED ALWAYS AS (zencode(ARRAY[day, id])) STORED) INHERITS (t);
INSERT INTO t SELECT * FROM source WHERE id % 2 = 0;
INSERT INTO child SELECT * FROM source WHERE id % 2 = 1;
CREATE INDEX t_z ON t (z);
CREATE INDEX ON child (exact);
CREATE INDEX ON child (tenant, zkey('v2 scale(0,2000) scale(0,3000)', ROW(price, day))) WHERE id > 100;
VACUUM ANALYZE t, child;
TRUNCATE queries;
INSERT INTO queries (query) VALUES
  ('SELECT * FROM t ORDER BY day DESC, id LIMIT 30'),
  ('SELECT * FROM t WHERE tenant = 1 AND id > 100 ORDER BY price, id LIMIT 30'),
  ('SELECT t, tableoid::regclass FROM t ORDER BY day, tableoid, id LIMIT 30');
TABLE verdicts;
-- The partial index lacks some of these rows.
SELECT order_by, same FROM pg_temp.order_verdict('SELECT * FROM child WHERE tenant = 1 ORDER BY price, id LIMIT 30');
DROP TABLE child;

-- Hidden rows reach neither a user's function nor a comparison that could tell of them.
ALTER TABLE t ADD tags int[];
VACUUM ANALYZE t;
CREATE ROLE regress_order_user;
CREATE VIEW barrier WITH (security_barrier) AS SELECT * FROM t WHERE tenant = 1 ORDER BY day, id;
GRANT SELECT ON t, barrier TO regress_order_user;
ALTER TABLE t ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON t USING (tenant = 1);
CREATE FUNCTION spy(tenant int) RETURNS int IMMUTABLE COST 0.0001 LANGUAGE plpgsql AS $$
BEGIN
  IF tenant <> 1 THEN RAISE 'saw a row of tenant %', tenant; END IF;
  RETURN 1;
END $$;
SET ROLE regress_order_user;
SELECT query, v.* FROM unnest(ARRAY[
  'SELECT id FROM t ORDER BY price DESC, id LIMIT 30',
  'SELECT id FROM t WHERE spy(tenant) > 0 ORDER BY day, id LIMIT 30',
  'SELECT id FROM t ORDER BY day, spy(tenant), id LIMIT 30',
  'SELECT id FROM t ORDER BY day, tags, id LIMIT 30',
  'SELECT max(price) FROM t WHERE spy(tenant) > 0',
  'SELECT id FROM barrier WHERE spy(tenant) > 0 LIMIT 30']) query, pg_temp.order_verdict(query) v;
RESET ROLE;

DROP VIEW barrier;
DROP TABLE t;
DROP FUNCTION spy;
DROP ROLE regress_order_user;
