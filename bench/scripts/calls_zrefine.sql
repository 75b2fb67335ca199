-- Many calls in one statement, so that the round trip does not hide what a call costs.
SELECT count(*) FROM generate_series(1, :calls) c,
LATERAL zrefine(ARRAY[:lo], ARRAY[:hi], :threshold + c - c);
