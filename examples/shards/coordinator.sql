-- Run on the coordinator. List the servers in `shards`, then call spread().
CREATE EXTENSION zrefine;
CREATE EXTENSION postgres_fdw;

CREATE TABLE shards (number int PRIMARY KEY, host text NOT NULL, port int NOT NULL);

-- PostgreSQL does not partition by a generated column, so the loader computes z.
CREATE TABLE points (id bigint, x int, y int, t int, z bigint NOT NULL) PARTITION BY RANGE (z);

-- Gives each shard a range with an equal share of the keys in `sample`.
CREATE PROCEDURE spread(sample bigint[], password text) LANGUAGE plpgsql AS $$
DECLARE
  total int := (SELECT count(*) FROM shards);
  splits bigint[] := (
    SELECT percentile_disc(ARRAY(SELECT n::float8 / total FROM generate_series(1, total - 1) n))
           WITHIN GROUP (ORDER BY z)
    FROM unnest(sample) z);
  shard record;
BEGIN
  IF (SELECT count(DISTINCT z) FROM unnest(splits) z) <> total - 1 THEN
    RAISE 'the sample does not split into % ranges', total USING ERRCODE = 'invalid_parameter_value',
      HINT = 'Pass a larger sample, or use fewer shards.';
  END IF;
  FOR shard IN SELECT 'shard_' || number AS name, host, port, rank() OVER (ORDER BY number) AS place
               FROM shards LOOP
    EXECUTE format($sql$
      CREATE SERVER %1$I FOREIGN DATA WRAPPER postgres_fdw OPTIONS (
        host %2$L, port %3$L, dbname %4$L, extensions 'zrefine',
        async_capable 'true', parallel_commit 'true', fetch_size '10000', batch_size '1000');
      CREATE USER MAPPING FOR CURRENT_USER SERVER %1$I OPTIONS (password %5$L);
      CREATE FOREIGN TABLE %1$I PARTITION OF points FOR VALUES FROM (%6$s) TO (%7$s)
        SERVER %1$I OPTIONS (table_name 'points')$sql$,
      shard.name, shard.host, shard.port, current_database(), password,
      coalesce(splits[shard.place - 1]::text, 'MINVALUE'),
      coalesce(splits[shard.place]::text, 'MAXVALUE'));
  END LOOP;
END $$;
