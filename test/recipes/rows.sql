-- A flight every ten minutes from 2020, in no order, from 200 airports.
INSERT INTO flights (departed, delay, origin)
SELECT timestamptz '2020-01-01 UTC' + i * interval '10 minutes',
       CASE WHEN i % 499 <> 0 THEN abs(hashint4(i)) % 1000 END, lpad((i * 7 % 200)::text, 3, 'A')
FROM generate_series(1, 60000) i ORDER BY hashint4(-i);
VACUUM ANALYZE flights;
