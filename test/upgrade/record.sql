-- A digest of the keys of each expression index, and of the rows of each view.
CREATE FUNCTION digests() RETURNS TABLE (name text, digest text) LANGUAGE plpgsql
SET TimeZone = UTC AS $$
DECLARE
  query text;
BEGIN
  FOR name, query IN
    SELECT indexrelid::regclass,
           format('SELECT %s FROM %s', pg_get_expr(indexprs, indrelid), indrelid::regclass)
    FROM pg_index WHERE indexprs IS NOT NULL
    UNION ALL
    SELECT viewname::regclass, format('TABLE %I', viewname) FROM pg_views
    WHERE schemaname = 'public' AND viewname <> 'zindex_health'
  LOOP
    EXECUTE format('SELECT md5(array_agg(r::text ORDER BY r::text)::text) FROM (%s) r', query)
    INTO digest;
    RETURN NEXT;
  END LOOP;
END $$;

CREATE TABLE recorded AS SELECT *, current_setting('server_version') AS version FROM digests();
