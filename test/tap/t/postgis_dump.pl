# Dump and restore of keys on PostGIS's types, which get new OIDs, in a schema outside search_path.
use strict;
use warnings;
use Test::More;
use Workload;

my $node = new_node('postgis_dump');
plan skip_all => 'this server has no PostGIS'
    unless $node->safe_psql('postgres', "SELECT 1 FROM pg_available_extensions WHERE name = 'postgis'");

$node->safe_psql('postgres', q{
    CREATE EXTENSION zrefine;
    CREATE SCHEMA gis;
    CREATE EXTENSION postgis SCHEMA gis;
    CREATE DOMAIN place AS gis.geometry(Point, 4326);
    CREATE TABLE places (id int, geom place, geog gis.geography, z bigint GENERATED ALWAYS AS (
        zkey('v2 pair(-180,180;-90,90;4326;lonlat)', ROW(geog))) STORED);
    INSERT INTO places SELECT i, geom, geom
    FROM generate_series(1, 2000) i, gis.ST_Point(i % 50 / 7.0, i / 50 / 7.0, 4326) geom;
    CREATE INDEX ON places USING zorder (geom, id);
    CREATE INDEX ON places (z);
    CREATE DATABASE copy;
});

my $dump = $node->backup_dir . '/dump';
$node->command_ok([ 'pg_dump', '--format=custom', "--file=$dump", 'postgres' ], 'pg_dump succeeds');
$node->command_ok([ 'pg_restore', '--exit-on-error', '--dbname=copy', $dump ], 'so does a restore');

my $keys = 'SELECT array_agg(z ORDER BY id) FROM places';
is($node->safe_psql('copy', $keys), $node->safe_psql('postgres', $keys), 'the keys are the same');

for my $condition ("gis.ST_DWithin(geom, 'SRID=4326;POINT(3 3)', 0.5) AND id > 900",
                   "gis.ST_DWithin(geog, 'POINT(3 3)', 50000)") {
    my $query = "SELECT array_agg(id ORDER BY id) FROM places WHERE $condition";
    my $force = "LOAD 'zrefine'; SET enable_seqscan = off;";
    like($node->safe_psql('copy', "$force EXPLAIN $query"), qr/ZScan/, "ZScan serves $condition");
    is($node->safe_psql('copy', "$force $query"),
        $node->safe_psql('postgres', "SET zrefine.enable_scan = off; $query"), 'and finds its rows');
}
done_testing;
