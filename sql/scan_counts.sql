-- Counts, EXISTS and facets on a lossy key: a sequential scan's answers, mostly without the heap.
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/generator.sql
\i test/regress/orders.sql
\set ECHO all
SELECT setseed(0.375);

CREATE TYPE mood AS ENUM ('sad', 'calm', 'glad');
-- More labels than its dimension has cells.
CREATE TYPE letter AS ENUM ('a', 'b', 'c', 'd', 'e');
CREATE DOMAIN rating AS int2 CHECK (VALUE < 99);
CREATE DOMAIN feeling AS mood;
CREATE DOMAIN code AS varchar(3);
CREATE TABLE t (id int, ok bool, small int2, big int8, day date, cash money, stars rating,
                mood mood, letter letter, feeling feeling, word text, short varchar(4), who name,
                token uuid, bytes bytea, code code, padded char(3), m numeric, f float8, span interval)
WITH (parallel_workers = 2);
CREATE TEMP TABLE pools (col text, pool text[], ordered bool);
INSERT INTO pools VALUES
  ('ok', '{t,f}', true), ('small', '{-2,-1,0,1,2,3,-32768,32767}', true),
  ('big', '{-1,0,1,2,9007199254740992,9007199254740993}', true),
  ('day', '{1999-12-30,1999-12-31,2000-01-01,2000-01-02,infinity,-infinity}', true),
  ('cash', '{-0.01,0,0.01,0.02,5}', true), ('stars', '{1,2,3,4,5}', true),
  ('mood', '{sad,calm,glad}', true), ('letter', '{a,b,c,d,e}', true), ('feeling', '{sad,glad}', NULL),
  ('word', '{a,b,"","a ",B,other}', false), ('short', '{a,b,"b ",none}', false),
  ('who', '{ann,bob,"ann ",eve}', false), ('code', '{SFO,JFK,BOS}', false),
  ('token', '{00000000-0000-0000-0000-000000000001,ffffffff-0000-0000-0000-000000000000,
              00000000-0000-0000-0000-000000000002}', false),
  ('bytes', '{"\\x00","\\x","\\x0020",a}', false), ('padded', '{a,"a ",b,c}', false),
  ('m', '{0,0.0,1,1.0,1.00,2,NaN}', true), ('f', '{0,-0,1,2,NaN}', true),
  ('span', '{"1 mon","30 days","720:00",0}', true);
INSERT INTO operands
SELECT col, ARRAY(SELECT format('%L::%s', value, format_type(atttypid, -1)) FROM unnest(pool) value), ordered
FROM pools JOIN pg_attribute ON attrelid = 't'::regclass AND attname = col WHERE ordered IS NOT NULL;
CREATE PROCEDURE pg_temp.add_rows(count int) LANGUAGE sql AS $$
  INSERT INTO t SELECT r.* FROM (
    SELECT jsonb_object_agg(col, pg_temp.pick(VARIADIC pool || pool || NULL::text)) || jsonb_build_object('id', id)
    FROM generate_series(1, count) id, pools GROUP BY id) o (fields), jsonb_populate_record(NULL::t, fields) r
$$;
CALL pg_temp.add_rows(1500);
VACUUM ANALYZE t;
SET enable_seqscan = off;
SET enable_bitmapscan = off;

-- Random counts, and facets on each column in turn. Grouping by the text tells apart values that
-- are equal and yet differ.
CREATE FUNCTION pg_temp.count_trial(cols text[], queries int) RETURNS bigint LANGUAGE sql AS $$
  SELECT sum(failures + (NOT often_has_rows)::int)
  FROM (SELECT 'SELECT count(*) FROM t WHERE %s' UNION ALL
        SELECT 'SELECT EXISTS (SELECT FROM t WHERE %s)' UNION ALL
        SELECT format('SELECT ROW(%I)::text, count(*) FROM t WHERE %%s GROUP BY 1', col) FROM unnest(cols) col
       ) q (template),
       pg_temp.trial(template, ARRAY(SELECT col FROM operands WHERE col = ANY (cols)), queries)
$$;
-- The share of the rows under `condition` for which a facet on each column visits the heap.
CREATE FUNCTION pg_temp.visits(cols text[], condition text) RETURNS TABLE (col text, heap text)
LANGUAGE sql AS $$
  SELECT col, CASE WHEN NOT same OR NOT zscan THEN 'wrong' WHEN fetches = 0 THEN 'none'
                   WHEN fetches < rows THEN 'some' ELSE 'all' END
  FROM unnest(cols) col, format('SELECT %I FROM t WHERE %s', col, condition) query,
       pg_temp.verdict(query), pg_temp.effort(query)
$$;

-- Numbers. Values beyond the knots share cells.
\set numbers '{ok,small,big,day,cash,stars}'
CREATE INDEX i ON t (zkey('v2 scale(0,1) scale(-2,3) scale(-1,2) scale(1999-12-30,2000-01-02) scale(-1,2)
  scale(1,5) bits(abcdef*3,bcdef*2)', ROW(ok, small, big, day, cash, stars)));
SELECT * FROM pg_temp.visits(:'numbers', 'stars > 1');
SELECT pg_temp.count_trial(:'numbers', 12);
DROP INDEX i;

-- Labels, of which some are listed.
\set labels '{mood,letter,feeling,word,short,who,token,bytes,code}'
CREATE INDEX i ON t (zkey('v2 labels labels labels labels(a,b,"") labels(a,b) labels(ann,bob)
  labels(#00000000000000000000000000000001,#ffffffff000000000000000000000000,tiny) labels(#00,"")
  labels(SFO,JFK,BOS) bits(abcdefghi*2,acdefghi,ac*9)',
  ROW(mood, letter, feeling, word, short, who, token, bytes, code)));
SELECT * FROM pg_temp.visits(:'labels', $$code <> 'BOS'$$);
SELECT pg_temp.count_trial(:'labels', 12);

-- Labels that came after the index and after a prepared plan, and one with a new name.
PREPARE facet AS SELECT letter, count(*) FROM t WHERE letter <> 'b' AND mood > 'sad' GROUP BY 1 ORDER BY 1;
SELECT pg_temp.scan_of('EXECUTE facet');
ALTER TYPE mood ADD VALUE 'tense' BEFORE 'calm';
ALTER TYPE mood ADD VALUE 'low' BEFORE 'sad';
ALTER TYPE letter ADD VALUE 'f';
ALTER TYPE letter RENAME VALUE 'a' TO 'z';
UPDATE pools SET pool = pool || '{tense,low}' WHERE col = 'mood';
UPDATE pools SET pool = '{z,b,c,d,e,f}' WHERE col = 'letter';
UPDATE operands o SET pool = ARRAY(SELECT format('%L::%s', value, p.col) FROM unnest(p.pool) value)
FROM pools p WHERE p.col = o.col AND p.col IN ('mood', 'letter');
CALL pg_temp.add_rows(300);
VACUUM t;
SELECT pg_temp.sequence_of('EXECUTE facet') = pg_temp.true_sequence_of(
  $$SELECT letter, count(*) FROM t WHERE letter <> 'b' AND mood > 'sad' GROUP BY 1 ORDER BY 1$$) AS same;
SELECT pg_temp.count_trial('{mood,letter}', 15);
DROP INDEX i;

-- These cells show no value, although each has a knot or a listed label to itself. They still count.
\set alike '{padded,m,f,span}'
CREATE INDEX i ON t (zkey('v2 labels(a,b) scale(0,1,2) scale(0,1,2) scale(0,720:00)', ROW(padded, m, f, span)));
SELECT * FROM pg_temp.visits(:'alike', 'f < 2');
SELECT condition, fetches FROM unnest(ARRAY[$$padded = 'a'$$, 'm = 0', 'f = 0', $$span = '1 mon'$$]) condition,
  pg_temp.effort('SELECT count(*) FROM t WHERE ' || condition);
SELECT pg_temp.count_trial(:'alike', 15);
DROP INDEX i;

-- Format 1.
\set scaled '{ok,small,day,stars,m}'
CREATE INDEX i ON t (zorder(zscale(ok, '{f,t}'), zscale(small, '{-2,3}'), zscale(day, '{1999-12-30,2000-01-02}'),
                            zscale(stars::int2, '{1,5}'), zscale(m, '{0,2}')));
SELECT * FROM pg_temp.visits(:'scaled', 'stars > 1');
SELECT pg_temp.count_trial(:'scaled', 12);
DROP INDEX i;

-- The spec stays when a column's type changes, and what its cells show does not.
\set changed '{small,stars,day,word,short,padded}'
CREATE INDEX i ON t (zkey('v2 scale(-2,3) scale(1,5) scale(1999-12-30,2000-01-02) labels(a,b,"") labels(a,b)
  labels(a,b,c)', ROW(small, stars, day, word, short, padded)));
SELECT * FROM pg_temp.visits(:'changed', 'stars > 1');
ALTER TABLE t ALTER small TYPE numeric USING round(small, id % 2), ALTER stars TYPE int8,
  ALTER day TYPE timestamp USING day + id % 2 * interval '1 us', ALTER word TYPE bpchar,
  ALTER short TYPE name, ALTER padded TYPE text;
VACUUM ANALYZE t;
UPDATE operands SET pool = $${'a'::bpchar,'b'::bpchar,''::bpchar,'a '::bpchar}$$ WHERE col = 'word';
UPDATE operands SET pool = $${'a','b','a ','c'}$$ WHERE col IN ('short', 'padded');
SELECT * FROM pg_temp.visits(:'changed', 'stars > 1');
SELECT pg_temp.count_trial(:'changed', 8);
DROP INDEX i;

-- The index that the fit makes, with the planner left free.
\set fitted '{ok,stars,mood,code}'
CREATE INDEX i ON t USING zorder (ok, stars, mood, code, id);
RESET enable_seqscan;
RESET enable_bitmapscan;
SELECT v.*, fetches < 10 AS few FROM unnest(ARRAY[
  $$SELECT count(*) FROM t WHERE code = 'SFO' AND id BETWEEN 100 AND 900$$,
  $$SELECT EXISTS (SELECT FROM t WHERE code = 'SFO' AND ok AND stars = 5)$$,
  $$SELECT code, ok, count(*) FROM t WHERE stars > 3 AND id < 900 GROUP BY 1, 2$$]) query,
  pg_temp.verdict(query) v, pg_temp.effort(query);
SET enable_seqscan = off;
SET enable_bitmapscan = off;

-- A scrolling cursor keeps values that came from the key.
BEGIN;
\set keys 'SELECT code, stars, mood FROM t WHERE ok AND id < 600'
DECLARE c SCROLL CURSOR FOR :keys;
SELECT pg_temp.sequence_of('FETCH ALL FROM c') AS forward \gset
SELECT pg_temp.scan_of('DECLARE d SCROLL CURSOR FOR ' || :'keys'),
       ARRAY(SELECT one FROM unnest(pg_temp.sequence_of('FETCH BACKWARD ALL FROM c')) WITH ORDINALITY f (one, n)
             ORDER BY n DESC) = :'forward' AS same;
COMMIT;

-- Pages that are not all-visible, with dead rows and moved ones.
DELETE FROM t WHERE id BETWEEN 200 AND 300 AND id % 3 = 0;
UPDATE t SET stars = 6 - stars, ok = NOT ok WHERE id BETWEEN 700 AND 760;
SELECT * FROM pg_temp.visits(:'fitted', 'stars > 1');
SELECT pg_temp.count_trial(:'fitted', 8);
BEGIN ISOLATION LEVEL SERIALIZABLE;
SELECT * FROM pg_temp.visits('{code}', 'stars > 1');
SELECT pg_temp.count_trial(:'fitted', 5);
COMMIT;

-- In parallel.
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET cpu_tuple_cost = 10;
SET min_parallel_index_scan_size = 0;
SET parallel_leader_participation = off;
SELECT pg_temp.scan_of(query), v.same, fetches BETWEEN 1 AND 1300 AS few FROM unnest(ARRAY[
  $$SELECT count(*) FROM t WHERE stars > 1 AND code <> 'BOS'$$,
  $$SELECT code, ok, count(*) FROM t WHERE id > 50 GROUP BY 1, 2$$]) query,
  pg_temp.verdict(query) v, pg_temp.effort(query);

DROP TABLE t;
DROP DOMAIN rating, feeling, code;
DROP TYPE mood, letter;

-- Many values, between the knots and beyond them, with ever less room for each.
RESET ALL;
SET enable_seqscan = off;
CREATE TABLE many AS
SELECT n::int2 AS small, n, n + 9007199254740000 AS big, n - 4503599627370496 AS low, date '2000-01-01' + n AS day,
       date '2142-09-01' + n AS late, timestamp '2000-01-01' + n * interval '1 us' AS at, (n / 100.0)::money AS cash,
       n & 1 AS odd
FROM generate_series(-1500, 1500) n ORDER BY hashint4(n);
VACUUM ANALYZE many;
CREATE FUNCTION pg_temp.values_from(col text, key text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE query text := format('SELECT %I FROM many WHERE odd >= 0', col); found text;
BEGIN
  EXECUTE format('CREATE INDEX i ON many (%s)', key);
  SELECT CASE WHEN NOT same OR NOT zscan THEN 'wrong' ELSE round(100 - 100.0 * fetches / rows) || '%' END
  INTO found FROM pg_temp.verdict(query), pg_temp.effort(query);
  DROP INDEX i;
  RETURN found;
END $$;
-- The share of the values that the index gives, by the bits of their dimension.
SELECT col, string_agg(pg_temp.values_from(col, format(
         $$zkey('v2 scale(%s) scale(0,1) bits(ab*2,a*%s)', ROW(%I, odd))$$, knots, bits - 2, col)), ' ' ORDER BY bits DESC)
FROM (VALUES ('small', '-1000,-7,0,1000'), ('n', '-1000,-7,-6,1000'), ('n', '-1000.5,0.25,1000.5'),
             ('big', '9007199254739000,9007199254741000'), ('low', '-4503599627371496,-4503599627369496'),
             ('day', '1997-04-06,2002-09-27'), ('late', '2139-12-06,2145-05-28'),
             ('at', '1999-12-31T23:59:59.999,2000-01-01T00:00:00.001'), ('cash', '-1000,1000')) c (col, knots),
     unnest('{32,14,12,11}'::int[]) bits
GROUP BY col, knots ORDER BY col, knots COLLATE "C";
SELECT pg_temp.values_from('n', $$zorder(zscale(n, '{-1000,0,1000}'), zscale(odd, '{0,1}'))$$);
DROP TABLE many;
