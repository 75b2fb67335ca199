-- zindex_health: each reason, that a refit ends it, and what the view costs and shows.
\set ECHO none
\i test/regress/verdict.sql
\set ECHO all
\pset tuples_only on
\set SHOW_CONTEXT never
CREATE SCHEMA zh;
SET search_path = zh, public;
SET client_min_messages = warning;
CREATE VIEW health WITH (security_invoker) AS
SELECT index, needs_refit, reason FROM zindex_health ORDER BY index::text;

-- Each table gets `first`, an index, and then `later`. Here u is uniform from 0 to 1, and i counts rows.
CREATE TABLE lives (name text, first text, later text);
INSERT INTO lives VALUES
  ('grown', 'i', 'i + 1000000'), ('moved', 'u', 'u - 2'), ('narrowed', 'u', '0.5 + u / 1000'),
  ('filled', 'NULL::float8', '5000 + u'), ('refined', 'i % 2 * 100000', '(u * 100000)::int'),
  ('relabelled', $$'old' || i % 4$$, $$'new' || i % 4$$), ('replaced', $$'old' || i % 40$$, $$'new' || i % 400$$),
  ('multiplied', $$repeat('long', 11) || i % 2$$, 'md5(i::text)'),
  ('place', 'point(u, i)', 'point(i % 99 / 99.0, -i)'),
  ('period', 'int4range(i % 100, i % 100 + i % 7 + 1)', 'int4range(i % 1000 + 500, NULL)');
-- These do not change, and are of the shapes that no fit spreads evenly.
INSERT INTO lives SELECT name, value, value FROM (VALUES
  ('constant', '7'), ('boolean', 'u < 0.1'), ('few', 'i % 3'), ('skewed', 'exp(40 * u)'),
  ('mostly_zero', 'greatest(u - 0.8, 0)'), ('mostly_null', 'CASE WHEN u < 0.3 THEN u END'),
  ('never', $$CASE WHEN u < 0.6 THEN date '9999-12-31' ELSE date '2001-01-01' + i % 900 END$$),
  ('infinite', $$CASE WHEN u < 0.4 THEN 'infinity' WHEN u < 0.8 THEN '-infinity' ELSE u END$$),
  ('clusters', 'i % 5 + u / 1e9'), ('outliers', 'CASE WHEN i % 20 = 0 THEN 1e12 * (u - 0.5) ELSE u END'),
  ('zipf', $$'n' || (1 / (u + 0.001))::int$$), ('distinct', 'md5(i::text)'),
  ('long', $$CASE WHEN u < 0.05 THEN 'short' ELSE repeat('long', 11) || i % 3 END$$),
  ('towns', 'point(i % 7 + u / 1e4, i % 11 + u / 1e4)'),
  ('open', 'int4range(i % 500, CASE WHEN u < 0.5 THEN i % 500 + i % 9 END)')) v (name, value);
DO $$
DECLARE
  life lives;
  rows text := 'SELECT %s AS v, hashint4(-i) AS other FROM generate_series(1, %s) i,
                LATERAL (SELECT hashint4(i) / 2 ^ 32 + 0.5 AS u) dice';
BEGIN
  FOR life IN TABLE lives LOOP
    EXECUTE format('CREATE TABLE %I AS ' || rows, life.name, life.first, 500);
    EXECUTE format('CREATE INDEX %I ON %I USING zorder (v, other)', life.name || '_z', life.name);
    EXECUTE format('INSERT INTO %I ' || rows, life.name, life.later, 8000);
    EXECUTE format('ANALYZE %I', life.name);
  END LOOP;
END $$;
TABLE health;
\set query 'SELECT * FROM narrowed WHERE v BETWEEN 0.5005 AND 0.50051'
SET enable_seqscan = off;
SELECT pg_temp.zscan_of(:'query', 'ANALYZE') -> 'Leaves Read' AS stale \gset
SELECT count(zindex_refit(index)) FROM zindex_health;
SELECT count(*) FILTER (WHERE needs_refit), count(*) FROM zindex_health;
SELECT 2 * (pg_temp.zscan_of(:'query', 'ANALYZE') -> 'Leaves Read')::int < :stale;
RESET enable_seqscan;
SELECT format('DROP TABLE %s', string_agg(quote_ident(name), ', ')) AS drop FROM lives \gset
:drop;

-- Nor is a fresh index ever blamed where its columns are fewer or more, and so their bits.
SELECT format('CREATE TABLE wide AS SELECT %s FROM generate_series(1, 5000) i,
               LATERAL (SELECT hashint4(i) / 2 ^ 32 + 0.5 AS u) dice',
              string_agg(format('%s AS %I', later, name), ', ')) AS wide FROM lives \gset
:wide;
ANALYZE wide;
SELECT count(zindex('wide', VARIADIC ARRAY(SELECT name::name FROM lives ORDER BY md5(name || n) LIMIT n)))
FROM generate_series(1, 12) n;
SELECT count(*) FILTER (WHERE needs_refit), count(*) FROM zindex_health;
DROP TABLE wide;

-- Nor where common keys share leaves, or no fit can list the values or tell them apart.
CREATE TABLE dense AS
SELECT i % 3 AS few, CASE WHEN u < 0.35 THEN 'k' || i % 100 ELSE md5(i::text) END AS label,
       CASE WHEN u < 0.07 THEN -exp(300 * u) WHEN u > 0.93 THEN exp(300 * (u - 0.9)) ELSE (u * 20)::int END AS tails,
       CASE WHEN u < 0.4 THEN 'NaN' WHEN u < 0.8 THEN 'infinity' ELSE u END AS odd,
       CASE WHEN u < 0.36 THEN repeat('x', 41) || i % 2 ELSE (i % 26)::text END AS long,
       inet '2001:db8::' + i AS address, (2 ^ 62)::bigint + i AS huge, hashint4(-i) AS other
FROM generate_series(1, 20000) i, LATERAL (SELECT hashint4(i) / 2 ^ 32 + 0.5 AS u) dice;
ANALYZE dense;
SELECT count(zindex('dense', a, b))
FROM unnest('{label,tails,odd,long,address,huge}'::name[], '{few,few,other,few,few,other}'::name[]) u (a, b);
CREATE INDEX ON dense USING zorder (upper(long), other);
SELECT count(*) FILTER (WHERE needs_refit), count(*) FROM zindex_health;
DROP TABLE dense;

-- The few rows of a partial index are found on however many pages, or no refit would end this reason.
CREATE TABLE spread WITH (fillfactor = 10) AS SELECT i FROM generate_series(1, 50000) i;
CREATE INDEX rare ON spread USING zorder (i) WHERE i % 1000 = 0;
SELECT pg_get_indexdef('rare'::regclass) ~ 'guessed';
DROP TABLE spread;

-- Made without data: that matters once there are rows, also behind other columns and in partitions.
CREATE TABLE young (tenant int, x int, kind text) PARTITION BY HASH (tenant);
CREATE TABLE young0 PARTITION OF young FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE young1 PARTITION OF young FOR VALUES WITH (MODULUS 2, REMAINDER 1);
CREATE INDEX blind ON young USING zorder (x, kind);
CREATE INDEX behind ON young (tenant, zkey('v2 scale(0,10) labels(a,b)', ROW(x + 1, upper(kind))));
CREATE INDEX partial ON young (zkey('v2 scale(0,9999) labels', ROW(x, kind))) WHERE x < 100;
TABLE health;
INSERT INTO young SELECT i % 997, i % 10000, 'k' || i % 3 FROM generate_series(1, 20000) i;
INSERT INTO young SELECT i % 997, i % 100, 'k' || i FROM generate_series(1, 6000) i;
TABLE health;
SELECT zindex_refit(index) FROM health WHERE needs_refit;
TABLE health;
DROP TABLE young;
-- The word in the spec that tells so changes no key, and has one place.
SELECT zkey('v2 guessed scale(0,9)', ROW(5)) = zkey('v2 scale(0,9)', ROW(5));
\set VERBOSITY terse
SELECT zkey('v2 scale guessed', ROW(5));
SELECT zkey('v2 guessed guessed scale', ROW(5));
\set VERBOSITY default

-- Keys of other kinds.
CREATE TABLE kinds (x int, y int, z bigint GENERATED ALWAYS AS (zencode(ARRAY[x, y])) STORED,
                    k bigint GENERATED ALWAYS AS (zkey('v2 scale', ROW(x))) STORED,
                    n bigint GENERATED ALWAYS AS (x + 1) STORED);
CREATE INDEX exact ON kinds (zencode(ARRAY[x, y]));
CREATE INDEX exact_stored ON kinds (z);
CREATE INDEX stored ON kinds (k);
CREATE INDEX format1 ON kinds (zorder(zscale(x, '{0,1}'), zscale(y, '{0,1}')));
CREATE INDEX computed ON kinds (zkey('v2 ' || 'scale', ROW(x)));
CREATE INDEX failed ON kinds USING zorder (x);
UPDATE pg_index SET indisvalid = false WHERE indexrelid = 'failed'::regclass;
CREATE INDEX autozrefit ON kinds USING zorder (y);
CREATE INDEX ON kinds (n, (x + 1));
CREATE INDEX ON kinds USING brin (z, zencode(ARRAY[x, y]));
TABLE health;
SELECT zindex_check(0) IS NULL, zindex_check('kinds') IS NULL;
DROP TABLE kinds;

-- It reads only the upper pages of a large index, and some leaves if those show a reason. It keeps no lock.
CREATE TABLE large AS SELECT i AS x, hashint4(i) AS y FROM generate_series(1, 20000) i;
CREATE INDEX sparse ON large (zkey('v2 scale(0,10) scale(-3e9,3e9)', ROW(x, y))) WITH (fillfactor = 10);
\set pages 'pg_temp.plan_of($$SELECT zindex_check(''sparse'')$$, ''ANALYZE, BUFFERS'') -> ''Shared Hit Blocks'''
TABLE health;
SELECT pg_relation_size('sparse') / 8192 > 400, (:pages)::int < 150;
SELECT zindex_refit('sparse');
TABLE health;
SELECT pg_relation_size('sparse') / 8192 > 400, (:pages)::int < 10;
BEGIN;
SELECT count(*) FROM zindex_health;
SELECT count(*) FROM pg_locks WHERE relation IN ('large'::regclass, 'sparse'::regclass) AND pid = pg_backend_pid();
COMMIT;

-- A user sees only the indexes of tables whose every row and column they may read.
CREATE ROLE regress_monitor;
GRANT USAGE ON SCHEMA zh TO regress_monitor;
CREATE FUNCTION seen() RETURNS bigint[] SET role = regress_monitor
RETURN ARRAY[(SELECT count(*) FROM zindex_health), ((zindex_check('sparse')).relation IS NOT NULL)::int];
SELECT seen();
GRANT SELECT (x) ON large TO regress_monitor;
SELECT seen();
GRANT SELECT ON large TO regress_monitor;
SELECT seen();
REVOKE USAGE ON SCHEMA zh FROM regress_monitor;
SELECT seen();
GRANT USAGE ON SCHEMA zh TO regress_monitor;
ALTER TABLE large ENABLE ROW LEVEL SECURITY;
SELECT seen();

DROP SCHEMA zh CASCADE;
DROP ROLE regress_monitor;
