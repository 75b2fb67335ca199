SET search_path = public;
SET enable_seqscan = off;
DO $$
DECLARE
  changed text[] := ARRAY(SELECT name FROM recorded r FULL JOIN digests() d USING (name)
                          WHERE (r.digest = d.digest) IS NOT TRUE);
BEGIN
  ASSERT cardinality(changed) = 0, format('these differ from the record: %s', changed);
END $$;
SELECT format('%s indexes and views are the same on %s as on %s',
              count(*), current_setting('server_version'), version)
FROM recorded GROUP BY version;
