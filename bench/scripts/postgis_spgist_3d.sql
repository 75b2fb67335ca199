-- For SP-GiST on ST_MakePoint(:columns) with spgist_geometry_ops_3d.
SELECT :output FROM :table
WHERE ST_MakePoint(:columns) &/& ST_MakeLine(ST_MakePoint(:lo), ST_MakePoint(:hi));
