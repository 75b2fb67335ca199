\i plpgsql/zrefine.sql
