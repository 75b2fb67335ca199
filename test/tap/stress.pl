# Readers compare every kind of scan with a sequential one, while writers and VACUUM run.
use strict;
use warnings;
use Test::More;
use Workload;

my $node = new_node('stress');
load($node);
my $pages = "SELECT pg_relation_size('points_exact')";
my $before = $node->safe_psql('postgres', $pages);

my $writers = start_writers($node);
my $compared = readers_agree($node, $ENV{QUERIES} // 20000, 'no answer differs');
# Only ZScan reads the lossy index, so these flags are its own.
ok($node->poll_query_until('postgres', q{
    \set QUIET on
    SET enable_seqscan = off;
    SELECT FROM points WHERE u > -100 AND v > '1990-01-01' AND marks < 0;
    SELECT count(*) > 0
    FROM generate_series(1, pg_relation_size('points_lossy') / 8192 - 1) n, bt_page_stats('points_lossy', n)
    WHERE dead_items > 0}), 'entries are flagged dead');
is(stop_writers($writers), '', 'no writer failed');

cmp_ok($node->safe_psql('postgres', $pages), '>', $before, 'leaves were split');
my ($written, $vacuums) = split /\|/, $node->safe_psql('postgres', q{
    SELECT n_tup_ins + n_tup_upd + n_tup_del, vacuum_count
    FROM pg_stat_user_tables WHERE relname = 'points'});
cmp_ok($vacuums, '>', 1, 'VACUUM ran');
diag "$compared queries compared, beside $written rows written and $vacuums runs of VACUUM";

indexes_are_sound($node);
log_is_clean($node);
done_testing;
