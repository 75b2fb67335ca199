# An immediate stop during writes, and then recovery.
use strict;
use warnings;
use Test::More;
use Workload;
use PostgreSQL::Test::Utils;

my $node = new_node('crash');
load($node);

for my $round (1, 2) {
    my $writers = start_writers($node);
    readers_agree($node, 1500, "answers are right before stop $round");
    my $log_start = -s $node->logfile;
    $node->stop('immediate');
    stop_writers($writers);
    $node->start;

    like(slurp_file($node->logfile, $log_start), qr/redo done/, 'the server replayed its log');
    is($node->safe_psql('postgres', 'SELECT count(*) FROM points'), 2000, 'every row is there');
    readers_agree($node, 1000, 'answers are right after recovery');
    indexes_are_sound($node);
}
done_testing;
