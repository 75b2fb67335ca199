-- Refinement by the baseline in bench/baseline.
SELECT count(*) FROM bench.jump_in_only(zencode(ARRAY[:lo]), zencode(ARRAY[:hi]), :dims);
