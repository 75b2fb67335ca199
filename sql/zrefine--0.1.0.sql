\echo Use "CREATE EXTENSION zrefine" to load this file. \quit

CREATE FUNCTION zkey_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION zkey_support(internal) IS 'planner support for the functions that make keys';

CREATE FUNCTION zencode(point int[]) RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zencode(int[]) IS 'the z-order key of a point; NULL if any coordinate is NULL';

CREATE FUNCTION zdecode(z bigint, dims int) RETURNS int[]
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION zdecode(bigint, int) IS 'the point of a z-order key';

CREATE FUNCTION zrefine(lo int[], hi int[], threshold int DEFAULT 500)
  RETURNS TABLE (zlo bigint, zhi bigint, exact boolean)
  AS 'MODULE_PATHNAME', 'zrefine_ranges' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE
  ROWS 200 SUPPORT zkey_support;
COMMENT ON FUNCTION zrefine(int[], int[], int) IS
  'the key ranges of a box, widened to about threshold ranges at most; 0 turns widening off';

CREATE FUNCTION zjump_in(z bigint, lo int[], hi int[]) RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION zjump_in(bigint, int[], int[]) IS
  'the smallest key at or after z that lies in a box; NULL if there is none';

CREATE FUNCTION zjump_out(z bigint, lo int[], hi int[]) RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION zjump_out(bigint, int[], int[]) IS
  'the smallest value at or after z that is not a key in a box';

CREATE FUNCTION zwithin(z bigint, lo int[], hi int[]) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zwithin(bigint, int[], int[]) IS 'whether a key lies in a box';
