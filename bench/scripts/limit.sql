-- The limit: the rows of a known answer, fetched with no search.
SELECT :output FROM :table WHERE ctid = ANY (:tids::tid[]);
