CREATE TABLE flights AS
SELECT timestamp '2001-01-01' + n * interval '1 hour' AS departed, nullif(n * 7 % 300, 0) AS delay,
       100 + n * 13 % 2000 AS distance, airports[1 + n % 3] AS origin,
       airports[1 + n / 3 % 3] AS destination
FROM generate_series(1, 3000) n, CAST('{SFO,JFK,BOS}' AS text[]) airports;
CREATE TABLE tickets (id int, tenant int, created timestamptz, closed timestamptz, priority int,
                      status text, hours real, email text, doc jsonb);
