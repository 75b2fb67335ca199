-- Where a type's order or equality is not what it seems, so that a zkey index could lose rows.
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/collations.sql
\set ECHO all
SET enable_seqscan = off;
SET TimeZone = 'UTC';
SET client_min_messages = warning;

-- Makes the table t anew, with these values and a NULL in its column c, under this entry.
CREATE PROCEDURE pg_temp.fill(type text, entry text, VARIADIC texts text[]) LANGUAGE plpgsql AS $$
BEGIN
  DROP TABLE IF EXISTS t;
  EXECUTE format('CREATE TABLE t (id serial, c %s)', type);
  EXECUTE format('CREATE INDEX t_key ON t (zkey(%L, ROW(c)))', 'v2 ' || entry);
  EXECUTE format('INSERT INTO t (c) SELECT value::%s FROM unnest($1) value',
                 split_part(type, ' COLLATE', 1)) USING texts || NULL::text;
END $$;

-- Tries `condition` with each operator and each value for its two %s. Says which operators
-- got a ZScan, how many rows were equal, and which answers were not a sequential scan's.
CREATE FUNCTION pg_temp.sweep(condition text, ops text[], texts text[],
                              OUT served text, OUT equal bigint, OUT wrong text) BEGIN ATOMIC
  SELECT CASE WHEN bool_and(zscan) THEN 'all'
              ELSE coalesce(string_agg(DISTINCT op COLLATE "C", ' ') FILTER (WHERE zscan), 'none') END,
         sum(v.rows) FILTER (WHERE op = '='), string_agg(test, '; ') FILTER (WHERE NOT same)
  FROM unnest(ops) op, unnest(texts) value, format(condition, op, quote_literal(value)) test,
       pg_temp.verdict('SELECT id FROM t WHERE ' || test) v;
END;
\set order '''{<,<=,=,>=,>,<>}''::text[]'
\set equality '''{=,<>}''::text[]'

-- Compares each of the values with each.
CREATE FUNCTION pg_temp.all_pairs(type text, entry text, VARIADIC texts text[])
RETURNS TABLE (served text, equal bigint, wrong text) LANGUAGE plpgsql AS $$
BEGIN
  CALL pg_temp.fill(type, entry, VARIADIC texts);
  RETURN QUERY SELECT * FROM pg_temp.sweep('c %s %s::' || type, '{<,<=,=,>=,>,<>}', texts);
END $$;

-- inet sorts by family, then by the network, and only then by the address.
SELECT '10.200.0.0/8'::inet < '10.1.0.0/16';
SELECT * FROM pg_temp.all_pairs('inet', 'scale(167772160,184549376)', '10.200.0.0/8', '10.0.0.0/8',
  '10.1.0.0/16', '10.0.0.1', '10.0.0.0/7', '200.0.0.0/0', '255.255.255.255', '::/0', 'ffff::/0', '::1',
  '::ffff:10.0.0.1', '2001:db8::1', '2001:db8::2', '2001:db8:1::/32');

-- An interval's month has 30 days, and its length may need more than 64 bits. The last knot is
-- 178,000,000 years.
SELECT interval '1 year' < '362 days';
SELECT * FROM pg_temp.all_pairs('interval', 'scale(0:00,720:00,8640:00,5536512e15)', '1 year', '360 days',
  '362 days', '1 mon', '30 days', '720 hours', '1 mon -31 days', '0', '-1 day 24 hours 0.000001 s',
  '2562047788 hours', '300000 years', '178000000 years', '178000000 years 0.000001 s',
  '-178000000 years', '-178000000 years 2147483647 days');

-- Neighbours that a double cannot tell apart.
SELECT * FROM pg_temp.all_pairs('money', 'scale(0,9007199254740992)', '0', '0.01', '-0.01',
  '90071992547409.92', '90071992547409.93', '92233720368547758.06', '92233720368547758.07',
  '-92233720368547758.08');
SELECT * FROM pg_temp.all_pairs('int8', 'scale(9007199254740992,9007199254740994)',
  '9007199254740991', '9007199254740992', '9007199254740993', '9007199254740994', '9007199254740995',
  '9223372036854775806', '9223372036854775807', '-9223372036854775808', '-9223372036854775807');
SELECT * FROM pg_temp.all_pairs('numeric', 'scale(0,0.1,9007199254740992)', '0', '1e-400', '2e-400',
  '-1e-400', '0.1', '0.10', '0.09999999999999999999', '0.10000000000000000001', '9007199254740992',
  '9007199254740993', '9007199254740992.5', '1e400', '2e400', '-1e400', 'Infinity', '-Infinity', 'NaN');

-- Dates beyond the last timestamp stay below infinity, even where the knots are out there.
\set far_dates '{-infinity,4714-11-24 BC,2000-01-01,294276-12-31,294277-01-01,5874897-12-30,5874897-12-31,infinity}'
SELECT * FROM pg_temp.all_pairs('date', 'scale(0,9e18,2e20)', VARIADIC :'far_dates');
\set far_times '{-infinity,4714-11-24 BC,294276-12-31,294276-12-31 23:59:59.999998,294276-12-31 23:59:59.999999,infinity}'
SELECT type, s.* FROM unnest('{timestamp,timestamptz}'::text[]) type,
  pg_temp.sweep('c %s %s::' || type, :order, :'far_times') s;
SELECT * FROM pg_temp.all_pairs('timestamptz', 'scale(0,9223371331200000000)', VARIADIC :'far_times');
SELECT * FROM pg_temp.sweep('c %s %s::date', :order, :'far_dates');

-- The operator decides whether trailing blanks count, not the column. Both 'a' and 'b' come with
-- and without them, and only 'a' is listed.
CREATE FUNCTION pg_temp.blanks(column_type text)
RETURNS TABLE (value_type text, served text, equal bigint, wrong text) LANGUAGE plpgsql AS $$
DECLARE texts text[] := '{a,"a ","a  ",b,"b ",""," "}';
BEGIN
  CALL pg_temp.fill(column_type, 'labels(a,"")', VARIADIC texts);
  RETURN QUERY SELECT type, s.* FROM unnest('{text,varchar,char(3),name}'::text[]) type,
    pg_temp.sweep('c %s %s::' || type, '{=,<>}', texts) s;
END $$;
SELECT * FROM unnest('{text,varchar,char(3),bpchar,name}'::text[]) column_type, pg_temp.blanks(column_type);
CALL pg_temp.fill('varchar', 'labels(a)', 'a', 'a ', 'b');
SELECT * FROM pg_temp.verdict($$SELECT c FROM t WHERE c = 'a'::char(3)$$);
-- The key may drop blanks that the query minds.
DROP INDEX t_key;
CREATE INDEX ON t (zkey('v2 labels(a)', ROW(c::bpchar)));
SELECT value_type, s.* FROM unnest('{text,bpchar}'::text[]) value_type,
  pg_temp.sweep('c %s %s::' || value_type, :equality, '{a,"a ",b,"b "}') s;
-- In bytes, a trailing blank or zero always counts. No order of labels is served.
SELECT * FROM pg_temp.all_pairs('bytea', 'labels(a)', 'a', 'a ', '\x6100', 'b', 'b ', '', '\x00');

-- citext has an equality of its own, also where the key holds its text.
CREATE EXTENSION citext;
CREATE TABLE mail (address citext);
INSERT INTO mail VALUES ('ann'), ('Ann'), ('ANN'), ('bob');
\set VERBOSITY sqlstate
CREATE INDEX ON mail (zkey('v2 labels', ROW(address)));
\set VERBOSITY default
CREATE INDEX ON mail (zkey('v2 labels(ann) labels', ROW(address::text, lower(address))));
SELECT test, v.* FROM unnest(ARRAY[$$address = 'ann'$$, $$address <> 'ann'$$, $$address IN ('ann', 'x')$$,
  $$address::text = 'ann'$$, $$lower(address) = 'ann'$$]) test,
  pg_temp.verdict('SELECT * FROM mail WHERE ' || test) v;
DROP TABLE mail;
DROP EXTENSION citext;

-- A comparison is served exactly where its own collation is deterministic, whatever the column's.
CREATE FUNCTION pg_temp.collation_faults(name text, deterministic bool) RETURNS SETOF text
LANGUAGE plpgsql AS $$
DECLARE texts text[] := '{a,A,á,b,B,"a "}';
BEGIN
  CALL pg_temp.fill('text COLLATE ' || name, 'labels(a,B)', VARIADIC texts);
  ASSERT (SELECT count(*) FROM t WHERE c = 'b') = CASE WHEN deterministic THEN 1 ELSE 2 END;
  RETURN QUERY SELECT format('%s under %s: %s', test, name, s) FROM (VALUES
    ('c %s %s', deterministic), ('c %s ANY (ARRAY[%s, ''x''])', deterministic),
    ('c::bpchar %s %s', deterministic), ('c %s %s COLLATE "C"', true)
  ) c (test, safe), pg_temp.sweep(test, '{=,<>}', texts) s
  WHERE wrong IS NOT NULL OR served <> CASE WHEN safe THEN 'all' ELSE 'none' END;
  CALL pg_temp.fill('text', 'labels(a,B)', VARIADIC texts);
  RETURN QUERY SELECT format('a comparison under %s: %s', name, s)
  FROM pg_temp.sweep('c %s %s COLLATE ' || name, '{=,<>}', texts) s
  WHERE wrong IS NOT NULL OR served <> CASE WHEN deterministic THEN 'all' ELSE 'none' END;
END $$;
SELECT pg_temp.collation_faults(name, deterministic) FROM collations;

-- A megabyte, whether compressed, out of line or both, has the key that it has in memory.
CREATE TABLE big (id int, t text, b bytea, n numeric, r numrange);
ALTER TABLE big ALTER b SET STORAGE external;
CREATE INDEX ON big (zkey('v2 labels(x) labels scale(0,1) pair', ROW(t, b, n, r)));
CREATE FUNCTION pg_temp.huge(id int) RETURNS text IMMUTABLE
RETURN repeat(md5('x'), CASE WHEN id < 3 THEN 32768 ELSE 200 END) || id;
CREATE FUNCTION pg_temp.long(id int) RETURNS numeric IMMUTABLE
RETURN ('0.' || repeat('3', 16000) || id)::numeric;
INSERT INTO big SELECT id, pg_temp.huge(id), pg_temp.huge(id)::bytea, pg_temp.long(id),
                       numrange(pg_temp.long(id), 1e100000) FROM generate_series(1, 3) id;
INSERT INTO big SELECT -id, t, b, n, r FROM big;
SELECT DISTINCT abs(id), pg_column_size(t) < length(t) AS compressed FROM big ORDER BY 1;
CREATE TEMP VIEW finds AS SELECT test, id, v.* FROM generate_series(2, 3) id, unnest(ARRAY[
  't = (SELECT pg_temp.huge(%s))', 't = (SELECT t FROM big WHERE id = %s)',
  'b = (SELECT b FROM big WHERE id = %s)', 'n = (SELECT n FROM big WHERE id = %s)',
  'lower(r) = pg_temp.long(%s)']) test, pg_temp.verdict(format('SELECT id FROM big WHERE ' || test, id)) v;
SELECT count(*), bool_and(zscan AND same AND rows = 2) FROM finds;
REINDEX TABLE big;
SELECT count(*), bool_and(zscan AND same AND rows = 2) FROM finds;
DROP TABLE big;

-- An empty or unbounded range has NULL for a bound, which is not the same as an infinite one.
\set ranges '{empty,"(,)","[1,)","(,1]","[1,1]","(1,2)","[-Infinity,Infinity]","[Infinity,NaN]","[NaN,)"}'
CREATE FUNCTION pg_temp.bounds(entry text, texts text[]) RETURNS TABLE (test text, verdict text)
LANGUAGE plpgsql AS $$
BEGIN
  CALL pg_temp.fill('numrange', entry, VARIADIC texts);
  RETURN QUERY SELECT bound, s::text FROM unnest('{lower(c),upper(c)}'::text[]) bound,
    pg_temp.sweep(bound || ' %s %s', '{<,<=,=,>=,>,<>}', '{-Infinity,1,2,Infinity,NaN}') s;
  RETURN QUERY SELECT clause, v::text
  FROM unnest('{isempty(c),lower_inf(c),upper_inf(c),c IS NULL}'::text[]) clause,
       pg_temp.verdict('SELECT id FROM t WHERE ' || clause) v;
  -- These need not be served, and beside one that is they must not narrow it.
  RETURN QUERY SELECT 'their opposites', bool_and(same)::text
  FROM unnest('{NOT isempty(c),NOT lower_inf(c),NOT upper_inf(c),c IS NOT NULL,lower(c) IS NULL,
                upper(c) IS NULL,lower(c) IS NOT NULL,upper(c) IS NOT NULL}'::text[]) clause,
       pg_temp.verdict('SELECT id FROM t WHERE lower(c) = 7 OR ' || clause);
END $$;
SELECT entry, b.* FROM unnest(ARRAY['pair(0,2;0,2)', 'pair bits(ab*2)', 'scale(0,2)']) entry,
  pg_temp.bounds(entry, :'ranges') b;

-- A range type in another order is refused. One over a domain, or with a name of its own, is not.
CREATE FUNCTION compare_downward(a int, b int) RETURNS int IMMUTABLE RETURN btint4cmp(b, a);
CREATE OPERATOR CLASS downward FOR TYPE int USING btree AS OPERATOR 1 >, OPERATOR 2 >=, OPERATOR 3 =,
  OPERATOR 4 <=, OPERATOR 5 <, FUNCTION 1 compare_downward(int, int);
CREATE TYPE countdown AS RANGE (subtype = int, subtype_opclass = downward);
\set VERBOSITY sqlstate
CALL pg_temp.fill('countdown', 'pair', '[9,1]');
\set VERBOSITY default
CREATE DOMAIN delay AS interval;
CREATE TYPE delays AS RANGE (subtype = delay);
CREATE DOMAIN some_delays AS delays;
CALL pg_temp.fill('some_delays', 'pair(0:00,24:00;0:00,24:00)', '[1h,2h]', '[2h,1 day)', 'empty', '(,1h)');
SELECT bound, s.* FROM unnest('{lower(c),upper(c)}'::text[]) bound,
  pg_temp.sweep(bound || ' %s %s::interval', :order, '{1h,2h,24h}') s;
DROP TABLE t;
DROP TYPE some_delays, delays, delay, countdown;
DROP OPERATOR FAMILY downward USING btree;
DROP FUNCTION compare_downward;

-- An enum's OIDs are not in its order, and labels come and change under a generic plan.
CREATE TYPE size AS ENUM ('s', 'l');
CALL pg_temp.fill('size', 'labels(s,l) bits(a*4)', 's', 'l');
SET plan_cache_mode = force_generic_plan;
PREPARE up_to(size) AS SELECT string_agg(c::text, ' ' ORDER BY id) FROM t WHERE c <= $1;
PREPARE but_s AS SELECT string_agg(c::text, ' ' ORDER BY id) FROM t WHERE c <> 's';
SELECT pg_temp.scan_of($$EXECUTE up_to('l')$$), pg_temp.scan_of('EXECUTE but_s');
ALTER TYPE size ADD VALUE 'm' BEFORE 'l';
ALTER TYPE size ADD VALUE 'xs' BEFORE 's';
ALTER TYPE size ADD VALUE 'xl';
INSERT INTO t (c) VALUES ('m'), ('xs'), ('xl');
EXECUTE up_to('l');
EXECUTE but_s;
-- The two that the spec names change places.
ALTER TYPE size RENAME VALUE 's' TO 'small';
ALTER TYPE size RENAME VALUE 'l' TO 's';
ALTER TYPE size RENAME VALUE 'small' TO 'l';
INSERT INTO t (c) VALUES ('s'), ('l');
EXECUTE up_to('m');
-- So many in one gap that the server numbers their order anew, and that cells are shared.
\set ECHO none
SELECT format($$ALTER TYPE size ADD VALUE 'm%s' AFTER 'm'$$, i) FROM generate_series(1, 30) i \gexec
\set ECHO all
INSERT INTO t (c) SELECT unnest(enum_range('m'::size, 's'));
EXECUTE up_to('m29');
SELECT * FROM pg_temp.sweep('c %s %s', :order, '{xs,l,m,m30,m15,m1,s,xl}');
RESET plan_cache_mode;

-- Row security: only a leakproof comparison may narrow the scan.
CREATE ROLE regress_key_user;
CREATE TABLE guarded AS
SELECT id, id % 2 = 0 AS hidden, 'w' || id % 3 AS tx, ('w' || id % 3)::varchar AS vc,
       ('w' || id % 3)::char(3) AS ch, md5((id % 3)::text)::uuid AS u, ('w' || id % 3)::bytea AS bs,
       (enum_range(NULL::size))[1 + id % 3] AS e, id::numeric AS n, id * interval '1 day' AS iv,
       id::money AS m, inet '10.0.0.0' + id AS ip, int4range(id, id + 2) AS r
FROM generate_series(1, 60) id;
CREATE INDEX ON guarded (zkey('v2 labels(w1) labels labels labels labels labels scale(1,60) scale scale
  scale pair(1,60;1,60) labels', ROW(tx, vc, ch, u, bs, e, n, iv, m, ip, r, upper(tx))));
ALTER TABLE guarded ENABLE ROW LEVEL SECURITY;
CREATE POLICY visible ON guarded USING (NOT hidden);
GRANT SELECT ON guarded TO regress_key_user;
CREATE FUNCTION pg_temp.as_user(query text, OUT zscan bool, OUT rows int, OUT same bool)
LANGUAGE sql SET role = regress_key_user AS 'SELECT * FROM pg_temp.verdict(query)';
SELECT test, (pg_temp.verdict(query)).zscan AS for_owner, v.* FROM unnest(ARRAY[
  $$tx = 'w1'$$, $$tx <> 'w1'$$, $$vc IN ('w0', 'w1')$$, $$ch = 'w1'$$, $$u = md5('1')::uuid$$,
  $$bs = 'w1'$$, $$iv < '9 days'$$, $$m < '9'$$, $$ip < '10.0.0.9'$$, 'e IS NULL',
  $$e = 'xs'$$, $$e > 'xs'$$, 'n < 9', $$tx = 'w1' OR n < 9$$, 'lower(r) < 9', 'isempty(r)',
  $$upper(tx) = 'W1'$$]) test, concat('SELECT id FROM guarded WHERE ', test) query, pg_temp.as_user(query) v;
DROP TABLE guarded, t;
DROP ROLE regress_key_user;
DROP TYPE size;

-- ALTER COLUMN TYPE, from each type to each other under the first one's entry. The column is still
-- served, by the same index.
CREATE TYPE digit AS ENUM ('1', '2', '3');
CREATE TEMP TABLE types (n serial, type text, entry text, formula text);
INSERT INTO types (type, entry, formula) VALUES
  ('int4', 'scale(1,3)', '%s'), ('int8', 'scale(1,3) bits(aa)', '%s * 1e17'),
  ('float8', 'scale(0,0.5,1)', '%s / 3.0'), ('numeric', 'scale(1,2)', '%s * 0.75'),
  ('bool', 'scale(0,1) bits(aa)', '%s > 1'), ('money', 'scale(100,300)', '%s'),
  ('date', 'scale(2001-01-02,2001-01-04)', $$date '2001-01-01' + %s$$),
  ('timestamptz', 'scale(2001-01-01T01:00)', $$date '2001-01-01' + %s * interval '1h'$$),
  ('time', 'scale(1:00,3:00)', $$%s * interval '1h'$$), ('bytea', 'labels(#31)', '%s::text'),
  ('interval', 'scale(1:00,3:00)', $$%s * interval '1h'$$),
  ('inet', 'scale(167772161,167772163)', $$inet '10.0.0.0' + %s$$),
  ('text', 'labels(1,2)', '%s'), ('char(3)', 'labels(2) bits(aa)', '%s'),
  ('uuid', 'labels', 'md5(%s::text)'), ('digit', 'labels bits(aa)', '%s::text'),
  ('int4range', 'pair(1,3;4)', 'int4range(%s, 4)');
CREATE FUNCTION pg_temp.convert(old types, new types) RETURNS bool LANGUAGE plpgsql AS $$
DECLARE
  value text := format('(%s)::%s', format(new.formula, 2), new.type);
  test text := CASE new.type WHEN 'int4range' THEN 'lower(c) = 2' ELSE 'c = ' || value END;
BEGIN
  EXECUTE format('CREATE TEMP TABLE changed AS SELECT id, (%s)::%s AS c FROM generate_series(1, 3) id',
                 format(old.formula, 'id'), old.type);
  EXECUTE format('CREATE INDEX ON changed (zkey(%L, ROW(c)))', 'v2 ' || old.entry);
  PERFORM pg_temp.verdict('SELECT id FROM changed WHERE c IS NULL');
  EXECUTE format('ALTER TABLE changed ALTER c TYPE %1$s USING (%2$s)::%1$s',
                 new.type, format(new.formula, 'id'));
  RAISE EXCEPTION USING ERRCODE = 'ZZ000', MESSAGE =
    (SELECT zscan AND same AND rows > 0 FROM pg_temp.verdict('SELECT id FROM changed WHERE ' || test));
-- Rolled back, which gives up its locks.
EXCEPTION WHEN SQLSTATE 'ZZ000' THEN
  RETURN SQLERRM::bool;
END $$;
SELECT count(*), string_agg(a.type || ' to ' || b.type, ', ') FILTER (WHERE NOT pg_temp.convert(a, b)) AS wrong
FROM types a JOIN types b ON a.n <> b.n;
DROP TYPE digit;

-- These changes rewrite no row, but some change a key. A prepared plan follows them.
CREATE FUNCTION pg_temp.relabel(test text, VARIADIC types text[])
RETURNS TABLE (type text, scan text, counted bigint) LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE 'PREPARE counted AS SELECT count(*) FROM t WHERE ' || test;
  FOREACH type IN ARRAY types LOOP
    EXECUTE 'ALTER TABLE t ALTER c TYPE ' || type;
    scan := pg_temp.scan_of('EXECUTE counted');
    EXECUTE 'EXECUTE counted' INTO counted;
    RETURN NEXT;
  END LOOP;
  DEALLOCATE counted;
END $$;
CREATE DOMAIN word AS text;
CALL pg_temp.fill('varchar(5)', 'labels(a)', 'a', 'a ', 'b');
SELECT type, scan ~ 'ZScan' AS zscan, counted
FROM pg_temp.relabel($$c = 'a'$$, 'varchar(9)', 'text', 'word', 'bpchar', 'name');
CALL pg_temp.fill('timestamp', 'scale(2001-01-01,2001-01-03)', '2001-01-01', '2001-01-02 12:00', 'infinity');
SELECT type, scan ~ 'ZScan' AS zscan, counted
FROM pg_temp.relabel($$c > date '2001-01-02'$$, 'timestamptz', 'date', 'timestamp');
CALL pg_temp.fill('cidr', 'scale', '10/8', '10.1/16');
SELECT type, scan ~ 'ZScan' AS zscan, counted FROM pg_temp.relabel($$c > '10.0.0.0/9'$$, 'inet', 'cidr');
-- A type that no key holds is refused, and the index stays.
\set VERBOSITY sqlstate
ALTER TABLE t ALTER c TYPE jsonb USING to_jsonb(c);
SELECT * FROM pg_temp.verdict($$SELECT id FROM t WHERE c = '10/8'$$);

DROP TABLE t;
DROP DOMAIN word;
