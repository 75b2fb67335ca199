-- Functions of indexed dates and times, against a sequential scan, around changes of the clocks.
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/generator.sql
\i test/regress/spellings.sql
SELECT setseed(0.5) \gset
SET datestyle = ISO;
SET intervalstyle = postgres;
SET timezone = UTC;

CREATE TEMP TABLE moments (zone text, at timestamptz);
INSERT INTO moments VALUES
  ('America/Sao_Paulo', '2017-10-15 03:00'),    -- Midnight is skipped.
  ('America/Sao_Paulo', '2018-02-18 02:00'),    -- Back from midnight.
  ('America/Havana', '2020-11-01 05:00'),       -- Midnight comes twice.
  ('America/St_Johns', '2006-10-29 02:31'),     -- Back across midnight.
  ('America/St_Johns', '2009-11-01 02:31'),     -- And into the month before.
  ('America/St_Johns', '2006-04-02 03:31'),
  ('Pacific/Apia', '2011-12-30 10:00'),         -- A day is skipped.
  ('America/Sitka', '1867-10-19 00:31:13'),     -- A day comes twice.
  ('Australia/Lord_Howe', '2020-04-04 15:00'),  -- By half an hour.
  ('Australia/Lord_Howe', '2020-10-03 15:30'),
  ('Europe/Moscow', '2014-10-25 22:00'),
  ('Europe/Berlin', '2600-03-30 01:00'),        -- Beyond 2^53 microseconds.
  ('AAA-100BBB,M3.2.0,M11.1.0', '2021-03-09 22:00'),
  ('Asia/Kathmandu', '2020-01-30 18:15'),
  ('UTC', '2020-03-31'), ('UTC', '2021-01-01'), ('UTC', '2001-01-01'), ('UTC', '0001-01-01');

CREATE TABLE t AS
SELECT id, tier, zone, ts, CASE WHEN tier = 3 THEN ts AT TIME ZONE 'UTC' ELSE local END AS l,
       local::date AS d, local::time AS tod,
       CASE WHEN tier < 2 THEN make_interval(id % 3 - 1, id % 14, 0, id % 40 - 9, id % 30) END AS iv
FROM (SELECT row_number() OVER ()::int AS id, zone, at, step, nudge
      FROM moments,
           unnest('{-1 mon, -2 days, -24:00, -1:00, -0:30, 0:00, 0:30, 1:00, 24:00, 1 mon}'::interval[]) step,
           unnest('{-0:00:00.000001, 0:00, 0:17:00.6}'::interval[]) nudge) _,
     LATERAL (SELECT CASE id % 41 WHEN 0 THEN 2 WHEN 1 THEN 3 ELSE 0 END AS tier) a,
     LATERAL (SELECT CASE tier
       WHEN 2 THEN (ARRAY['infinity', '-infinity', NULL])[1 + id % 3]::timestamptz
       WHEN 3 THEN (ARRAY['294276-12-31 23:00', '4714-11-24 01:00 BC', '200000-06-01'])[1 + id % 3]::timestamptz
       ELSE at + step + nudge END AS ts) b,
     -- At the offset of the days before, so that skipped local times are among these.
     LATERAL (SELECT (ts AT TIME ZONE 'UTC') + CASE WHEN tier = 3 THEN '0' ELSE
       ((at - interval '3 days') AT TIME ZONE zone) - ((at - interval '3 days') AT TIME ZONE 'UTC') END AS local) c;
UPDATE t SET d = '5874897-12-31' WHERE id = 42;
-- Infinite intervals, where the server has them.
UPDATE t SET iv = ts - '2000-01-01' WHERE tier = 2 AND current_setting('server_version_num')::int >= 170000;
ANALYZE t;

INSERT INTO holes VALUES
  ('zone', 'text', '{zone, zone, zone, zone, zone, $$UTC$$, $$est$$, $$MSK$$, $$+03:30$$, $$nowhere$$, NULL}'),
  ('offset', 'interval', '{$$-8:00$$, $$5:45:00.7$$, $$1 day$$, $$1000000:00$$}'),
  ('unit', 'text', '{$$microseconds$$, $$ms$$, $$second$$, $$minute$$, $$hour$$, $$hour$$, $$DAY$$, $$day$$,
     $$day$$, $$week$$, $$month$$, $$quarter$$, $$year$$, $$decade$$, $$century$$, $$millennium$$, $$ever$$}'),
  ('field', 'text', '{$$epoch$$, $$year$$, $$year$$, $$isoyear$$, $$decade$$, $$century$$, $$millennium$$,
     $$julian$$, $$month$$, $$hour$$}'),
  ('part', 'text', '{$$epoch$$, $$day$$, $$hour$$}'),
  ('clock', 'text', '{$$epoch$$, $$hour$$, $$minute$$}'),
  ('span', 'interval', '{$$1:00$$, $$1 day$$, $$-1 day$$, $$2 days$$, $$1 mon$$, $$-1 mon$$, $$1 year$$,
     $$1 mon -1 day 0:30$$, $$100000 years$$, $$infinity$$, iv}'),
  ('stride', 'interval', '{$$0:15$$, $$1 day$$, $$0:00:07$$, $$0$$, $$1 mon$$}'),
  ('days', 'int', '{0, 1, -30, id}'),
  ('ts', 'timestamptz', '{ts, ts, l, d, $$2020-01-01$$}'),
  ('local', 'timestamp', '{l, ts, d, $$1970-01-01$$}'),
  ('date', 'date', '{d, ts, d + 1, $$5000000-01-01$$}'),
  ('time', 'time', '{tod, $$24:00$$, $$0:00$$}'),
  ('year', 'numeric', '{extract(year FROM ts), extract(year FROM ts) + 1e-20, 0, 2020.5, 1e30, $$NaN$$}');

SELECT $$
  ts::date; ts::timestamp; l::timestamptz; d::timestamptz; ts AT TIME ZONE {zone}; l AT TIME ZONE {zone}
  (ts AT TIME ZONE {zone})::date; (l AT TIME ZONE 'UTC' AT TIME ZONE {zone})::date
  date_trunc({unit}, ts); date_trunc('day', ts); date_trunc('hour', ts); date_trunc({unit}, ts, {zone})
  date_trunc({unit}, d); date_trunc({unit}, ts AT TIME ZONE {zone}); ts + {span}; ts - {span}
  ts::date {op} {ts}; l + {span} {op} {ts}; date_trunc('day', ts) {op} {date}; ts + {span} {op} {local}
$$ AS zoned, $$
  l::date; d::timestamp; ts AT TIME ZONE {offset}; l AT TIME ZONE {offset}; date_trunc({unit}, l)
  ts::timestamptz(0); l::timestamp(1); tod::time(0); ts::date = ANY (ARRAY[{date}, '2020-01-31'])
  date_bin({stride}, ts, {ts}); date_bin({stride}, l, {local}); l::date {op} {local}
  pg_catalog.extract({field}, ts); pg_catalog.extract({field}, l); pg_catalog.extract({field}, d)
  date_part({field}, ts); date_part({field}, l); date_part({field}, d); extract(epoch FROM ts)::int8
  pg_catalog.extract({clock}, tod); date_part({clock}, tod); extract(year FROM ts) {op} {year}
  extract(year FROM ts AT TIME ZONE {zone}); floor(extract(epoch FROM l) / 3600)
  l + {span}; l - {span}; d + {span}; d - {span}; {span} + ts; l + interval '1 mon'
  d + {days}; {days} + d; d - {days}; d - {date}; {date} - d; {date} + id; {date} - id
  extract(epoch FROM {ts} - ts); date_part('epoch', l - {local}); extract(day FROM ts - {ts})
  date_part({part}, {local} - l); d + {time}; {date} + tod; ts - {ts}; {ts} - ts; l - {local}; {local} - l; tod - {time}; {time} - tod
$$ AS others \gset
\set ECHO all

SELECT format('CREATE INDEX %I ON t (zorder(zscale(%1$I, %L)))', name, knots)
FROM (VALUES ('ts', '{1867-01-01,2022-01-01}'), ('l', '{1867-01-01,2022-01-01}'),
             ('d', '{1867-01-01,2022-01-01}')) _ (name, knots) \gexec
SELECT * FROM pg_temp.faults(:'zoned', 12);
DROP INDEX ts, l, d;

-- A knot is alone in its cell, so beside one an error of a microsecond loses a row.
\set ECHO none
SELECT format('CREATE INDEX ON t (zkey(%L, ROW(%s)))', 'v2 scale(' || knots || ')', name)
FROM unnest('{ts, l, d, tod, iv, id}'::text[]) name,
     LATERAL (SELECT string_agg(knot::text, ',' ORDER BY knot) AS knots
              FROM (SELECT DISTINCT (extract(epoch FROM at) - 946684800)::int8 * 1000000 FROM moments
                    UNION VALUES (0), (1000), (86400000000)) _ (knot)) _ \gexec
\set ECHO all
SELECT * FROM pg_temp.faults(:'zoned', 30);
SELECT * FROM pg_temp.faults(:'others' || 'iv + {span}; {span} + iv; iv - {span}; {span} - iv; -iv', 24);

DROP TABLE t;
