-- For GiST or SP-GiST on ST_MakePoint(:columns).
SELECT :output FROM :table WHERE ST_MakePoint(:columns) && ST_MakeEnvelope(:lo, :hi);
