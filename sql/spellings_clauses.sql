-- Clauses that imply boxes, against a sequential scan: NULL handling, rows, periods and networks.
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/generator.sql
\i test/regress/spellings.sql
SELECT setseed(0.5) \gset
SET datestyle = ISO;
CREATE TYPE floatrange AS RANGE (subtype = float8);
CREATE TYPE letter AS ENUM ('r', 'p', 'q');
CREATE DOMAIN stay AS daterange;

CREATE FUNCTION pg_temp.small() RETURNS int
RETURN CASE WHEN random() < 0.9 THEN floor(random() * 12) END;
CREATE FUNCTION pg_temp.brackets() RETURNS text RETURN pg_temp.pick('[)', '[]', '(]', '()');
-- Below tier 2, no period is reversed.
CREATE TABLE t AS
SELECT id, tier, a, b, a::float8 AS x, b::float8 AS y, pg_temp.small() AS other,
       date '2020-01-01' + a AS d1, date '2020-01-01' + b AS d2,
       timestamptz '2020-01-01' + a * interval '1 hour' AS s,
       CASE WHEN id % 31 = 0 THEN 'infinity' ELSE timestamptz '2020-01-01' + b * interval '1 hour' END AS e,
       time '1:00' * a + time '0:00' AS t1, time '1:00' * b + time '0:00' AS t2,
       CASE WHEN tier < 2 THEN int4range(a, b, pg_temp.brackets()) END AS ir,
       CASE WHEN tier < 2 THEN numrange(a, CASE WHEN id % 29 = 0 THEN 'NaN' ELSE b::numeric END, pg_temp.brackets()) END AS nr,
       CASE WHEN tier < 2 THEN daterange(date '2020-01-01' + a, CASE WHEN id % 29 = 0 THEN 'infinity' ELSE
         date '2020-01-01' + b END, pg_temp.brackets()) END::stay AS dr,
       set_masklen(pg_temp.pick('10.0.0.0', '10.1.2.3', '10.1.255.255', '10.2.0.0', '0.0.0.0', '255.255.255.255',
         '::', '::1', '2001:db8::1', '2001:db8:ffff::', NULL)::inet,
         pg_temp.pick('0', '8', '15', '16', '24', '32', '-1')::int) AS ip,
       pg_temp.pick('p', 'q', 'r', NULL) AS label
FROM (SELECT id, pg_temp.small() AS a, pg_temp.small() AS b FROM generate_series(1, 300) id) _,
     LATERAL (SELECT CASE WHEN a > b THEN 2 ELSE 0 END AS tier) __;
ALTER TABLE t ADD net cidr, ADD mr int4multirange, ADD letter letter;
UPDATE t SET net = ip, letter = label::letter, mr = multirange(ir) - '{[5,7)}';
ANALYZE t;

INSERT INTO holes VALUES
  ('i', 'int', '{a, a, b, 0, 5, NULL}'), ('j', 'int', '{b, b, a, 7, NULL}'), ('num', 'numeric', '{a, b, 4.5}'),
  ('flag', 'bool', '{true, false, NULL}'), ('label', 'text', '{label, $$p$$, $$p $$, NULL}'),
  ('from', 'timestamptz', '{s, s, e, $$-infinity$$, NULL}'), ('to', 'timestamptz', '{e, e, s, NULL}'),
  ('time', 'time', '{t1, t2, NULL}'), ('date', 'date', '{d1, d2, $$infinity$$}'),
  ('ir', 'int4range', '{ir, ir, "int4range(b, b + 2)", "int4range(a - 2, a)", "int4range(NULL, a)", $$empty$$}'),
  ('nr', 'numrange', '{nr, nr, "numrange(b, b + 2, pg_temp.brackets())", "numrange(a - 2, a, pg_temp.brackets())", $$empty$$}'),
  ('dr', 'daterange', '{dr, dr, "daterange(d2, NULL)", "daterange(d1 - 1, d1)", $$empty$$}'),
  ('tr', 'tstzrange', '{"tstzrange(s, e, pg_temp.brackets())", "tstzrange(e, NULL, pg_temp.brackets())",
     "tstzrange(NULL, s, pg_temp.brackets())", $$empty$$, NULL}'),
  ('mr', 'int4multirange', '{mr, mr, multirange(ir), "int4multirange(int4range(b, b + 1), int4range(9, 11))", int4multirange()}'),
  ('ip', 'inet', '{ip, ip, net, "set_masklen(ip, 12)", "set_masklen(ip, -1)"}');

CREATE FUNCTION pg_temp.with_each(form text) RETURNS text
RETURN (SELECT string_agg(format(form, op), ';') || ';' FROM unnest('{&&,@>,<@,=,<<,>>,&<,&>,-|-}'::text[]) op);

SELECT $$
  (a, b) < ({i}, {j}); (a, b) >= ({i}, {j}); ({i}, {j}, 3) <= (a, b, other); (a, other) > ({num}, {j})
  a IS NOT DISTINCT FROM {i}; {i} IS DISTINCT FROM a; a + 1 IS NOT DISTINCT FROM {num}
  (a {op} {i}) IS TRUE; (a {op} {i}) IS FALSE; (a {op} {i}) IS NOT TRUE; (a + 1 {op} {i}) IS NOT FALSE
  (a < {i} AND b > {j}) IS TRUE; (a < b) IS UNKNOWN; (a::numeric * 2) IS NOT NULL
  a NOT IN ({i}, {j}, 3); a NOT IN (1, 2, 11); a {op} ALL (ARRAY[{i}, {j}])
  {i} IS NULL OR a < {i}; ({i} IS NULL OR a = {i}) AND ({j} IS NULL OR b > {j})
  coalesce(a, 0) {op} {i}; coalesce(a, b, {j}) {op} {i}; coalesce(a, 0) {op} {num}; abs(coalesce(a, -5))
  a = coalesce({i}, a); a <= coalesce({i}, a); coalesce(a < {i}, {flag}); coalesce(a, 3) IN ({i}, 3)
  NOT coalesce(a < {i}, false); nullif(a, 3) {op} {i}; coalesce(nullif(a, 0), 9) {op} {i}
  greatest(a, b) {op} {i}; least(a, b) {op} {i}; least(a, {j}) {op} {i}; greatest(a, other) <= {i}
  greatest(a, b) {op} {num}; CASE WHEN {flag} THEN a < {i} ELSE b > {j} END
  CASE WHEN {i} IS NULL THEN true ELSE a = {i} END; CASE {label} WHEN 'p' THEN a WHEN 'q' THEN b END {op} {i}
  CASE WHEN a IS NULL THEN 4 WHEN other > 3 THEN b ELSE a END {op} {i}
  a <@ {ir}; {ir} @> a; a <@ {mr}; a <@ int4range({i}, {j}); a::numeric <@ {nr}
  int4range(a, b) && {ir}; int4range(a, b) @> {i}; int4range(a, b, '(]') @> {ir}
  int4range(a, b, '()') -|- {ir}; int4range(a, {j}) && {mr}; lower_inf(int4range(a, b))
  int8range(a, b, '[]') = int8range({i}, {j}); numrange(a, b, '(]') && {nr}
  (a + 1 < {i} AND b IS NOT DISTINCT FROM {j}) OR (a, b) > ({j}, {i}) OR (coalesce(b, 0) = 0 AND other = 1)
$$ || pg_temp.with_each($$int4range(a, b, '[]') %s {ir}$$) || 'a <> {i}' AS integers, $$
  (s, e) OVERLAPS ({from}, {to}); ({from}, {to}) OVERLAPS (s, e); (s, e) OVERLAPS ({from}, interval '2 hours')
  (s, interval '1 hour') OVERLAPS ({from}, {to}); (t1, t2) OVERLAPS ({time}, time '5:00')
  (d1, d2) OVERLAPS ({date}, date '2020-01-05'); (s::timestamp, e::timestamp) OVERLAPS ({from}::timestamp, {to}::timestamp)
  tstzrange(s, e) && {tr}; tstzrange(s, e) @> {from}; {tr} <@ tstzrange(s, e, '(]'); tstzrange(s, e) = {tr}
  tstzrange(s, e, '[]') <@ {tr}; tstzrange(s, e) && tstzrange({from}, {to}); tstzrange(s, s + '1 hour') && {tr}
  daterange(d1, d2, '[]') @> {dr}; floatrange(x, y) @> {num}::float8; s <@ {tr}; (s, id) < ({from}, {i})
  coalesce(e, 'infinity') > {from}; coalesce(e, s)::date {op} {date}; greatest(d1, d2) {op} {from}
$$ AS periods, pg_temp.with_each('ir %s {ir}') || pg_temp.with_each('{nr} %s nr') || $$ ir @> {i}
  lower(ir) {op} {i}; upper(nr) {op} {num}; upper(ir) - 1 {op} {i}; lower(ir) IS NULL; upper(ir) IS NULL
  isempty(ir); lower_inf(nr); upper_inf(nr); coalesce(upper(ir), 99) > {i}; upper_inf(ir) OR upper(ir) > {i}
$$ AS ranges \gset
\set ECHO all

CREATE INDEX i ON t (zencode(ARRAY[a, b]));
SELECT * FROM pg_temp.faults(:'integers', 9);
DROP INDEX i;

CREATE INDEX ab ON t (zorder(zscale(a, '{0,12}'), zscale(b, '{0,12}')));
CREATE INDEX ir ON t (zorder(zscale(lower(ir), '{0,12}'), zscale(upper(ir), '{0,12}')));
CREATE INDEX nr ON t (zorder(zscale(lower(nr), '{0,12}'), zscale(upper(nr), '{0,12}')));
SELECT * FROM pg_temp.faults(:'integers' || ';' || :'ranges', 3);
DROP INDEX ab, ir, nr;

CREATE INDEX ON t USING zorder (a, b, label, letter);
CREATE INDEX ON t USING zorder (s, e);
CREATE INDEX ON t USING zorder (d1, d2);
CREATE INDEX ON t USING zorder (t1, t2, x, y);
SELECT * FROM pg_temp.faults(:'integers' || :'periods' || $$ label IS NOT DISTINCT FROM {label}
  coalesce(label, 'p') = {label}; label NOT IN ({label}, 'q'); label = coalesce({label}, label)
  letter::text = {label}; letter::varchar IN ({label}, 'r', 'none') $$, 6);

-- A bound that is missing is NULL in one dimension, and infinite in another.
CREATE INDEX twice ON t USING zorder (lower(ir), ir, upper(nr), nr);
SELECT * FROM pg_temp.faults(:'ranges', 6);
DROP INDEX twice;

CREATE INDEX ON t USING zorder (ir, nr);
CREATE INDEX ON t USING zorder (dr);
CREATE INDEX ON t USING zorder (lower(mr), upper(mr));
SELECT * FROM pg_temp.faults(:'ranges' || pg_temp.with_each('dr %s {dr}') || 'dr @> {date}', 9);
SELECT * FROM pg_temp.faults(replace(pg_temp.with_each('ir %1$s {mr}; {mr} %1$s ir'), 'ir = {mr}; {mr} = ir;', '')
  || 'mr && {mr}; mr @> {mr}; mr <@ {mr}; mr = {mr}; mr @> {i}; isempty(mr); lower_inf(mr); upper_inf(mr)', 6);

CREATE INDEX ON t USING zorder (ip, net);
SELECT * FROM pg_temp.faults($$ip << {ip}; ip <<= {ip}; ip >> {ip}; ip >>= {ip}; ip && {ip}
  {ip} << net; {ip} <<= net; {ip} >> net; {ip} >>= net; {ip} && net$$, 9);

DROP TABLE t;
DROP TYPE floatrange, letter, stay;
