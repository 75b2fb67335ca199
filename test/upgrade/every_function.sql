-- Views that, with those of every_index.sql, call each function of 0.1.0 that reads no table.
CREATE VIEW by_functions AS
SELECT id, zdecode(z, 2), zjump_in(z, '{-20,-20}', '{30,30}'), zjump_out(z, '{-20,-20}', '{30,30}'),
       zwithin(z, '{-20,NULL}', '{30,30}'), zencode(ARRAY[id, x, y]), zorder(x, y, id * 3000000)
FROM keyed;

CREATE VIEW by_covers AS
SELECT n, c.* FROM generate_series(1, 9) n, zcover('{-9,3,-2}', '{8,17,4}', n * n) c
UNION ALL
SELECT n, r.* FROM generate_series(0, 9) n, zrefine('{-9,3,-2}', '{8,17,4}', n * n) r;

CREATE VIEW by_places AS
SELECT id, ARRAY[zscale(a, '{-50,0,70}'), zscale(b, '{0}'), zscale(c, '{-1,10000000000000}'),
                 zscale(d, '{-1.5,99}'), zscale(e, '{-100,0.1,100}'), zscale(f, '{-9.99,50}'),
                 zscale(g, '{2001-01-01,2005-01-01}'), zscale(h, '{12:00}'),
                 zscale(i, '{2001-01-01,2020-01-01}'), zscale(j, '{2001-01-01 00:00+00}'),
                 zscale(k, '{f,t}')] AS places
FROM typed;

DO $$
DECLARE
  unused text[] := ARRAY(
    SELECT oid::regprocedure FROM pg_proc
    WHERE probin ~ 'zrefine' AND proname !~ '^zindex|_support$'
      AND oid NOT IN (SELECT refobjid FROM pg_depend WHERE classid = 'pg_rewrite'::regclass));
BEGIN
  ASSERT unused = '{}', format('no view calls %s', unused);
END $$;
