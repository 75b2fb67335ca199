# How soon each long loop answers a cancel. It reads the clock, so it needs a quiet machine, and is
# not part of the default run.
use strict;
use warnings;
use List::Util 'max';
use Test::More;
use Time::HiRes 'time';
use Workload;

my $node = new_node('cancel', 'shared_buffers = 1GB', 'work_mem = 1GB', 'jit = off',
    'max_parallel_workers_per_gather = 0', 'enable_seqscan = off', 'enable_sort = off',
    'autovacuum = off', 'fsync = off', 'max_wal_size = 4GB');
load($node);
$node->safe_psql('postgres', q{
    CREATE UNLOGGED TABLE big AS
    SELECT id, hashint4(id) % 100000 AS x, hashint4(~id) % 100000 AS y, 0::float8 AS same
    FROM generate_series(1, 6000000) id;
    ALTER TABLE big ALTER x SET NOT NULL, ALTER y SET NOT NULL;
    CREATE INDEX ON big (zencode(ARRAY[x, y]));
    CREATE INDEX ON big (zorder(zscale(same, '{-1,1}'), zscale(id, '{0,6000000}')));
    VACUUM ANALYZE big;
});

my $list = 'ARRAY(SELECT generate_series(-300000, 300000))';
my %loops = (
    'zrefine' => q{SELECT count(*) FROM (SELECT zrefine('{0,1}', '{0,9999999}', 0)) r},
    'zcover' => q{SELECT count(*) FROM (SELECT zcover('{1,1}', '{99999999,99999999}', 9999999)) r},
    'the sample' => q{SELECT zindex_ddl('big', 'x', 'y', 'id')},
    'sorted batches' => 'SELECT sum(id) FROM big WHERE x > -99000 AND y > -99000',
    'an index-only read' => 'SELECT sum(x) FROM big WHERE x > -99000 AND y > -99000',
    'a recheck that nothing passes' => 'SELECT * FROM big WHERE same = 1e-300 AND id > 0',
    'a long list' => "SELECT sum(id) FROM big WHERE x = ANY ($list) AND y = ANY ($list)",
    'many boxes' => 'SELECT sum(id) FROM big
                     WHERE x = ANY (ARRAY(SELECT generate_series(-99000, 99000, 13)))',
    'rows in order' => 'SELECT id FROM big ORDER BY x OFFSET 9999999',
    'a tie that is sorted' => 'SELECT id FROM big WHERE id < 900000 ORDER BY same, y LIMIT 1',
    'an order that nothing passes' => 'SELECT * FROM big WHERE same = 1e-300 ORDER BY id LIMIT 1',
    'an order through many boxes' => "SELECT id FROM big
        WHERE y = ANY (ARRAY(SELECT generate_series(-99000, 99000, 13))) ORDER BY x OFFSET 9999999",
    'the nearest rows' => 'SELECT id FROM big ORDER BY point(x, y) <-> point(7, 7) OFFSET 9999999',
    'a search through a tie' => 'SELECT id FROM big ORDER BY abs(same - 1) LIMIT 1',
    'a search that nothing passes' => 'SELECT id FROM big WHERE id % 7 = 7 ORDER BY x + y LIMIT 1',
    'a search with a NULL score' => 'SELECT id FROM big WHERE id % 7 = 7
        ORDER BY abs(x - (SELECT NULL::int)) LIMIT 1',
    'a count of sure keys' => 'SELECT count(*) FROM big WHERE same = 0 AND id > 0',
    'rescans that find nothing' => 'SELECT count(*) FROM (SELECT generate_series(1, 9999999) i) s
        WHERE EXISTS (SELECT FROM big WHERE x = i AND y = 100000 OFFSET 0)',
);

my $session = $node->background_psql('postgres', on_error_stop => 0);
for my $name (sort keys %loops) {
    my $query = $loops{$name};
    my $wanted = $query =~ /ORDER BY/ ? 'Order By' : 'ZScan';
    like($node->safe_psql('postgres', "EXPLAIN $query"), qr/$wanted/, "$name: $wanted")
      if $query =~ /FROM big/;

    # A timeout is a cancel at a known time. Many of them reach each phase of the query.
    my @delays;
    for (my $ms = 5; $ms < 1500; $ms = int($ms * 1.5)) {
        $session->query("BEGIN; SET LOCAL statement_timeout = $ms");
        my $start = time;
        $session->query($query);
        my $delay = 1000 * (time - $start) - $ms;
        my $cancelled = $session->{stderr} =~ /statement timeout/;
        $session->{stderr} = '';
        $session->query('ROLLBACK');
        last unless $cancelled;
        push @delays, $delay;
    }
    ok(@delays > 0 && max(@delays) < 100,
        sprintf('%s: the slowest of %d cancels took %.0f ms', $name, scalar @delays, max(0, @delays)));
}
$session->quit;
log_is_clean($node);
done_testing;
