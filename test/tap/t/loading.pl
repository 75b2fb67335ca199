# The library's life in a connection, and its company.
use strict;
use warnings;
use Test::More;
use Workload;
use PostgreSQL::Test::Utils;

my $node = new_node('loading', "shared_preload_libraries = 'pg_stat_statements, auto_explain'");
load($node);
$node->safe_psql('postgres', 'CALL make_grid(); CREATE EXTENSION pg_stat_statements');

my $box = 'SELECT id FROM grid WHERE u BETWEEN 10 AND 19 AND v BETWEEN 20 AND 29';
my $run_box = "SELECT * FROM run(\$\$$box\$\$);";

is($node->safe_psql('postgres', $run_box), 'ZScan|100', 'the first query of a connection');

my (undef, $out, $plans) = $node->psql('postgres', qq{
    SET auto_explain.log_min_duration = 0;
    SET auto_explain.log_analyze = on;
    SET auto_explain.log_verbose = on;
    SET auto_explain.log_level = notice;
    SELECT count(*) FROM ($box) b;
    SELECT calls FROM pg_stat_statements WHERE query LIKE 'SELECT count(*) FROM (SELECT id%';
});
is($out, "100\n1", 'pg_stat_statements counts the query');
like($plans, qr/Custom Scan \(ZScan\).*Leaves Read/s, 'auto_explain shows the scan');

# The functions come back with other OIDs, while the library and its caches stay.
is($node->safe_psql('postgres', qq{
    PREPARE box AS SELECT id FROM grid WHERE u = 10 AND v = 20;
    SELECT * FROM run('EXECUTE box');
    DROP EXTENSION zrefine CASCADE;
    SELECT * FROM run('EXECUTE box');
    CREATE EXTENSION zrefine;
    SELECT zindex('grid', 'u', 'v');
    SELECT * FROM run('EXECUTE box');
    $run_box
}), "ZScan|1\nsequential|1\ngrid_zorder_idx\nZScan|1\nZScan|100", 'DROP EXTENSION, and CREATE again');

$node->append_conf('postgresql.conf', "shared_preload_libraries = 'zrefine'");
$node->restart;
is($node->safe_psql('postgres', $run_box), 'ZScan|100', 'the library preloaded');
is($node->safe_psql('template1', q{
    CREATE TEMP TABLE t AS SELECT i::bigint AS z, i AS x FROM generate_series(1, 1000) i;
    CREATE INDEX ON t (z);
    CREATE INDEX ON t ((z + x));
    SHOW zrefine.enable_scan;
    SELECT count(*) FROM t
    WHERE x < 50 AND EXISTS (SELECT FROM generate_series(1, 3) g WHERE z BETWEEN g AND g + 5);
}), "on\n8", 'a database without the extension');

log_is_clean($node);
done_testing;
