-- Run on each shard. The extension must be in the same schema as on the coordinator.
CREATE EXTENSION zrefine;
CREATE TABLE points (
  id bigint, x int, y int, t int,
  z bigint NOT NULL CHECK (z = zencode(ARRAY[x, y, t]))
);
CREATE INDEX ON points (z);
