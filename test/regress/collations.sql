-- The collations that this server can make, so that a test prints the same on every server as long
-- as it prints only what is wrong. They are temporary.
CREATE TEMP TABLE collations (name text, deterministic bool);
DO $$
DECLARE
  wanted record;
BEGIN
  FOR wanted IN SELECT * FROM (VALUES
    ('bytewise', true, 'locale = "C"'),
    ('libc_unicode', true, 'locale = "C.UTF-8"'),
    ('libc_english', true, 'locale = "en_US.UTF-8"'),
    ('icu_english', true, 'provider = icu, locale = "en"'),
    ('icu_tied_by_bytes', true, 'provider = icu, locale = "@colStrength=primary"'),
    ('icu_blind', false, 'provider = icu, locale = "@colStrength=primary"')
  ) w (name, deterministic, options) LOOP
    BEGIN
      SET LOCAL client_min_messages = error;
      EXECUTE format('CREATE COLLATION pg_temp.%s (%s, deterministic = %s)',
                     wanted.name, wanted.options, wanted.deterministic::text);
      INSERT INTO collations VALUES ('pg_temp.' || wanted.name, wanted.deterministic);
    EXCEPTION WHEN feature_not_supported OR invalid_parameter_value THEN
      ASSERT wanted.name <> 'bytewise';
    END;
  END LOOP;
END $$;
