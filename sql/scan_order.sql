-- Ordered scans on every kind of key: the rows of a sequential scan and a sort, in the same order.
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/generator.sql
\i test/regress/orders.sql
\set ECHO all
SELECT setseed(0.5);

-- A column with few values, one with a crowded value, and the extremes of each type.
CREATE TABLE t (id int, few int2, n int, f float8, m numeric, ts timestamptz, span interval,
                ip inet, ok bool, label text, tenant int)
WITH (autovacuum_enabled = off);
CREATE FUNCTION pg_temp.mostly(usual text, VARIADIC odd text[]) RETURNS text
RETURN CASE WHEN random() < 0.96 THEN usual ELSE pg_temp.pick(VARIADIC odd) END;
INSERT INTO t
SELECT i, pg_temp.mostly(floor(random() * 5 + 1)::text, NULL, '9')::int2,
       pg_temp.mostly(CASE WHEN random() < 0.4 THEN 0 ELSE floor(random() * 900 - 400) END::text,
                      NULL, '-512', '511')::int,
       pg_temp.mostly((random() * 100)::text, NULL, 'NaN', 'Infinity', '-Infinity', '-0', '0')::float8,
       pg_temp.mostly(round(random()::numeric * 20, 1)::text, NULL, 'NaN', '1e400', '2e400', '1.00',
                      '1.00000000000000000000001', '-Infinity')::numeric,
       pg_temp.mostly((timestamptz '2020-01-01+00' + i * interval '1 min')::text, NULL, 'infinity',
                      '-infinity')::timestamptz,
       pg_temp.mostly(floor(random() * 99) || ' days', NULL, '1 mon', '-1 year')::interval,
       pg_temp.mostly('10.0.0.' || i % 200, NULL, '10.200.0.0/8', '10.1.0.0/16', '::1', '::2')::inet,
       pg_temp.mostly((random() < 0.3)::text, NULL, NULL)::bool, pg_temp.pick('a', 'b', 'B', NULL), i % 3
FROM generate_series(1, 4000) i;
DELETE FROM t WHERE id % 9 = 0;
UPDATE t SET n = -n / 2 WHERE id % 13 = 0;
ANALYZE t;
INSERT INTO operands VALUES
  ('few', '{1,2,3,4,5,9}'), ('n', '{0,0,-400,-100,-1,1,50,300,511}'),
  ('f', $${0,5,50.5,95,"'NaN'::float8","'Infinity'::float8"}$$), ('m', '{0,1,1.5,10,19.9,1e400}');

-- Small leaves, so that a scan has many to choose from.
CREATE INDEX i ON t (zkey('v2 scale(1,2,3,4,5) scale(-400,0,500) scale(0,100) scale(0,1,20)
  scale(2020-01-01,2020-01-04) scale(0,2400:00) scale(167772160,167772360) scale(0,1) labels(a,b)
  bits(abcdefghi*2,abcdefg,bcdefg*4,bc*5)', ROW(few, n, f, m, ts, span, ip, ok, label)))
WITH (fillfactor = 20);
SELECT * FROM pg_temp.order_trial('{few,n,f,m,ts,span,ip,ok}', '{label}', '{few,n,f,m}', 250);
-- So little memory that cells are crowded, rounds overflow and sorts spill.
SET work_mem = 64;
SELECT * FROM pg_temp.order_trial('{few,n,f,m,ts,span,ip,ok}', '{label}', '{few,n,f,m}', 150);

-- Knots that fit nothing, and hardly any bits.
DROP INDEX i;
CREATE INDEX i ON t (zkey('v2 scale(100,200) labels scale bits(abc*2)', ROW(few, n, f)));
SELECT * FROM pg_temp.order_trial('{few,n,f}', '{label,m}', '{few,n,f}', 60);

DROP INDEX i;
CREATE INDEX i ON t (zorder(zscale(few, '{1,2,3,4,5}'), zscale(n, '{-400,0,500}'),
                            zscale(f, '{0,100}'), zscale(m, '{0,1,20}'))) WITH (fillfactor = 20);
SELECT * FROM pg_temp.order_trial('{few,n,f,m}', '{label,ts}', '{few,n,f,m}', 100);

-- A NULL in any column makes this key NULL, and such rows may sort anywhere.
DROP INDEX i;
CREATE INDEX i ON t (zencode(ARRAY[few, n, id])) WITH (fillfactor = 20);
SELECT * FROM pg_temp.order_trial('{few,n,id}', '{label,f}', '{few,n}', 100);
RESET work_mem;
SELECT * FROM pg_temp.order_trial('{few,n,id}', '{label,f}', '{few,n}', 50);

-- Leading columns, fixed to one value or to a list.
DROP INDEX i;
CREATE INDEX i ON t (tenant, zkey('v2 scale(1,2,3,4,5) scale(-400,0,500)', ROW(few, n)))
WITH (fillfactor = 20);
SELECT * FROM pg_temp.order_trial('{few,n}', '{label}', '{few,n}', 40, 'tenant = 1');
SELECT * FROM pg_temp.order_trial('{few,n}', '{label}', '{few,n}', 40, 'tenant IN (2, 0)');

DROP TABLE t;
