-- Arithmetic, casts and shapes on indexed numbers, against a sequential scan.
\set ECHO none
\i test/regress/verdict.sql
\i test/regress/generator.sql
\i test/regress/spellings.sql
SELECT setseed(0.5) \gset

CREATE FUNCTION pg_temp.number(tier int, special text[], extreme text[]) RETURNS text
RETURN CASE WHEN tier = 3 AND random() < 0.7 THEN pg_temp.pick(VARIADIC extreme)
            WHEN tier = 2 AND random() < 0.5 THEN pg_temp.pick(VARIADIC special)
            ELSE (floor(random() * 240 - least(tier, 1) * 120) / pg_temp.pick('1', '2', '7', '40')::int)::text END;
CREATE TABLE t AS
SELECT id, tier, random() < 0.5 AS flag,
  pg_temp.number(tier, '{NULL}', '{1073741823, -1073741824, 16777217}')::numeric::int AS k,
  pg_temp.number(tier, '{NULL}', '{32767, -32768}')::numeric::int2 AS j,
  pg_temp.number(tier, '{NULL}', '{9007199254740993, 9007199254740992, -9007199254740995,
    9223372036854775807, -9223372036854775808, 1234567890123456789}')::numeric::int8 AS b,
  pg_temp.number(tier, '{NULL, NaN, inf, -inf, -0}', '{3e38, -1e-45, 16777216, 1.2345678}')::float4 AS r,
  pg_temp.number(tier, '{NULL, NaN, inf, -inf, -0}', '{1.7e308, -1e300, 5e-324, 1e-20, 1e17}')::float8 AS f,
  pg_temp.number(tier, '{NULL, NaN, inf, -inf, 1e-9, 2.00000000000000000001, 2.99999999999999999999}',
    '{1e400, -1e400, 1e-400, -1e-400, 9007199254740993}')::numeric AS n,
  (id % 50)::money AS m
FROM generate_series(1, 300) id, LATERAL (SELECT id % 4 AS tier) _;
ANALYZE t;

INSERT INTO holes VALUES
  ('int', 'int', '{k, k, j, 1, -1, 3, -7, 10, 0, NULL}'),
  ('int2', 'int', '{k, j, k + 1, 5, NULL}'),
  ('big', 'int8', '{b, -b, 1000, -3, 9007199254740993}'),
  ('real', 'float4', '{r, 0.1, -3, 1e7, $$NaN$$}'),
  ('float', 'float8', '{f, -f, k, k + 0.5, b, n, 0.1, -2.5, 1e17, 0, $$NaN$$, $$inf$$, NULL}'),
  ('num', 'numeric', '{n, -n, k, k + 0.5, k + 1e-20, k - 1e-20, b, 0.3, -7, 1e400, 0, $$NaN$$, $$-inf$$}'),
  ('power', 'numeric', '{2, 2, 3, 4, 0.5, 1.5, 0, -1, 1}'),
  ('places', 'int', '{0, 1, 2, -1, 500}'),
  ('size', 'float8', '{0, 1, 5, 25, 400, abs(k), -1, $$inf$$, $$NaN$$}'),
  ('money', 'money', '{m, 3, -20}'),
  ('point', 'point', '{"point(k, f)", "point(k + 3, f - 4)", "point(k + 1e-7, f)", "point(0, 0)"}'),
  ('box', 'box', '{"box(point(k, f), point(3, 4))", "box(point(k, f))", "$$(inf,3),(0,-inf)$$"}'),
  ('circle', 'circle', '{"circle(point(k + 3, f + 4), 5)", "circle(point(k, f), 0)", "$$<(0,0),inf>$$"}'),
  ('polygon', 'polygon', '{"polygon(box(point(k + 5e-7, f), point(90, 9)))", "$$(0,0),(50,0),(0,50)$$"}');

SELECT $$
  k {op} {num}; k {op} {float}; k::int2; k::float4; k::int8 + {big}; j::numeric; j::float8
  j::float4; j + {int}; k = ANY (ARRAY[{num}, 2.5, 7]); k BETWEEN {num} AND {float}
  k + {int}; {int} + k; k - {int}; {int} - k; k * {int}; k / {int}; k / {num}; -k; -j; abs(k); @ k
  abs(j); @ j; abs(k - {int}) < {size}; (k * 2 + {int}) / 3; k * k; k ^ 2; sqrt(k)
  (k - {int}) ^ 2 + (j - {int2}) ^ 2 < {size}; abs(k - {int}) + abs(j) <= {size}
  sqrt(k * k + j ^ 2) <= {size}; point(k, j) <@ {box}; point(k, j) <@ {polygon}
$$ AS integers, $$
  b {op} {num}; b {op} {float}; b::float4; b::int; b::int2; b + {big}; b * {big}; b / {big}; -b; abs(b); @ b
  r::numeric; r::int; r::int2; r::int8; r + {real}; r * {real}; r / {real}; r - {float}; -r; abs(r); @ r
  f::numeric; f::float4; f::int; f::int2; f::int8; f + {float}; {float} - f; f * {float}; f / {float}
  -f; abs(f); @ f; f * f; f ^ {power}; pow(f, {power}); power(f, 3); sqrt(f); |/ f
  round(f); trunc(f); floor(f); ceil(f); ceiling(f); to_timestamp(f); to_timestamp(b / 1000.0)
  n {op} {float}; n::float4; n::int; n::int2; n::int8; n::numeric(9, 1); n::numeric(9, -1)
  n + {num}; n - {num}; n * {num}; n / {num}; -n; abs(n); @ n; n ^ {power}; pow(n, 2); n ^ 2 <= 0; power(n, 3)
  sqrt(n); round(n); round(n, {places}); trunc(n); trunc(n, {places}); floor(n); ceil(n); ceiling(n)
  floor(n / 10) * 10; -abs(f - {float}); round(f::numeric, 1)
  (k - {float}) ^ 2 / 4 + (f - {float}) * (f - {float}) < {size}; abs(f) + k {op} {float} AND k < 50
  point(k, f) <@ {box}; {box} @> point(k, f); point(k, f) <@ {circle}; {circle} @> point(k, f)
  point(k, f) <@ {polygon}; {polygon} @> point(f, k); point(k, f) ~= {point}
  (point(k, f) <-> {point}) <= {size}; ({circle} <-> point(k, f)) <= {size}; (point(k, f) <-> {circle}) < 2
$$ AS others \gset
\set ECHO all

CREATE INDEX ON t (zencode(ARRAY[k, j]));
SELECT * FROM pg_temp.faults(:'integers', 12);
DROP INDEX t_zencode_idx;

CREATE INDEX kj ON t (zorder(zscale(k, '{-120,120}'), zscale(j, '{-120,120}')));
CREATE INDEX kf ON t (zorder(zscale(k, '{-120,120}'), zscale(f, '{-120,0,120}')));
CREATE INDEX b ON t (zorder(zscale(b, '{-120,120,9007199254740990,9007199254740999}')));
CREATE INDEX rn ON t (zorder(zscale(r, '{-120,0,120}'), zscale(n, '{-120,0,120}')));
SELECT * FROM pg_temp.faults(:'integers' || :'others', 3);
DROP INDEX kj, kf, b, rn;

-- A knot is alone in its cell, so beside these the least error in a bound loses a row.
\set knots 'scale(-120,-7,-1,0,0.5,1,2,3,7,120,16777216,9007199254740992)'
SELECT format('CREATE INDEX ON t (zkey(%L, ROW(%s)))', 'v2 ' || :'knots' || ' ' || :'knots', columns)
FROM unnest('{"k, j", "k, f", "b, m", "r, n", "flag, id"}'::text[]) columns \gexec
SELECT * FROM pg_temp.faults(:'integers' || :'others' ||
  'm + {money}; {money} + m; m - {money}; {money} - m; m::numeric; flag::int', 15);

DROP TABLE t;
