-- Reads and writes the tables of 0.1.0's every_index.sql through each z index, and changes nothing.
BEGIN;
\ir ../regress/verdict.sql
SET search_path = public;
SET enable_seqscan = off;
SET enable_indexscan = off;
SET enable_bitmapscan = off;

CREATE TEMP TABLE probes (index regclass, condition text);
INSERT INTO probes VALUES
  ('typed_zorder_idx', 'a > 0 AND b < 10'),
  ('typed_zorder_idx1', 'c > 0 AND d < 10'),
  ('typed_zorder_idx2', 'e > 0 AND f < 10'),
  ('typed_zorder_idx3', $$g > '2001-01-01' AND h < '12:00' AND i > '1990-01-01'$$),
  ('typed_zorder_idx4', 'k AND id < 300'),
  ('typed_zorder_idx5', $$j > '2010-01-01'$$),
  ('typed_zorder_idx6', 'a > 0 AND f < 10 AND id > 100'),
  ('keyed_z_id_idx', 'x > 0 AND y < 10'),
  ('keyed_label_zencode_idx', $$label = 'k1' AND x > 0 AND w < 3$$),
  ('keyed_zencode_idx', 'id > 100 AND x > 0 AND w < 3'),
  ('keyed_zorder_idx', 'x + w > 10 AND length(label) = 2'),
  ('parted_zorder_idx', 'y < 10 AND id > 100'),
  ('parted_zencode_idx', 'x BETWEEN -30 AND 30 AND y < 10'),
  ('summary_zorder_idx', 'a > 0 AND n < 4');

CREATE TEMP VIEW indexes AS
SELECT indexrelid::regclass AS index, indrelid::regclass AS tab, relkind, relispartition
FROM pg_index JOIN pg_class ON oid = indexrelid WHERE relnamespace = 'public'::regnamespace;

CREATE PROCEDURE pg_temp.check_indexes() LANGUAGE plpgsql AS $$
DECLARE
  probe record;
  rival regclass;
  verdict record;
BEGIN
  PERFORM bt_index_parent_check(index, heapallindexed => true) FROM indexes WHERE relkind = 'i';
  ASSERT NOT EXISTS (SELECT FROM keyed WHERE z IS DISTINCT FROM zencode(ARRAY[x, y])),
    'a stored key differs from what zencode gives';

  FOR probe IN SELECT * FROM indexes LEFT JOIN probes USING (index) WHERE NOT relispartition LOOP
    ASSERT probe.condition IS NOT NULL, format('%s has no probe', probe.index);
    -- The planner gets no other index to choose. The exception brings them back.
    BEGIN
      FOR rival IN SELECT index FROM indexes WHERE tab = probe.tab AND index <> probe.index LOOP
        EXECUTE format('DROP INDEX %s', rival);
      END LOOP;
      verdict := pg_temp.verdict(format('SELECT * FROM %s WHERE %s', probe.tab, probe.condition));
      RAISE no_data_found;
    EXCEPTION WHEN no_data_found THEN
      ASSERT verdict.zscan AND verdict.rows > 10 AND verdict.same,
        format('%s gives %s', probe.index, to_json(verdict));
    END;
  END LOOP;
END $$;

CALL pg_temp.check_indexes();

INSERT INTO typed SELECT id + 1000, b, a % 100, c / 3, d, e, f, g, h, i, j, NOT k FROM typed WHERE id > 0;
UPDATE keyed SET x = -x, w = w + 1 WHERE id % 2 = 0;
UPDATE parted SET x = -x WHERE id % 3 = 0;
DELETE FROM typed WHERE a > 80 AND b > 0;
REFRESH MATERIALIZED VIEW summary;

INSERT INTO probes VALUES (zindex('typed', 'd', 'g'), $$d > 0 AND g < '2001-01-01'$$);
DO $$
DECLARE
  ddl text := zindex_ddl('keyed', 'id', 'y');
BEGIN
  -- Until the update, only the functions of 0.1.0 exist.
  IF (SELECT extversion = '0.1.0' FROM pg_extension WHERE extname = 'zrefine') THEN
    ASSERT ddl ~ 'zorder\(.*zscale\(', ddl;
  ELSE
    ASSERT ddl ~ 'zkey\(', ddl;
    CREATE INDEX by_statement ON keyed USING zorder (upper(label), x);
    INSERT INTO probes VALUES ('by_statement', $c$upper(label) = 'K1' AND x > 0$c$);
  END IF;
  EXECUTE ddl;
END $$;
INSERT INTO probes VALUES ('keyed_zorder_idx1', 'id > 100 AND y < 10');

CALL pg_temp.check_indexes();

-- A refit moves each scaled index of 0.1.0 to format 2, and it serves the same conditions.
DO $$
BEGIN
  IF to_regclass('zindex_health') IS NULL THEN RETURN; END IF;
  ASSERT (SELECT count(*) > 5 FROM zindex_health WHERE reason ~ 'format 1');
  UPDATE probes SET index = zindex_refit(index)
  WHERE index IN (SELECT index FROM zindex_health WHERE needs_refit);
  ASSERT NOT EXISTS (SELECT FROM zindex_health WHERE needs_refit);
  CALL pg_temp.check_indexes();
END $$;
ROLLBACK;
