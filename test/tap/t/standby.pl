# Queries on a hot standby while it replays splits and vacuums.
use strict;
use warnings;
use Test::More;
use Workload;

my $primary = new_node('primary');
load($primary);
$primary->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'base', has_streaming => 1);
# Replay waits for a conflicting query, where by default it would cancel it in the end.
$standby->append_conf('postgresql.conf', 'max_standby_streaming_delay = -1');
$standby->start;

my $writers = start_writers($primary);
my $progress = 'SELECT sum(marks) FROM points';
my $before = $standby->safe_psql('postgres', $progress);
readers_agree($standby, 5000, 'answers are right during replay');
cmp_ok($standby->safe_psql('postgres', $progress), '>', $before, 'replay went on meanwhile');
is(stop_writers($writers), '', 'no writer failed');
$primary->wait_for_catchup($standby);
indexes_are_sound($standby);

# The primary flags entries as dead without regard to the standby's snapshots, and the flags travel
# in full-page images. Here they arrive while a snapshot still sees the rows.
$primary->safe_psql('postgres', 'CALL make_grid()');
$primary->wait_for_catchup($standby);
my $box = 'x BETWEEN 10 AND 19 AND y BETWEEN 20 AND 29';
my $reader = $standby->background_psql('postgres');
$reader->query_safe('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM grid');
$primary->safe_psql('postgres', qq{
    DELETE FROM grid WHERE id = 1525;
    SET zrefine.enable_scan = off;
    SELECT id FROM grid WHERE z = zencode('{15,25}');
    CHECKPOINT;
    INSERT INTO grid VALUES (-1, 15, 24);
});
$primary->wait_for_catchup($standby);
my $flags = q{
    SELECT count(*) FROM generate_series(1, 20) page, bt_page_items('grid_exact', page)
    WHERE page <> 3 AND dead};
is($standby->safe_psql('postgres', $flags), 1, 'an entry is flagged dead on the standby');
like($reader->query_safe("SELECT * FROM run('SELECT id FROM grid WHERE $box')"),
    qr/^ZScan\|100$/, 'the older snapshot still finds its row');
$reader->quit;

# A standby is slow to call a row dead by itself, so the primary prunes it and leaves its entry.
$primary->safe_psql('postgres', 'DELETE FROM grid WHERE id = 1526; VACUUM (INDEX_CLEANUP OFF) grid');
$primary->wait_for_catchup($standby);
is($standby->safe_psql('postgres', "SELECT * FROM run('SELECT id FROM grid WHERE $box'); $flags"),
    "ZScan|99\n1", 'a scan on the standby sets no flag');

$standby->promote;
readers_agree($standby, 500, 'answers are right after promotion');
log_is_clean($_) for $primary, $standby;
done_testing;
