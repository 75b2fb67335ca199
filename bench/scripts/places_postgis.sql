-- PostGIS compares rounded boxes, so real coordinates need the plain predicates too.
SELECT :output FROM :table
WHERE ST_MakePoint(lon, lat) && ST_MakeEnvelope(:south_west, :north_east) AND :box;
