-- The paper's join.
SELECT :output FROM :table
JOIN zrefine(ARRAY[:lo], ARRAY[:hi], :threshold) r ON z BETWEEN r.zlo AND r.zhi
WHERE :box;
