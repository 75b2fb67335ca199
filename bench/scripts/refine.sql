-- Refinement alone. :function is zrefine or plpgsql_edition.zrefine.
SELECT count(*) FROM :function(ARRAY[:lo], ARRAY[:hi], :threshold);
