-- A fresh installation runs 0.1.0's script and then this one, so each object is defined once.
\echo Use "ALTER EXTENSION zrefine UPDATE" to load this file. \quit

-- It takes a record so that a call matches exactly. With VARIADIC "any", an overload that someone
-- added later would capture an index when it is restored.
CREATE FUNCTION zkey(spec text, columns record) RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zkey(text, record) IS 'the z-order key of a row of columns, as a spec lays it out';
