-- Random predicates on zkey indexes of every type, under specs that fit and specs that do not.
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/generator.sql
\i test/regress/collations.sql
\set ECHO all
SELECT setseed(0.75);
SET TimeZone = 'UTC';

CREATE DOMAIN amount AS numeric CHECK (VALUE <> 12345);
CREATE DOMAIN short AS varchar(12);
CREATE DOMAIN code AS short;
CREATE TYPE state AS ENUM ('b', 'd', 'f', 'h', 'j');
ALTER TYPE state ADD VALUE 'a' BEFORE 'b';
ALTER TYPE state ADD VALUE 'e' BEFORE 'f';
ALTER TYPE state ADD VALUE 'k';
CREATE DOMAIN known_state AS state;
CREATE FUNCTION pg_temp.word() RETURNS text
RETURN pg_temp.pick('a', 'a', 'b', 'ab', 'A', 'w' || floor(random() * 20)) || pg_temp.pick('', '', '', ' ');

-- `usual` makes a random value, and `fit` is an entry that suits those.
CREATE TEMP TABLE kinds (n serial, col text, type text, family text, fit text, usual text, edges text[]);
INSERT INTO kinds (col, type, family, fit, usual, edges) VALUES
  ('i2', 'int2', 'int', 'scale(-20,0,20)', 'random() * 40 - 20', '{0,32767,-32768}'),
  ('f4', 'float4', 'float', 'scale(0,0.1,10)', 'round(random() * 100) / 10',
   '{0,-0,NaN,Infinity,-Infinity,3.4e38,-3.4e38,1e-45,0.1}'),
  ('d', 'date', 'date', 'scale(2021-03-01,2021-03-14,2021-04-10)',
   $$date '2021-03-01' + (random() * 40)::int$$,
   '{infinity,-infinity,1950-06-01,294276-12-01,4713-01-01 BC,2021-03-14}'),
  ('tx', 'text', 'text', 'labels(a,b,"")', 'pg_temp.word()', '{""," ","a  "," a",é}'),
  ('iv', 'interval', 'interval', 'scale(0:00,720:00,2400:00)',
   $$(random() * 3)::int * interval '1 mon' + (random() * 4)::int * interval '15 days'$$,
   '{-1 mon 30 days,1 year,362 days,178000000 years,-178000000 years,178000000 years 0.000001 s,
     2562047788 hours,0.000001 s}'),
  ('ip', 'inet', 'inet', 'scale(167772160,167837696,184549376)',
   $$format('10.%s.0.%s/%s', (random() * 3)::int, (random() * 2)::int, pg_temp.pick('8', '15', '16', '32'))$$,
   '{0.0.0.0/0,255.255.255.255,::/0,::,::1,2001:db8::1,2001:db8::2,2001:db8::1/32,ffff::/16}'),
  ('e', 'state', 'state', 'labels', $$pg_temp.pick('b', 'b', 'd', 'e', 'f', 'h')$$, '{a,j,k}'),
  ('ch', 'char(4)', 'char', 'labels(a,b,"")', 'pg_temp.word()', '{""," a",é}'),

  ('i4', 'int4', 'int', 'scale(1,400,162755)', 'exp(random() * 12)', '{0,32768,2147483647,-2147483648}'),
  ('f8', 'float8', 'float', 'scale(-10,0,0.1,10)', 'random() * 20 - 10',
   '{0,-0,NaN,Infinity,-Infinity,1e308,-1e308,5e-324,0.1}'),
  ('ts', 'timestamp', 'date', 'scale(2021-03-10,2021-03-14T02:30,2021-03-19)',
   $$timestamp '2021-03-10' + (random() * 200)::int * interval '1h'$$,
   '{infinity,-infinity,294276-12-01,294276-12-01 00:00:00.000001,2021-03-14 02:30,2021-11-07 01:30}'),
  ('vc', 'code', 'text', 'labels(ab,A,a)', 'pg_temp.word()', '{""," ","a  "}'),
  ('m', 'money', 'money', 'scale(0,1000)', 'round(random() * 100)::numeric / 10',
   '{0,-0.01,92233720368547758.07,92233720368547758.06,-92233720368547758.08}'),
  ('net', 'cidr', 'inet', 'scale(167772160,184549376)',
   $$format('10.%s.0.0/%s', (random() * 3)::int, pg_temp.pick('16', '24'))$$, '{0/0,10/8,::/0,2001:db8::/32}'),
  ('u', 'uuid', 'uuid', 'labels(#0cc175b9c0f1b6a831c399e269772661)', 'md5(pg_temp.word())',
   '{00000000000000000000000000000000,20202020202020202020202020202020}'),
  ('tm', 'time', 'time', 'scale(0:00,24:00)', $$time '00:00' + random() * interval '1 day'$$, '{00:00,24:00}'),

  ('i8', 'int8', 'int', 'scale(-1e12,3e12,9007199254740992)', 'random() * 4e12 - 1e12',
   '{0,9223372036854775807,-9223372036854775808,9007199254740991,9007199254740992,9007199254740993}'),
  ('n', 'amount', 'numeric', 'scale(0,1,100)', 'round((random() * 100)::numeric, 1)',
   '{0,NaN,Infinity,-Infinity,1e400,-1e400,1e-400,1,1.00000000000000000000000001,0.99999999999999999999}'),
  ('tz', 'timestamptz', 'date', 'scale(2021-03-10,2021-03-14T07:30,2021-03-19)',
   $$timestamptz '2021-03-10' + (random() * 400)::int * interval '30m'$$,
   '{infinity,-infinity,1950-06-01,294276-12-01,2021-03-14 07:30,2021-11-07 05:30,2021-11-07 06:30}'),
  ('nm', 'name', 'text', 'labels(b,a)', 'pg_temp.word()', '{""," "}'),
  ('bs', 'bytea', 'bytea', 'labels(a,#6100)', 'pg_temp.word()', '{"","\\x00","\\x6100","\\x610000","\\xff"}'),
  ('b', 'bool', 'bool', 'scale(0,1)', 'random() < 0.3', '{t,f}');

SELECT string_agg(format('CASE WHEN random() < 0.85 THEN (%3$s)::%2$s
  ELSE pg_temp.pick(VARIADIC %4$L::text[] || NULL::text)::%2$s END AS %1$s',
  col, type, usual, edges), ', ' ORDER BY n) AS columns FROM kinds \gset
CREATE TABLE t WITH (autovacuum_enabled = off) AS
SELECT id, :columns, pg_temp.pick('a', 'e', 'k', NULL)::known_state AS ke,
       jsonb_build_object('kind', pg_temp.pick('a', 'b', 'a ', NULL), 'size', id % 9) AS doc
FROM generate_series(1, 1000) id;

-- A column is compared with the edges and some stored values of every type in its family.
INSERT INTO operands
SELECT ours.col, array_agg(format('%L::%s', value, theirs.type) ORDER BY theirs.n, value COLLATE "C"),
       ours.family NOT IN ('text', 'char', 'uuid', 'bytea')
FROM kinds ours JOIN kinds theirs USING (family), unnest(theirs.edges || ARRAY(
  SELECT to_jsonb(t) ->> theirs.col FROM t WHERE id <= 15)) value
GROUP BY ours.col, ours.family;

CREATE FUNCTION pg_temp.try_index(spec text, cols text[], queries int)
RETURNS TABLE (failures int, often_has_rows bool) LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('CREATE INDEX tried ON t (zkey(%L, ROW(%s))) WITH (fillfactor = 10)',
                 'v2 ' || spec, array_to_string(cols, ', '));
  RETURN QUERY SELECT * FROM pg_temp.trial('SELECT id FROM t WHERE %s', cols, queries);
  DROP INDEX tried;
END $$;

-- Alone a column has 32 bits, so a bound that is off by one shows.
SELECT col, r.* FROM kinds, pg_temp.try_index(fit, ARRAY[col], 35) r;

-- Up to eight columns, under their own entries and under others'. With two bits each, most values
-- share a cell.
CREATE TEMP VIEW groups AS
SELECT array_agg(col ORDER BY n) AS cols, count(*)::int AS width,
       string_agg(fit, ' ' ORDER BY n) AS fitting,
       string_agg(CASE WHEN fit LIKE 'scale%' THEN 'scale(-3e20,-2e20)' ELSE 'labels(gone,old)' END,
                  ' ' ORDER BY n) AS stale,
       string_agg(CASE WHEN fit LIKE 'scale%' THEN 'labels(a,0)' ELSE 'scale(0,1)' END,
                  ' ' ORDER BY n) AS swapped,
       string_agg(replace(replace(fit, ',"")', ')'), 'ab,A', 'A'), ' ' ORDER BY n) AS few_labels
FROM kinds GROUP BY (n - 1) / 8 ORDER BY (n - 1) / 8;
SELECT cols, way, r.* FROM groups, left('abcdefgh', width) letters, LATERAL (VALUES
  ('fitting', fitting), ('stale', stale), ('of the wrong kind', swapped),
  ('pairs', repeat('pair(0,10;1e15) ', width)),
  ('two bits', format('%s bits(%s*2)', few_labels, letters)),
  ('uneven', format('%s bits(%s*3,c*20,ba*4)', fitting, reverse(letters)))
) w (way, spec), pg_temp.try_index(spec, cols, 30) r;

-- Zones whose clocks change on the stored days, and one far from UTC.
SELECT zone, r.* FROM unnest('{America/New_York,America/Havana,Pacific/Kiritimati}'::text[]) zone,
  pg_temp.try_index((SELECT string_agg(fit, ' ' ORDER BY n) FROM kinds
                     WHERE family = 'date' AND set_config('TimeZone', zone, true) = zone),
                    '{d,ts,tz}', 50) r;

-- Expressions, and a domain over an enum, which compares only through a cast.
INSERT INTO operands
SELECT expression, pool, ordered FROM operands JOIN (VALUES
  ('lower(tx)', 'tx'), ($$(doc->>'kind')$$, 'tx'), ($$(doc->>'size')::int$$, 'i2'),
  ('ke::state', 'e'), ('ch::text', 'tx'), ('i2::int8', 'i2')) e (expression, col) USING (col);
SELECT * FROM pg_temp.try_index('labels(a,b) labels(a) scale(0,8) labels labels(b) scale(-20,20)',
  ARRAY['lower(tx)', $$(doc->>'kind')$$, $$(doc->>'size')::int$$, 'ke::state', 'ch::text', 'i2::int8'], 100);

-- A generated column behind a leading one, after updates, and read from the index alone.
ALTER TABLE t ADD z bigint GENERATED ALWAYS AS
  (zkey('v2 labels(a,b) labels scale(0,1,100) labels(a) bits(abcd*3,c*9)', ROW(tx, e, n, ch))) STORED;
CREATE INDEX stored ON t (b, z) INCLUDE (tx, e, n, ch);
UPDATE t SET tx = vc, e = 'k' WHERE id % 7 = 0;
VACUUM ANALYZE t;
SELECT * FROM pg_temp.trial('SELECT id FROM t WHERE %s AND NOT b', '{tx,e,n,ch}', 50);
SELECT * FROM pg_temp.trial('SELECT tx, e, n, ch FROM t WHERE %s AND NOT b', '{tx,e,n,ch}', 50);

-- Parallel workers read the spec, and an enum's labels, for themselves.
BEGIN;
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL min_parallel_table_scan_size = 0;
SET LOCAL min_parallel_index_scan_size = 0;
SET LOCAL parallel_leader_participation = off;
SET LOCAL enable_seqscan = off;
ALTER TABLE t SET (parallel_workers = 2);
SELECT pg_temp.scan_of($$SELECT id FROM t WHERE e > 'b' AND tx <> 'a' AND NOT b$$);
SELECT * FROM pg_temp.trial($$SELECT id FROM t WHERE %s AND e > 'b' AND NOT b$$, '{tx,n,ch}', 20);
ROLLBACK;
ALTER TABLE t DROP z;

-- Under every deterministic collation, as the column's own and as the comparison's.
CREATE FUNCTION pg_temp.try_collation(name text) RETURNS TABLE (failures int, often_has_rows bool)
LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('ALTER TABLE t ALTER tx TYPE text COLLATE %1$s, ALTER ch TYPE char(4) COLLATE %1$s', name);
  INSERT INTO operands SELECT format('(vc COLLATE %s)', name), pool, false FROM operands WHERE col = 'vc';
  RETURN QUERY SELECT * FROM pg_temp.try_index('labels(a,b) labels(a) labels(A) bits(abc*3)',
    ARRAY['tx', 'ch', format('(vc COLLATE %s)', name)], 40);
END $$;
-- A name has a collation of its own, which would conflict.
UPDATE operands SET pool = ARRAY(SELECT one FROM unnest(pool) one WHERE one NOT LIKE '%::name')
WHERE col = 'tx';
SELECT sum(failures), bool_and(often_has_rows)
FROM (SELECT name FROM collations WHERE deterministic OFFSET 0) c, pg_temp.try_collation(name);

DROP TABLE t;
DROP DOMAIN amount, code, short, known_state;
DROP TYPE state;
