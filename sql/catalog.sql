-- What the extension installs, and that it works from any schema.

CREATE TEMP VIEW members AS
SELECT classid, objid FROM pg_depend
WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'zrefine');

SELECT extversion, obj_description(oid, 'pg_extension') IS NOT NULL AS has_comment
FROM pg_extension WHERE extname = 'zrefine';

SELECT proname, pg_get_function_arguments(oid) AS arguments, pg_get_function_result(oid) AS result,
       proisstrict AS strict
FROM pg_proc JOIN members ON (classid, objid) = ('pg_proc'::regclass, oid)
WHERE proname IN ('zencode', 'zdecode', 'zrefine', 'zcover', 'zjump_in', 'zjump_out', 'zwithin')
ORDER BY proname;

SELECT pg_describe_object(classid, objid, 0) AS lacks_a_comment
FROM members
WHERE NOT EXISTS (SELECT FROM pg_description WHERE (classoid, objoid) = (classid, objid))
  AND classid <> 'pg_type'::regclass;  -- Later versions count a view's row type as a member.

-- Only the functions that read a table may be anything else.
SELECT oid::regprocedure AS not_immutable_and_parallel_safe
FROM pg_proc JOIN members ON (classid, objid) = ('pg_proc'::regclass, oid)
WHERE (provolatile, proparallel) <> ('i', 's') AND proname NOT LIKE 'zindex%';

DROP VIEW members;

-- Restores and maintenance run with an empty search_path. The rollback puts the extension back.
BEGIN;
DROP EXTENSION zrefine;
CREATE SCHEMA "Z order";
SET LOCAL search_path = '';
CREATE EXTENSION zrefine SCHEMA "Z order";

CREATE TABLE public.grid (x int, y int,
                          z bigint GENERATED ALWAYS AS ("Z order".zencode(ARRAY[x, y])) STORED);
INSERT INTO public.grid SELECT x, y FROM generate_series(0, 99) x, generate_series(0, 99) y;
CREATE INDEX ON public.grid (z);
CREATE INDEX ON public.grid ("Z order".zencode(ARRAY[y, x]));
REINDEX TABLE public.grid;
ANALYZE public.grid;

SELECT count(*) FROM public.grid JOIN "Z order".zrefine('{10,20}', '{19,29}') r ON z BETWEEN r.zlo AND r.zhi;
SELECT count(*) FROM public.grid WHERE "Z order".zwithin(z, '{10,20}', '{19,29}');
SELECT count(*) FROM public.grid WHERE x BETWEEN 10 AND 19 AND y BETWEEN 20 AND 29;
SELECT "Z order".zdecode(12, 2), "Z order".zjump_in(28, '{2,2}', '{5,5}'),
       "Z order".zjump_out(36, '{2,2}', '{5,5}');
ROLLBACK;

SELECT zencode('{2,2}');
