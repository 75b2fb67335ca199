-- Any one row of the box.
SELECT :output FROM :table WHERE :box LIMIT 1;
