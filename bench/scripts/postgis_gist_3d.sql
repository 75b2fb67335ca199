-- For GiST on ST_MakePoint(:columns) with gist_geometry_ops_nd.
SELECT :output FROM :table
WHERE ST_MakePoint(:columns) &&& ST_MakeLine(ST_MakePoint(:lo), ST_MakePoint(:hi));
