-- zencode, zdecode and zrefine in PL/pgSQL, for servers that cannot load the extension.
-- Run this file to create or update them in the current schema. See docs/plpgsql.md.
--
-- No function calls another, and each pins its search_path, so they work from any schema
-- and during a restore. That is why they repeat their argument checks.
--
-- Inside, coordinates and keys are biased: half the domain is added, so none is negative.
-- Bit p of a biased key is bit p / dims of coordinate p % dims. The biased key of the
-- origin has its top `dims` bits set, and is subtracted to give the key that SQL sees.
--
-- PostgreSQL gives << >> & | # one precedence, below arithmetic, and reads them left to right.

-- One statement, so that a refusal stops the rest in any client.
DO $install$
BEGIN

IF EXISTS (SELECT FROM pg_extension e JOIN pg_namespace n ON n.oid = e.extnamespace
           WHERE e.extname = 'zrefine' AND n.nspname = current_schema()) THEN
  RAISE duplicate_function USING
    MESSAGE = format('the zrefine extension is installed in schema %I', current_schema()),
    DETAIL = 'The PL/pgSQL edition would replace its functions.',
    HINT = 'Put another schema first in search_path.';
END IF;

CREATE OR REPLACE FUNCTION zencode(point int[]) RETURNS bigint
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
  dims CONSTANT int := cardinality(point);
  bits int;
  half bigint;
  gap CONSTANT int := dims - 1;  -- key bits between two bits of one coordinate
  coordinate bigint;
  d int := 0;
  z bigint := 0;
BEGIN
  IF array_ndims(point) > 1 THEN
    RAISE array_subscript_error USING MESSAGE = 'argument "point" must not be a nested array';
  ELSIF dims NOT BETWEEN 1 AND 16 THEN
    RAISE invalid_parameter_value USING
      MESSAGE = format('argument "point" gives %s dimensions, not 1 to 16', dims);
  ELSIF array_position(point, NULL) IS NOT NULL THEN
    RETURN NULL;
  END IF;

  bits := least(63 / dims, 32);
  half := 1::bigint << bits - 1;
  FOREACH coordinate IN ARRAY point LOOP
    IF coordinate NOT BETWEEN -half AND half - 1 THEN
      RAISE numeric_value_out_of_range USING
        MESSAGE = format('coordinate %s is out of range for a %s-dimensional key',
                         coordinate, dims),
        DETAIL = format('Dimension %s is %s, but must be between %s and %s.',
                        d + 1, coordinate, -half, half - 1),
        HINT = 'Scale the column down, or use the extension''s zindex().';
    END IF;
    -- Four bits to a statement, because a statement costs far more than an operator.
    coordinate := coordinate + half;
    FOR p IN d .. dims * bits - 1 BY 4 * dims LOOP
      z := z | (coordinate & 1 | (coordinate & 2 << gap) | (coordinate & 4 << 2 * gap)
                | (coordinate & 8 << 3 * gap) << p);
      coordinate := coordinate >> 4;
    END LOOP;
    d := d + 1;
  END LOOP;
  RETURN z - ((1::bigint << dims) - 1 << dims * (bits - 1));
END
$$;

CREATE OR REPLACE FUNCTION zdecode(z bigint, dims int) RETURNS int[]
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
  bits int;
  origin bigint;
  last_key bigint;
  coordinate bigint;
  point int[];
BEGIN
  IF dims NOT BETWEEN 1 AND 16 THEN
    RAISE invalid_parameter_value USING
      MESSAGE = format('argument "dims" gives %s dimensions, not 1 to 16', dims);
  END IF;

  bits := least(63 / dims, 32);
  origin := (1::bigint << dims) - 1 << dims * (bits - 1);
  last_key := (1::bigint << dims * (bits - 1)) - 1;
  IF z NOT BETWEEN -origin AND last_key THEN
    RAISE numeric_value_out_of_range USING
      MESSAGE = format('value %s is not a %s-dimensional key', z, dims),
      DETAIL = format('A %s-dimensional key must be between %s and %s.', dims, -origin, last_key),
      HINT = 'Check the number of dimensions, or use the extension''s zindex().';
  END IF;

  z := z + origin;
  FOR d IN 0 .. dims - 1 LOOP
    coordinate := 0;
    FOR level IN 0 .. bits - 1 LOOP
      coordinate := coordinate | (z >> level * dims + d & 1 << level);
    END LOOP;
    point[d + 1] := coordinate - (1::bigint << bits - 1);
  END LOOP;
  RETURN point;
END
$$;

-- ROWS 1 is deliberately low. The planner takes each range to hold 0.5% of the table, so a true
-- count would multiply that error and have it JIT-compile queries that run in a millisecond.
CREATE OR REPLACE FUNCTION zrefine(lo int[], hi int[], threshold int DEFAULT 500)
RETURNS TABLE (zlo bigint, zhi bigint, exact boolean)
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE ROWS 1
SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
  max_ranges CONSTANT int := 10000000;
  dims CONSTANT int := cardinality(lo);
  bits int;
  half bigint;
  edge bigint;  -- the largest coordinate
  s bigint[];   -- the box's lower corner
  e bigint[];   -- and its upper corner
  asked_s bigint[];
  asked_e bigint[];
  volume numeric := 1;
BEGIN
  IF array_ndims(lo) > 1 THEN
    RAISE array_subscript_error USING MESSAGE = 'argument "lo" must not be a nested array';
  ELSIF dims NOT BETWEEN 1 AND 16 THEN
    RAISE invalid_parameter_value USING
      MESSAGE = format('argument "lo" gives %s dimensions, not 1 to 16', dims);
  ELSIF array_ndims(hi) > 1 THEN
    RAISE array_subscript_error USING MESSAGE = 'argument "hi" must not be a nested array';
  ELSIF cardinality(hi) <> dims THEN
    RAISE invalid_parameter_value USING
      MESSAGE = 'arguments "lo" and "hi" must have the same length',
      DETAIL = format('Their lengths are %s and %s.', dims, cardinality(hi));
  ELSIF threshold < 0 THEN
    RAISE invalid_parameter_value USING MESSAGE = 'argument "threshold" must not be negative';
  END IF;

  -- Clip. Slices start at subscript 1, and greatest() and least() skip an open side's NULL.
  bits := least(63 / dims, 32);
  half := 1::bigint << bits - 1;
  edge := 2 * half - 1;
  lo := lo[:];
  hi := hi[:];
  FOR d IN 1 .. dims LOOP
    s[d] := greatest(lo[d] + half, 0);
    e[d] := least(hi[d] + half, edge);
    IF s[d] > e[d] THEN
      RETURN;
    END IF;
    volume := volume * (e[d] - s[d] + 1);
  END LOOP;
  asked_s := s;
  asked_e := e;

  -- Widen. A face costs volume / weight, where weight = side * 2^((dims - 1) * t + d - 1) and
  -- 2^t is the face's alignment. A weight has at most 32 significant bits, so float8 holds it
  -- exactly. Faces are numbered lower 1, upper 1, lower 2, ...: the first lightest wins a tie.
  DECLARE
    weights float8[];
    weight float8;
    lightest float8;
    total float8;
    scaled_total numeric;
    face int;
    d int;
    first_stale int := 1;
    last_stale int := dims;
  BEGIN
    WHILE threshold > 0 LOOP
      FOR d IN first_stale .. last_stale LOOP
        weights[2 * d - 1] := CASE WHEN s[d] = 0 THEN 'Infinity' ELSE (e[d] - s[d] + 1)::float8 *
          (1::bigint << (dims - 1) * bit_count((~s[d] & s[d] - 1)::bit(32))::int + d - 1) END;
        weights[2 * d] := CASE WHEN e[d] = edge THEN 'Infinity' ELSE (e[d] - s[d] + 1)::float8 *
          (1::bigint << (dims - 1) * bit_count((e[d] & ~(e[d] + 1))::bit(32))::int + d - 1) END;
      END LOOP;

      total := 0;
      lightest := 'Infinity';
      FOREACH weight IN ARRAY weights LOOP
        total := total + 1 / weight;
        lightest := least(lightest, weight);
      END LOOP;
      total := total * volume::float8;

      -- The sum is rounded, by far less than this margin. Inside it, decide in integers.
      IF abs(total / threshold - 1) > 1e-9::float8 THEN
        EXIT WHEN total < threshold;
      ELSE
        scaled_total := 0;
        FOR f IN 1 .. 2 * dims LOOP
          CONTINUE WHEN weights[f] = 'Infinity';
          d := (f + 1) / 2;
          scaled_total := scaled_total + div(volume * (1::bigint << 62),
            (e[d] - s[d] + 1)::numeric * (weights[f] / (e[d] - s[d] + 1))::bigint);
        END LOOP;
        EXIT WHEN scaled_total <= threshold::numeric * (1::bigint << 62);
      END IF;

      face := array_position(weights, lightest);
      d := (face + 1) / 2;
      volume := div(volume, e[d] - s[d] + 1);
      IF face % 2 = 1 THEN
        s[d] := s[d] & s[d] - 1;
      ELSE
        e[d] := e[d] | e[d] + 1;
      END IF;
      volume := volume * (e[d] - s[d] + 1);
      first_stale := d;
      last_stale := d;
    END LOOP;
  END;

  -- Refuse too many ranges before storing any. A key starts a range unless the key before it is
  -- inside too. Among the keys whose lowest set bit is p, those that start none form a product:
  -- odd multiples of 2^level above s in p's dimension, and whole aligned cells in the others.
  IF volume > max_ranges THEN
    DECLARE
      ranges numeric := volume;
      followers bigint;
      level int;
      d int;
    BEGIN
      FOR p IN 0 .. dims * bits - 1 LOOP
        level := p / dims;
        d := p % dims + 1;
        followers := ((e[d] >> level) + 1 >> 1) - ((s[d] >> level) + 1 >> 1);
        FOR j IN 1 .. dims LOOP
          EXIT WHEN followers = 0;
          CONTINUE WHEN j = d;
          followers := followers *
            greatest((e[j] + 1 >> level + (j < d)::int) + (-s[j] >> level + (j < d)::int), 0);
        END LOOP;
        ranges := ranges - followers;
      END LOOP;
      IF ranges > max_ranges THEN
        RAISE program_limit_exceeded USING
          MESSAGE = 'the box has too many ranges',
          DETAIL = format('It has %s ranges, and the limit is %s.', ranges, max_ranges),
          HINT = 'Pass a threshold such as 500, which widens the box to fewer ranges.';
      END IF;
    END;
  END IF;

  -- Refine. Split the box at the highest bit where its first and last keys differ, lower part
  -- first, until a part is a whole aligned block of keys. Join the blocks that touch. No step
  -- loops over the dimensions, as jumping in and out would.
  DECLARE
    origin CONSTANT bigint := (1::bigint << dims) - 1 << dims * (bits - 1);
    -- The first dimension's bits of a key, and the same pattern with its top at bit 62.
    lane CONSTANT bigint := (origin | origin - 1) / ((1::bigint << dims) - 1);
    comb CONSTANT bigint := lane << 62 - dims * (bits - 1);
    widened bigint[] := '{}';  -- the bits of each dimension that was widened
    mask bigint;
    asked_first bigint;
    asked_last bigint;
    first bigint := 0;         -- the part in hand
    last bigint := 0;
    firsts bigint[];           -- a stack of the upper parts still to do
    lasts bigint[];
    depth int := 0;
    split int;
  BEGIN
    FOR d IN 1 .. dims LOOP
      FOR level IN 0 .. bits - 1 LOOP
        first := first | (s[d] >> level & 1 << level * dims + d - 1);
        last := last | (e[d] >> level & 1 << level * dims + d - 1);
      END LOOP;
    END LOOP;

    -- Flipping the bits that widening changed gives the keys of the box asked for.
    asked_first := first;
    asked_last := last;
    FOR d IN 1 .. dims LOOP
      CONTINUE WHEN s[d] = asked_s[d] AND e[d] = asked_e[d];
      widened := widened || (lane << d - 1);
      FOR level IN 0 .. bits - 1 LOOP
        asked_first := asked_first # (s[d] # asked_s[d] >> level & 1 << level * dims + d - 1);
        asked_last := asked_last # (e[d] # asked_e[d] >> level & 1 << level * dims + d - 1);
      END LOOP;
    END LOOP;

    zlo := first - origin;
    zhi := zlo - 1;
    exact := true;
    LOOP
      -- In a whole block, every bit below a differing one is 0 in first and 1 in last.
      WHILE (first # last >> 1) & (first | ~last) <> 0 LOOP
        -- With the second bit cleared, the logarithm is at most 0.42 above the top bit's number,
        -- and rounds to it. The shifted comb is that bit and the lower ones of its dimension.
        split := (ln(first # last & ~(first # last >> 1)) / ln(2))::int;
        depth := depth + 1;
        firsts[depth] := first & ~(comb >> 62 - split) | (1::bigint << split);
        lasts[depth] := last;
        last := last | (comb >> 62 - split) # (1::bigint << split);
      END LOOP;

      IF first - origin > zhi + 1 THEN
        RETURN NEXT;
        zlo := first - origin;
        exact := true;
      END IF;
      zhi := last - origin;
      IF exact THEN
        FOREACH mask IN ARRAY widened LOOP
          IF first & mask < asked_first & mask OR last & mask > asked_last & mask THEN
            exact := false;
            EXIT;
          END IF;
        END LOOP;
      END IF;

      EXIT WHEN depth = 0;
      first := firsts[depth];
      last := lasts[depth];
      depth := depth - 1;
    END LOOP;
    RETURN NEXT;
  END;
END
$$;

COMMENT ON FUNCTION zencode(int[]) IS
  'the z-order key of a point, NULL if any coordinate is NULL (PL/pgSQL edition)';
COMMENT ON FUNCTION zdecode(bigint, int) IS
  'the point that a z-order key stands for (PL/pgSQL edition)';
COMMENT ON FUNCTION zrefine(int[], int[], int) IS
  'the key ranges of a box widened to a threshold, where 0 turns widening off (PL/pgSQL edition)';

END
$install$;
