-- The paper's join with the PL/pgSQL edition, installed in the schema plpgsql_edition.
SELECT :output FROM plpgsql_edition.zrefine(ARRAY[:lo], ARRAY[:hi], :threshold) r,
LATERAL (SELECT ctid, * FROM :table WHERE z BETWEEN r.zlo AND r.zhi OFFSET 0) t
WHERE :box;
