-- For GiST on cube(ARRAY[:columns]::float8[]).
SELECT :output FROM :table
WHERE cube(ARRAY[:columns]::float8[]) <@ cube(ARRAY[:lo]::float8[], ARRAY[:hi]::float8[]);
