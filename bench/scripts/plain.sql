-- The box as plain predicates: for ZScan, B-trees, BRIN and the sequential scan.
SELECT :output FROM :table WHERE :box;
