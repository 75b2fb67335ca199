\echo Use "CREATE EXTENSION zrefine" to load this file. \quit

CREATE FUNCTION zkey_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION zkey_support(internal) IS 'planner support for the functions that make keys';

CREATE FUNCTION zrefine_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION zrefine_support(internal) IS
  'planner support for zrefine and zcover: counts their ranges';

CREATE FUNCTION zwithin_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION zwithin_support(internal) IS 'planner support for zwithin: estimates its rows';

CREATE FUNCTION zencode(point int[]) RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zencode(int[]) IS 'the z-order key of a point; NULL if any coordinate is NULL';

CREATE FUNCTION zdecode(z bigint, dims int) RETURNS int[]
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION zdecode(bigint, int) IS 'the point of a z-order key';

CREATE FUNCTION zrefine(lo int[], hi int[], threshold int DEFAULT 500)
  RETURNS TABLE (zlo bigint, zhi bigint, exact boolean)
  AS 'MODULE_PATHNAME', 'zrefine_ranges' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE
  ROWS 200 SUPPORT zrefine_support;
COMMENT ON FUNCTION zrefine(int[], int[], int) IS
  'the key ranges of a box, widened to about threshold ranges at most; 0 turns widening off';

CREATE FUNCTION zcover(lo int[], hi int[], max_ranges int)
  RETURNS TABLE (zlo bigint, zhi bigint, exact boolean)
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE
  ROWS 200 SUPPORT zrefine_support;
COMMENT ON FUNCTION zcover(int[], int[], int) IS
  'at most max_ranges key ranges that hold a box, and as few other keys as possible';

CREATE FUNCTION zjump_in(z bigint, lo int[], hi int[]) RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION zjump_in(bigint, int[], int[]) IS
  'the smallest key at or after z that lies in a box; NULL if there is none';

CREATE FUNCTION zjump_out(z bigint, lo int[], hi int[]) RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION zjump_out(bigint, int[], int[]) IS
  'the smallest value at or after z that is not a key in a box';

CREATE FUNCTION zwithin(z bigint, lo int[], hi int[]) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT zwithin_support;
COMMENT ON FUNCTION zwithin(bigint, int[], int[]) IS 'whether a key lies in a box';

-- Not STRICT: a NULL value has a place too.
CREATE FUNCTION zscale(value smallint, knots smallint[]) RETURNS int
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zscale(smallint, smallint[]) IS 'the place of a value among knots';

CREATE FUNCTION zscale(value integer, knots integer[]) RETURNS int
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zscale(integer, integer[]) IS 'the place of a value among knots';

CREATE FUNCTION zscale(value bigint, knots bigint[]) RETURNS int
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zscale(bigint, bigint[]) IS 'the place of a value among knots';

CREATE FUNCTION zscale(value real, knots real[]) RETURNS int
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zscale(real, real[]) IS 'the place of a value among knots';

CREATE FUNCTION zscale(value double precision, knots double precision[]) RETURNS int
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zscale(double precision, double precision[]) IS
  'the place of a value among knots';

CREATE FUNCTION zscale(value numeric, knots numeric[]) RETURNS int
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zscale(numeric, numeric[]) IS 'the place of a value among knots';

CREATE FUNCTION zscale(value date, knots date[]) RETURNS int
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zscale(date, date[]) IS 'the place of a value among knots';

CREATE FUNCTION zscale(value time, knots time[]) RETURNS int
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zscale(time, time[]) IS 'the place of a value among knots';

CREATE FUNCTION zscale(value timestamp, knots timestamp[]) RETURNS int
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zscale(timestamp, timestamp[]) IS 'the place of a value among knots';

CREATE FUNCTION zscale(value timestamptz, knots timestamptz[]) RETURNS int
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zscale(timestamptz, timestamptz[]) IS 'the place of a value among knots';

CREATE FUNCTION zscale(value boolean, knots boolean[]) RETURNS int
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zscale(boolean, boolean[]) IS 'the place of a value among knots';

CREATE FUNCTION zorder(VARIADIC scaled int[]) RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zorder(int[]) IS 'the z-order key of the leading bits of zscale results';

CREATE FUNCTION zindex_ddl(tab regclass, VARIADIC cols name[]) RETURNS text
  AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE STRICT;
COMMENT ON FUNCTION zindex_ddl(regclass, name[]) IS
  'the CREATE INDEX statement for a z-order index on these columns, with knots from a sample';

CREATE FUNCTION zindex(tab regclass, VARIADIC cols name[]) RETURNS regclass
  AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE STRICT;
COMMENT ON FUNCTION zindex(regclass, name[]) IS
  'creates a z-order index on these columns, and returns it';
