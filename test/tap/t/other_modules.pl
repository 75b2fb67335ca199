# A module that replaces paths has the last word, and one that does not costs us none of ours.
use strict;
use warnings;
use File::Copy;
use Test::More;
use Workload;
use PostgreSQL::Test::Utils;

my $node = new_node('other_modules', 'jit = off');
load($node);
$node->safe_psql('postgres', q{
    CALL make_grid();
    CREATE TABLE halves (z bigint) PARTITION BY RANGE (z);
    CREATE TABLE low PARTITION OF halves FOR VALUES FROM (MINVALUE) TO (4096);
    CREATE TABLE high PARTITION OF halves FOR VALUES FROM (4096) TO (MAXVALUE);
});

my $box = 'u BETWEEN 10 AND 19 AND v BETWEEN 20 AND 29';
my $ranges = q{zrefine('{10,20}', '{19,29}')};
my $scan = "SELECT * FROM run('SELECT id FROM grid WHERE $box');";
my $join = "SELECT * FROM run(\$\$SELECT id FROM grid JOIN $ranges ON z BETWEEN zlo AND zhi\$\$);";
my $semi_join = "SELECT * FROM run(\$\$SELECT id FROM grid
    WHERE EXISTS (SELECT FROM $ranges WHERE z BETWEEN zlo AND zhi)\$\$);";

# Each of our kinds of path: left alone, and then replaced.
my $check = "SET probe.replace = none; $scan $join $semi_join
    SET probe.replace = scan; $scan $join SET probe.replace = 'join'; $semi_join";
my $expected = join "\n", 'ZScan|100', ('index|100') x 2, ('sequential|100') x 3;

my $ours = "LOAD 'zrefine';";
my $theirs = "LOAD '$ENV{HOOK_PROBE}';";
my $plan_something = 'DO $$BEGIN PERFORM FROM grid LIMIT 0; END$$;';
sub run { return $node->safe_psql('postgres', join ' ', @_); }

for my $order ('first', 'last') {
    my $set = "SET probe.works = $order;";
    my $it = "a module that does its work $order";
    is(run($set, $theirs, $ours, $check), $expected, "$it, loaded before us");
    is(run($set, $ours, $theirs, $check), $expected, "$it, loaded after us");
    is(run($set, $ours, $plan_something, $theirs, $check), $expected, "$it, loaded much later");
    is(run($set, $theirs, 'SET probe.replace = scan;', $scan), 'sequential|100',
        "$it, when we are loaded in mid-planning");
    is(run($set, $ours, $theirs, "SET probe.nested = 'SELECT FROM grid WHERE $box';", $check),
        $expected, "$it, and plans a query meanwhile");

    # Many more queries than we have links.
    for my $swap ('restore', 'insist') {
        is(run($set, "SET probe.swap = $swap;", $theirs, $plan_something x 20, $check),
            $expected, "$it, and swaps hooks ($swap)");
    }
}

is(run('SET probe.swap = restore;', $ours, $theirs, 'SET probe.replace = scan;', $scan,
        'SET probe.swap = off;', $scan),
    "sequential|100\nZScan|100", 'a module that has unhooked itself is no longer called');

my (undef, $out, $error) = $node->psql('postgres',
    "$ours $theirs SET probe.nested = 'SELECT 1 / 0'; $scan $check", on_error_stop => 0);
like($error, qr/division by zero/, 'an error in its hook');
is($out, $expected, 'leaves the chain whole');

my @copies = map { "${\ $node->basedir}/probe_$_.so" } 1 .. 8;
copy($ENV{HOOK_PROBE}, $_) or die "cannot copy the module: $!" for @copies;
my @loads = map { "LOAD '$_'; $plan_something" } @copies;
is(run('SET probe.works = first;', $ours, @loads[ 0 .. 6 ], $check), $expected, 'seven late modules');
is(run($ours, @loads, $scan), 'sequential|100', 'with one more, we offer nothing');

my $write = "BEGIN; SELECT * FROM run('UPDATE grid SET marks = 1 WHERE $box'); ROLLBACK;";
is(run($theirs, $write, 'SET probe.claim = on;', $write, $scan),
    "ZScan|100\nsequential|100\nZScan|100", 'a table that a module has claimed is only read by us');

$node->safe_psql('postgres', q{
    CREATE TABLE stored (u int, v int, z bigint GENERATED ALWAYS AS (zencode(ARRAY[u, v])) STORED);
    INSERT INTO stored SELECT u, v FROM grid;
    CREATE INDEX ON stored (z);
    ANALYZE stored;
});
my $by_formula = "SELECT * FROM run('SELECT ctid FROM stored WHERE $box');";
my $by_key = q{SELECT * FROM run($$SELECT ctid FROM stored WHERE zwithin(z, '{10,20}', '{19,29}')$$);};
is(run($ours, $theirs, $by_formula, 'SET probe.claim = on;', $by_formula, $by_key),
    "ZScan|100\nsequential|100\nZScan|100", 'and its generated key is not believed');

# The clause that prunes is left off a parent whose paths might evaluate it.
my $prune = q{SET plan_cache_mode = force_generic_plan;
    PREPARE near(int[]) AS SELECT FROM halves WHERE zwithin(z, $1, $1);
    EXPLAIN (COSTS OFF) EXECUTE near('{1,1}');};
for my $loads ("$ours $theirs", "$theirs $ours") {
    like(run($loads, $prune), qr/Subplans Removed: 1/, 'pruning at run time');
    unlike(run($loads, 'SET probe.replace = parent;', $prune), qr/Subplans Removed/,
        'but not below a node of theirs');
}

log_is_clean($node);
done_testing;
