CREATE TABLE flights AS
SELECT timestamp '2001-01-01' + n * interval '1 hour' AS departed, nullif(n * 7 % 300, 0) AS delay,
       100 + n * 13 % 2000 AS distance
FROM generate_series(1, 3000) n;
