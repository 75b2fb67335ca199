-- Small tables under every kind of z index, with each type's edge values. Every value follows from
-- the row's id, so all servers get the same data.

CREATE TABLE typed (
  id int, a smallint, b int, c bigint, d real, e float8, f numeric, g date, h time, i timestamp,
  j timestamptz, k boolean
);
INSERT INTO typed
SELECT id, n % 100, m % 100, n::bigint * m, n % 1000 / 7.0, m / 1e7::float8, n % 10000 / 100.0,
       date '2001-01-01' + m % 4000, time '12:00' + n % 43200 * interval '1 s',
       timestamp '2001-01-01' + n * interval '1 s',
       timestamptz '2001-01-01 00:00+00' + m * interval '1 s', n > m
FROM generate_series(1, 600) id, hashint4(id) n, hashint4(-id) m;
SELECT zindex('typed', VARIADIC cols::name[])
FROM unnest(ARRAY['{a,b}', '{b,c,d}', '{e,f}', '{g,h,i,j}', '{k,id}', '{j}',
                  '{id,a,b,c,d,e,f,g,h,i,j,k}']) cols;
-- Format 1, as zindex made it in 0.1.0.
CREATE INDEX ON typed (zorder(zscale(a, '{-99,0,99}'), zscale(c, '{-1000000,5}'), zscale(d, '{-1.5,99}'),
                              zscale(e, '{-200,0.1,200}'), zscale(f, '{-99.5,50}')));
CREATE INDEX ON typed (zorder(zscale(g, '{1995-01-01,2010-01-01}'), zscale(h, '{00:00,24:00}'),
                              zscale(i, '{1950-01-01,2050-01-01}'), zscale(j, '{2001-01-01 00:00+00}'),
                              zscale(k, '{f,t}')));
INSERT INTO typed VALUES
  (-1, -32768, -2147483648, -9223372036854775808, '-Infinity', '-Infinity', '-Infinity',
   '-infinity', '00:00', '-infinity', '-infinity', false),
  (-2, 32767, 2147483647, 9223372036854775807, 'Infinity', 'Infinity', 'Infinity',
   'infinity', '24:00', 'infinity', 'infinity', true),
  (-3, NULL, NULL, NULL, 'NaN', 'NaN', 'NaN', NULL, NULL, NULL, NULL, NULL),
  (-4, 0, 0, 0, '-0', 5e-324, 1e-400, '4714-11-24 BC', NULL, '294276-12-31',
   '1950-01-01 00:00+00', NULL);

CREATE TABLE keyed (
  id int, x int NOT NULL, y int, w smallint NOT NULL, label text,
  z bigint GENERATED ALWAYS AS (zencode(ARRAY[x, y])) STORED
);
INSERT INTO keyed SELECT id, coalesce(a, 0) % 100, b % 100, id % 5, 'k' || id % 3 FROM typed;
CREATE INDEX ON keyed (z) INCLUDE (id);
CREATE INDEX ON keyed (label, zencode(ARRAY[x, w]));
CREATE INDEX ON keyed (zencode(ARRAY[id, x, y, w])) WHERE id > 10;
CREATE INDEX ON keyed (zorder(zscale(x + w, '{0,100}'), zscale(length(label), '{2}')));

-- An enum's key changes with a restore, so only z holds one, and no view shows that.
CREATE TYPE size AS ENUM ('s', 'm', 'l');
CREATE TABLE labelled (
  id int, a text, b varchar, c char(3), d name, e size, f uuid, g bytea, h interval, i money, j inet,
  k cidr, l int4range, m tstzrange, n numeric,
  z bigint GENERATED ALWAYS AS (zkey('v2 labels scale(0,50) bits(ab*2,b*9)', ROW(e, n))) STORED
);
INSERT INTO labelled
SELECT id, word, word || ' ', word, word, (enum_range(NULL::size))[1 + id % 4], md5(word)::uuid,
       word::bytea, b * interval '1 day', a::int::money, inet '10.0.0.0' + b, inet '10.0.0.0' + a,
       int4range(b, b + id % 5), tstzrange(j, NULL), f
FROM typed, concat('w', id % 7) word WHERE id > 0;
INSERT INTO labelled VALUES
  (-1, '', ' ', '', '', NULL, NULL, '', '178000000 years', '-92233720368547758.08', '::/0', 'ffff::/16',
   '(,)', 'empty', 'NaN');
CREATE INDEX ON labelled (z);
CREATE INDEX ON labelled (zkey('v2 labels(w0,w1) labels labels(w2) labels', ROW(a, b, c, d)));
CREATE INDEX ON labelled (zkey('v2 labels labels(#7730) scale(0:00,2400:00) scale(-1e4,1e4)', ROW(f, g, h, i)));
CREATE INDEX ON labelled (zkey('v2 scale(167772060,167772260) scale pair(-99,99;-99,99) pair(2001-01-01;0)',
                               ROW(j, k, l, m)));
CREATE INDEX ON labelled (e, zkey('v2 scale labels pair bits(abcd*2)', ROW(lower(a), id, n))) INCLUDE (a);
CREATE INDEX ON labelled USING zorder (upper(a), c, f, g, h, i, j, l);

CREATE TABLE parted (id int, x int, y int) PARTITION BY RANGE (x);
CREATE TABLE parted_low PARTITION OF parted FOR VALUES FROM (MINVALUE) TO (0);
CREATE TABLE parted_rest (y int, x int, id int);
ALTER TABLE parted ATTACH PARTITION parted_rest DEFAULT;
INSERT INTO parted SELECT id, x, y FROM keyed;
SELECT zindex('parted', 'x', 'y', 'id');
CREATE INDEX ON parted (zencode(ARRAY[x, y]));

CREATE MATERIALIZED VIEW summary AS SELECT a, count(*) AS n FROM typed GROUP BY a;
SELECT zindex('summary', 'a', 'n');

CREATE VIEW ranges AS SELECT * FROM zrefine('{-20,-20}', '{30,30}');
CREATE VIEW by_ranges AS SELECT keyed.* FROM keyed JOIN ranges ON z BETWEEN zlo AND zhi;
CREATE VIEW by_cover AS SELECT * FROM keyed
  WHERE EXISTS (SELECT FROM zcover('{-20,-20}', '{30,30}', 5) WHERE z BETWEEN zlo AND zhi);
CREATE VIEW by_key AS SELECT * FROM keyed WHERE zwithin(z, '{-20,NULL}', '{30,30}');
CREATE VIEW by_lists AS SELECT * FROM parted WHERE x IN (-7, 3, 50) OR y BETWEEN 1 AND 9;
CREATE VIEW by_scale WITH (security_barrier) AS SELECT * FROM typed WHERE e > 0 AND f < 10;
CREATE VIEW by_time AS SELECT * FROM typed WHERE g >= '1997-01-01' AND j < date '2001-01-01';
CREATE VIEW by_label AS SELECT id FROM labelled WHERE a IN ('w1', 'w5') AND c <> 'w2';
CREATE VIEW by_enum AS SELECT id FROM labelled WHERE e < 'l' AND n > 0;
CREATE VIEW by_bound AS SELECT id FROM labelled WHERE lower(l) > 0 AND j < '10.0.0.50' OR isempty(m);
VACUUM ANALYZE;
