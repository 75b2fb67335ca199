-- Key format 2: known answers, which users' indexes store, and the errors for bad input.
\pset format unaligned
\pset tuples_only on

CREATE FUNCTION pg_temp.keys(spec text, type text, VARIADIC texts text[]) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE keys text;
BEGIN
  EXECUTE format('SELECT string_agg(zkey(%L, ROW(value::%s))::text, '' '') FROM unnest($1) value',
                 spec, type) INTO keys USING texts;
  RETURN keys;
END $$;

CREATE TEMP VIEW answers AS
SELECT type, pg_temp.keys('v2 ' || entry, type, VARIADIC texts::text[]) FROM (VALUES
  ('bool', 'scale(0,1) bits(aa)', '{f,t,NULL}'),
  ('int2', 'scale(1,5) bits(aaa)', '{0,1,2,3,4,5,6,NULL}'),
  ('int4', 'scale(0,10,1000)', '{-2147483648,0,5,1000,5000,NULL}'),
  ('int8', 'scale(0,9007199254740992)', '{9007199254740991,9007199254740993,9223372036854775807}'),
  ('float4', 'scale(0,0.1,1)', '{-Infinity,-0,0,0.1,Infinity,NaN}'),
  ('float8', 'scale(0,0.1,1)', '{-Infinity,-0,5e-324,0.1,Infinity,NaN}'),
  ('numeric', 'scale(0,0.1,1)', '{-1e400,-1e-400,0,1e-400,0.1,0.100000000000000000000001,1e400,NaN}'),
  ('money', 'scale(0,10000)', '{-1,0,50,100}'),
  ('date', 'scale(2001-01-01,2002-01-01)', '{-infinity,2001-07-01,5874897-12-31,infinity}'),
  ('timestamp', 'scale(2001-01-01,2002-01-01)', '{-infinity,2001-07-01,294276-12-31,infinity}'),
  ('timestamptz', 'scale(2001-01-01,2002-01-01)', '{2001-07-01 02:00+02,2001-07-01 00:00:01+00}'),
  ('time', 'scale(0:00,24:00)', '{00:00,10:30,24:00}'),
  ('interval', 'scale(0:00,8640:00)', '{-1 day,10:30,1 mon,30 days,1 year,362 days}'),
  ('inet', 'scale(0,4294967296)', '{10.0.0.0/8,10.200.0.0/8,10.1.0.0/16,::,2001:db8::1}'),
  ('cidr', 'scale(0,4294967296)', '{10/8,10.1/16,::/0}'),
  ('text', 'labels(open,"on hold")', '{open,on hold,NULL,"",SFO,"SFO ","open ",é}'),
  ('varchar', 'labels(open,"on hold")', '{open,SFO,"open "}'),
  ('char(9)', 'labels(open,"on hold")', '{open,SFO,"open "}'),
  ('name', 'labels(open,"on hold")', '{open,SFO,"open "}'),
  ('bytea', 'labels(open,#00ff)', '{open,"\\x00ff",SFO,"\\x00"}'),
  ('uuid', 'labels(a,#a0eebc999c0b4ef8bb6d6bb9bd380a11)',
   '{a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11,00000000-0000-0000-0000-000000000000}'),
  ('int4range', 'pair(0,10;0,10) bits(ab*4)', '{"[5,)","(,5)","[1,3]","(,)",empty,NULL}'),
  ('tstzrange', 'pair(2001-01-01,2002-01-01;2002-01-01)', '{"[2001-07-01 00:00+00,infinity]"}'),
  -- Entries of another kind than the type's.
  ('int4', 'labels(5)', '{0,5,NULL}'),
  ('int4', 'pair(0,10;0,20) bits(a*4,b*4)', '{5,NULL}'),
  ('text', 'scale(0,10)', '{SFO,NULL}'),
  ('int4range', 'scale(0,10) bits(a*4)', '{"[5,7)",empty,NULL}')
) v (type, entry, texts);
TABLE answers;

-- No setting has a say.
CREATE TEMP TABLE first_answers AS TABLE answers;
SET TimeZone = 'Asia/Kathmandu';
SET DateStyle = 'German';
SET IntervalStyle = 'iso_8601';
SET extra_float_digits = -10;
SET bytea_output = 'escape';
TABLE answers EXCEPT TABLE first_answers;
RESET ALL;

-- The bits of several columns, as dealt by default and by a pattern.
SELECT zkey('v2 scale(0,10) labels(open,done)' || bits, ROW(5, 'done'))::bit(64)
FROM unnest(ARRAY['', ' bits(ab*2,a*2)', ' bits(b*2,a*4)']) bits;
SELECT zkey('v2' || repeat(' scale', 16), ROW(n, n, n, n, n, n, n, n, n, n, n, n, n, n, n, n))
FROM unnest('{NULL,0,-2147483648}'::int[]) n;

-- An enum's key follows its label's OID: here the rank is 1 + OID / 2, in 32 reversed bits.
CREATE TYPE mood AS ENUM ('low', 'high');
SELECT bool_and(zkey('v2 labels', ROW(enumlabel::text::mood))::bit(32)::text
                = reverse((1 + oid::int8 / 2)::bit(32)::text))
FROM pg_enum WHERE enumtypid = 'mood'::regtype;

-- Any record will do. One call site may see several specs, and several types.
CREATE TABLE two (gone int, a int, b text);
ALTER TABLE two DROP gone;
INSERT INTO two VALUES (5, 'done');
SELECT zkey(spec, two) = zkey(spec, ROW(a, b)), zkey(spec, ROW(a, b)::two) = zkey(spec, ROW(a, b))
FROM two, unnest('{v2 scale labels, v2 labels labels(done)}'::text[]) spec;
SELECT zkey('v2 scale(0,10) bits(a*4)', CASE i WHEN 1 THEN ROW(5) WHEN 2 THEN ROW('a'::text) ELSE ROW(5.0) END)
FROM generate_series(1, 3) i;
SELECT zkey(NULL, ROW(1)) IS NULL, zkey('v2 scale', NULL::record) IS NULL;

-- Bad input.
CREATE FUNCTION pg_temp.outcome(statement text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  detail text;
  hint text;
BEGIN
  EXECUTE statement;
  RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
  GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, hint = PG_EXCEPTION_HINT;
  -- From PostgreSQL 17 on, CREATE INDEX runs without the search_path.
  RETURN concat_ws(E'\n  ', SQLSTATE || ' ' || replace(SQLERRM, 'public.', ''), nullif(detail, ''),
                   nullif(hint, ''));
END $$;

CREATE DOMAIN tags AS text[];
CREATE TYPE words AS RANGE (subtype = text);
CREATE TABLE bare (a int, b text, tags tags, doc jsonb, words words, many int4multirange, pair two);
CREATE TABLE parted (LIKE bare) PARTITION BY LIST (a);
CREATE TABLE filled AS SELECT bare.* FROM bare RIGHT JOIN two ON false;

-- Each is one answer if the call fails alike wherever it stands, even with no row to fail on.
CREATE FUNCTION pg_temp.refusal(spec text, columns text) RETURNS SETOF text BEGIN ATOMIC
  SELECT DISTINCT pg_temp.outcome(format(statement, quote_literal(spec), columns))
  FROM unnest(ARRAY['CREATE INDEX ON bare (zkey(%s, ROW(%s)))',
                    'CREATE INDEX ON parted (zkey(%s, ROW(%s)))',
                    'CREATE INDEX ON filled (zkey(%s, ROW(%s)))',
                    'SELECT zkey(%s, ROW(%s)) FROM bare',
                    'SELECT zkey((SELECT %s), r) FROM (SELECT %s FROM filled) r']) statement;
END;

SELECT pg_temp.refusal('v2 scale labels', 'a, tags');
SELECT split_part(pg_temp.refusal('v2 scale', col), E'\n', 1)
FROM unnest('{doc, words, many, pair, a::oid}'::text[]) col;
SELECT pg_temp.refusal('v2 scale', 'a, b');
SELECT pg_temp.refusal('v2 scale pair labels', 'a, b');
SELECT pg_temp.refusal('v2 scale', '');
SELECT pg_temp.refusal('v2 scale(1,5,3) labels', 'a, b');
SELECT regexp_replace(pg_temp.refusal(spec, 'a, b'), '\n  Let zindex.*', '') FROM unnest(ARRAY[
  '', 'scale labels', 'v3 scale labels', 'v2 scale label', 'v2 scale(1,NaN) labels',
  'v2 scale(2001-02-29) labels', 'v2 scale(1', 'v2 pair(1,2) labels', 'v2 scale labels(on hold)',
  'v2 scale labels("on hold)', 'v2 scale labels(#abc)', 'v2 scale labels("a ")',
  'v2 scale labels(a,b,"a")', 'v2 scale labels(a,b,c) bits(ab*2)', 'v2 scale labels bits(abc*2)',
  'v2 scale labels bits(ab*0)', 'v2 scale labels bits(a*8,b)', 'v2 scale labels bits(a*33,bb)',
  'v2 scale labels bits(ab*32)', 'v2 scale labels bits(ab*2) scale', 'v2' || repeat(' scale', 17),
  'v2 scale' || repeat(' pair', 8), 'v2 scale labels(' || repeat('x', 1000000) || ')'
]) spec;

-- The place counts characters, and no message cuts one in two.
SELECT outcome ~ ('^22023 .* character ' || length('v2 labels("ééé",?') || ':')
FROM pg_temp.refusal('v2 labels("ééé",?' || repeat('é', 40), 'b') outcome;
SELECT left(outcome, 5), convert_from(outcome::bytea, getdatabaseencoding()) = outcome
FROM pg_temp.refusal('v2 labels("' || repeat('é', 8000), 'b') outcome;

-- A connection keeps only so many specs, whether they came as values or as literals, good or bad.
CREATE FUNCTION pg_temp.kept() RETURNS bigint VOLATILE
RETURN (SELECT count(*) FROM pg_backend_memory_contexts WHERE name = 'zrefine spec');
SELECT count(zkey(format('v2 scale(%s)', i), ROW(i))), max(CASE WHEN i = 2000 THEN pg_temp.kept() END) < 100
FROM generate_series(1, 2000) i;
SELECT count(pg_temp.outcome(format('SELECT zkey(''v2 scale(%s%s)'', ROW(a)) FROM two', i, ending)))
FROM generate_series(1, 300) i, unnest('{"",x}'::text[]) ending;
SELECT pg_temp.kept() < 100;

-- A statement's own spec outlasts its place in that cache. Nor does a long INSERT keep its values.
CREATE TABLE long (t text, n numeric, r numrange);
CREATE INDEX long_key ON long (zkey('v2 labels(x) scale pair', ROW(t, n, r)));
WITH inserted AS (
  INSERT INTO long
  SELECT repeat('x', 3000), i / 7.0, numrange(i / 7.0, i) FROM generate_series(1, 10000) i
  WHERE zkey(format('v2 scale(%s)', i % 500), ROW(i)) >= 0
  RETURNING CASE WHEN upper(r) % 2000 = 0
                 THEN (SELECT sum(total_bytes) FROM pg_backend_memory_contexts WHERE n > 0) END bytes)
SELECT count(bytes), max(bytes) - min(bytes) < 200000 FROM inserted;
CREATE EXTENSION amcheck;
SELECT bt_index_check('long_key', heapallindexed => true);

DROP EXTENSION amcheck;
DROP FUNCTION pg_temp.refusal;
DROP TABLE bare, parted, filled, two, long;
DROP TYPE mood, tags, words;
