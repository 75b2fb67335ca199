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

CREATE FUNCTION zindex_check(index pg_catalog.regclass, OUT relation pg_catalog.regclass,
                             OUT needs_refit boolean, OUT reason pg_catalog.text)
  AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION zindex_check(pg_catalog.regclass) IS 'one row of zindex_health, or NULL';

CREATE VIEW zindex_health AS
SELECT i.indexrelid::pg_catalog.regclass AS index, h.relation, h.needs_refit, h.reason
FROM pg_catalog.pg_index i, zindex_check(i.indexrelid::pg_catalog.regclass) h
WHERE h.relation IS NOT NULL;
GRANT SELECT ON zindex_health TO PUBLIC;
COMMENT ON VIEW zindex_health IS 'the z-order indexes, and whether each would gain from a refit';

CREATE FUNCTION zindex_refit(index pg_catalog.regclass) RETURNS pg_catalog.regclass
  AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION zindex_refit(pg_catalog.regclass) IS
  'replaces a z-order index by one that is fitted to the present rows';

CREATE FUNCTION zindex_refit_ddl(index pg_catalog.regclass) RETURNS SETOF pg_catalog.text
  AS 'MODULE_PATHNAME' LANGUAGE c STRICT ROWS 5;
COMMENT ON FUNCTION zindex_refit_ddl(pg_catalog.regclass) IS
  'the statements that refit a z-order index without blocking writes';

CREATE FUNCTION zindex_swap(index pg_catalog.regclass, spec pg_catalog.text)
  RETURNS pg_catalog.regclass AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION zindex_swap(pg_catalog.regclass, pg_catalog.text) IS
  'the step of zindex_refit_ddl that puts the new index in the place of the old';
