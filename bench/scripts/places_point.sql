-- For GiST on point(lon, lat). The plain predicates test any other column.
SELECT :output FROM :table
WHERE point(lon, lat) <@ box(point(:south_west), point(:north_east)) AND :box;
