-- The statements that an ordered scan serves. Each gets one on default settings, gives the sequence
-- of a sort, and fetches few rows beyond those that it returns.
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/generator.sql
\i test/regress/orders.sql
\i test/regress/collations.sql
\set ECHO all
SELECT setseed(0.25);

CREATE TABLE t (id int, created timestamptz, price numeric, stars int, score float8, kind text,
                title text, doc jsonb);
INSERT INTO t
SELECT i, timestamptz '2020-01-01+00' + floor(random() * 9000) * interval '1 hour',
       CASE WHEN i % 500 > 0 THEN round(random()::numeric * 1000, 2) END, floor(random() * 5 + 1),
       CASE i % 3000 WHEN 0 THEN NULL WHEN 1 THEN 'NaN' WHEN 2 THEN '-Infinity' ELSE random() END,
       pg_temp.pick('book', 'film', 'game', 'song'), pg_temp.pick('a', 'A', 'b', 'B') || i % 7,
       jsonb_build_object('views', floor(random() * 50000))
FROM generate_series(1, 30000) i;
CREATE INDEX t_z ON t USING zorder (created, price, stars, score, kind, ((doc ->> 'views')::int));
VACUUM ANALYZE t;
CREATE TABLE kinds (kind text, cap numeric);
INSERT INTO kinds VALUES ('book', 100), ('film', 500), ('none', 500), ('game', NULL), ('song', 900);
ANALYZE kinds;

CREATE TEMP TABLE queries (n serial, name text, query text);
CREATE TEMP VIEW verdicts AS
SELECT name, order_by, pg_temp.nodes_of(query) AS above, rows, same, fetches < 1500 AS few
FROM queries, pg_temp.order_verdict(query), pg_temp.effort(query) ORDER BY n;

INSERT INTO queries (name, query) VALUES
  ('no filter', 'SELECT * FROM t ORDER BY created DESC, id DESC LIMIT 20'),
  ('box', $$SELECT * FROM t WHERE kind = 'film' AND stars >= 3 ORDER BY price, id LIMIT 20$$),
  ('filter', $$SELECT * FROM t WHERE title <> 'a1' ORDER BY price DESC NULLS LAST, id LIMIT 20$$),
  ('NULL, then NaN', 'SELECT score FROM t ORDER BY score DESC LIMIT 25'),
  ('NULL, then -Infinity', 'SELECT score FROM t ORDER BY score NULLS FIRST LIMIT 25'),
  ('two dimensions', 'SELECT stars, price FROM t ORDER BY stars DESC, price LIMIT 20'),
  ('one crowded value', 'SELECT stars FROM t ORDER BY stars DESC LIMIT 20'),
  ('offset', 'SELECT * FROM t ORDER BY created, id LIMIT 20 OFFSET 200'),
  ('with ties', 'SELECT created FROM t ORDER BY created FETCH FIRST 10 ROWS WITH TIES'),
  ('next page', $$SELECT * FROM t WHERE (created, id) < ('2020-06-01+00', 15000)
                  ORDER BY created DESC, id DESC LIMIT 20$$),
  ('next page by OR', $$SELECT * FROM t WHERE price > 500 OR price = 500 AND id > 15000
                        ORDER BY price, id LIMIT 20$$),
  ('expression', $$SELECT id FROM t ORDER BY (doc ->> 'views')::int DESC, id LIMIT 20$$),
  ('incremental sort', 'SELECT id FROM t ORDER BY created, lower(title), -id LIMIT 20'),
  ('system columns', 'SELECT ctid, xmin, tableoid FROM t ORDER BY created, ctid DESC LIMIT 20'),
  ('whole rows', 'SELECT t FROM t ORDER BY created, t DESC LIMIT 20'),
  ('distinct on', 'SELECT DISTINCT ON (created) created, id FROM t ORDER BY created, id DESC LIMIT 20'),
  ('distinct', 'SELECT DISTINCT created FROM t ORDER BY created DESC LIMIT 20'),
  ('group by', 'SELECT created, sum(price) FROM t GROUP BY created ORDER BY created LIMIT 20'),
  ('window', 'SELECT id, sum(stars) OVER (ORDER BY price, id) FROM t ORDER BY price, id LIMIT 20'),
  ('set-returning', 'SELECT id, generate_series(1, stars) FROM t ORDER BY price, id LIMIT 20'),
  ('lateral', 'SELECT k.kind, top.id FROM kinds k LEFT JOIN LATERAL (
                 SELECT id FROM t WHERE t.kind = k.kind AND price < cap ORDER BY created DESC, id LIMIT 3
               ) top ON true'),
  ('subquery', 'SELECT (SELECT id FROM t WHERE t.kind = k.kind ORDER BY price, id LIMIT 1) FROM kinds k'),
  ('join', 'SELECT id, cap FROM t JOIN kinds USING (kind) ORDER BY created, id LIMIT 20'),
  ('recursion', 'WITH RECURSIVE r (at) AS (
                   SELECT 990::numeric UNION ALL
                   SELECT price FROM r, LATERAL (SELECT price FROM t WHERE price > at + 1 ORDER BY 1 LIMIT 1) p
                 ) TABLE r'),
  ('min', 'SELECT min(price) FROM t'),
  ('max skips NULL', 'SELECT max(price) FROM t'),
  ('max is NaN', 'SELECT max(score) FROM t'),
  ('min and max', 'SELECT min(created), max(created), min(score) FROM t'),
  ('max in a box', $$SELECT max(price) FROM t WHERE kind = 'book' AND stars > 1$$),
  ('min with a filter', $$SELECT min((doc ->> 'views')::int) FROM t WHERE title <> 'a1'$$),
  ('max for each row', 'SELECT (SELECT max(price) FROM t WHERE t.kind = k.kind AND price < cap) FROM kinds k');
TABLE verdicts;

-- The first rows take a part of the leaves.
SELECT leaves < relpages * 0.7 AS part
FROM pg_temp.effort('SELECT * FROM t ORDER BY price LIMIT 20'), pg_class WHERE relname = 't_z';

-- No row, and only NULLs. Whichever plan these get, the answer is NULL.
SELECT v.rows, v.same FROM unnest(ARRAY['price IS NULL', 'price > 2000', $$kind = 'none'$$]) condition,
  pg_temp.order_verdict('SELECT min(price), max(price) FROM t WHERE ' || condition) v;

-- Labels have no order, and another order than the type's own is not the key's.
SELECT pg_temp.zscan_of(query) -> 'Order By' IS NULL AS unordered FROM unnest(ARRAY[
  'SELECT * FROM t ORDER BY kind LIMIT 5', 'SELECT * FROM t ORDER BY stars::oid LIMIT 5',
  'SELECT * FROM t ORDER BY title, price LIMIT 5']) query;

-- A tie-breaker keeps its collation and its operator.
SELECT count(*) > 1 AS tried, array_agg(sorted) FILTER (WHERE NOT same OR sorts OR order_by IS NULL) AS wrong
FROM (SELECT 'COLLATE ' || name FROM collations UNION ALL SELECT 'USING ~>~') c (sorted),
     pg_temp.order_verdict(format('SELECT id FROM t ORDER BY created, title %s, id LIMIT 100', sorted));

-- Paging through by keys meets every row once.
CREATE FUNCTION pg_temp.pages() RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
  last record;
  at timestamptz := 'infinity';
  after int := 0;
  ids text[] := '{}';
BEGIN
  LOOP
    FOR last IN SELECT id, created FROM t WHERE kind = 'game' AND stars = 2 AND (created, id) < (at, after)
                ORDER BY created DESC, id DESC LIMIT 25 LOOP
      ids := ids || ROW(last.id)::text;
      at := last.created;
      after := last.id;
    END LOOP;
    IF NOT FOUND THEN RETURN ids; END IF;
  END LOOP;
END $$;
SELECT pg_temp.pages() = pg_temp.true_sequence_of(
  $$SELECT id FROM t WHERE kind = 'game' AND stars = 2 ORDER BY created DESC, id DESC$$) AS same;

-- A generic plan knows neither its box nor its limit.
PREPARE page (text, numeric, int) AS
SELECT id FROM t WHERE kind = $1 AND price > $2 ORDER BY created DESC, id LIMIT $3;
SET plan_cache_mode = force_generic_plan;
SELECT arguments, pg_temp.zscan_of(query) ->> 'Order By' AS order_by,
       pg_temp.sequence_of(query) = pg_temp.true_sequence_of(format(
         'SELECT id FROM t WHERE kind = %L AND price > %L ORDER BY created DESC, id LIMIT %L',
         VARIADIC arguments)) AS same
FROM (VALUES ('{book,10,5}'::text[]), ('{film,500,2000}'), ('{song,900,NULL}'), ('{game,NULL,5}'),
             ('{game,0,0}')) a (arguments),
     format('EXECUTE page(%L, %L, %L)', VARIADIC arguments) query;
RESET plan_cache_mode;

-- A merge join, which goes back over the ties on its inner side.
SET enable_sort = off;
SET enable_hashjoin = off;
SET enable_nestloop = off;
TRUNCATE queries;
INSERT INTO queries (name, query) VALUES
  ('merge join', $$SELECT a.created FROM t a JOIN t b USING (created)
                   WHERE a.kind = 'book' AND b.stars > 2 ORDER BY a.created LIMIT 100$$);
TABLE verdicts;
RESET enable_hashjoin;
RESET enable_nestloop;
RESET enable_sort;

-- In a parallel worker, which gets the plan as text.
\set first 'SELECT id FROM t ORDER BY price, id LIMIT 1 OFFSET 50'
BEGIN;
SELECT set_config(name, 'on', true) FROM pg_settings
WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
SELECT pg_temp.nodes_of(:'first') AS above, pg_temp.zscan_of(:'first') ->> 'Order By' AS order_by;
:first \gset
COMMIT;
SELECT ARRAY[ROW(:id)::text] = pg_temp.true_sequence_of(:'first') AS same;

DROP TABLE t, kinds;

-- A numeric's scale shows that a crowded cell has one value, until the column loses that scale.
CREATE DOMAIN grade AS numeric(2, 1);
CREATE TABLE t (id int, rating numeric(2, 1), grade grade);
INSERT INTO t SELECT i, 5 - i % 7 * 0.1, 1 + i % 3 FROM generate_series(1, 7000) i;
CREATE INDEX ON t (zkey('v2 scale(4,5) scale(1,3) scale(0,7000) bits(abc*8)', ROW(rating, grade, id)));
VACUUM ANALYZE t;
SET enable_sort = off;
SET enable_seqscan = off;
TRUNCATE queries;
INSERT INTO queries (name, query) VALUES
  ('column', 'SELECT rating FROM t ORDER BY rating DESC LIMIT 20'),
  ('domain', 'SELECT grade, rating FROM t ORDER BY grade, rating DESC LIMIT 20'),
  ('count', 'SELECT count(*) FROM t WHERE rating >= 4.6 AND rating < 5 AND grade = 2');
SELECT name, order_by, same, fetches < 100 AS few FROM queries, pg_temp.order_verdict(query), pg_temp.effort(query);
ALTER TABLE t ALTER rating TYPE numeric;
UPDATE t SET rating = rating + (id - 3500) * 1e-30 WHERE id % 5 = 0;
SELECT name, order_by, same FROM queries, pg_temp.order_verdict(query);

DROP TABLE t;
DROP DOMAIN grade;
