-- The paper's join, with the best cover in place of the widened box.
SELECT :output FROM :table
JOIN zcover(ARRAY[:lo], ARRAY[:hi], :max_ranges) r ON z BETWEEN r.zlo AND r.zhi
WHERE :box;
