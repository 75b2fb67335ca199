-- As calls_zrefine.sql, for as many rows from generate_series.
SELECT count(*) FROM generate_series(1, :calls) c, LATERAL generate_series(1, :ranges + c - c);
