CREATE TABLE flights (departed timestamptz, delay int, origin varchar(3));
