-- A fresh installation runs 0.1.0's script and then this one, so each object is defined once.
\echo Use "ALTER EXTENSION zrefine UPDATE" to load this file. \quit

-- It takes a record so that a call matches exactly. With VARIADIC "any", an overload that someone
-- added later would capture an index when it is restored.
CREATE FUNCTION zkey(spec text, columns record) RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE SUPPORT zkey_support;
COMMENT ON FUNCTION zkey(text, record) IS 'the z-order key of a row of columns, as a spec lays it out';

-- The trigger turns CREATE INDEX ... USING zorder into a B-tree on zkey, before the server looks at
-- the statement. The access method only holds the name.
CREATE FUNCTION zindex_handler(internal) RETURNS index_am_handler
  AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION zindex_handler(internal) IS 'handler of the access method zorder';

CREATE ACCESS METHOD zorder TYPE INDEX HANDLER zindex_handler;
COMMENT ON ACCESS METHOD zorder IS 'stands for a B-tree on a z-order key that is fitted to the rows';

CREATE FUNCTION zindex_trigger() RETURNS event_trigger AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION zindex_trigger() IS 'the function of the event trigger zrefine_create_index';

CREATE EVENT TRIGGER zrefine_create_index ON ddl_command_start WHEN TAG IN ('CREATE INDEX')
  EXECUTE FUNCTION zindex_trigger();
ALTER EVENT TRIGGER zrefine_create_index ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER zrefine_create_index IS
  'fits an index USING zorder, and gives an index on zkey its default name';
