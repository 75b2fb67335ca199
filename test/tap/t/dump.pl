# Dump, restore and maintenance, with the extension in a schema outside search_path.
use strict;
use warnings;
use Test::More;
use Workload;

my $node = new_node('dump', 'autovacuum_naptime = 1s');
load($node, 'elsewhere');
# Knots whose text would change under the settings below.
$node->safe_psql('postgres', q{
    CREATE TABLE events AS
    SELECT timestamptz '2001-02-03 04:05+09' + i * interval '1 day' AS at, 1 + i * 1e-15::float8 AS f
    FROM generate_series(1, 1000) i;
    SELECT elsewhere.zindex('events', 'at', 'f');
    ALTER DATABASE postgres SET DateStyle = 'SQL, DMY';
    ALTER DATABASE postgres SET extra_float_digits = -5;
    CREATE DATABASE copy;
    ALTER DATABASE copy SET DateStyle = 'SQL, MDY';
    ALTER DATABASE copy SET TimeZone = 'America/St_Johns';
});

my $dump = $node->backup_dir . '/dump';
$node->command_ok([ 'pg_dump', '--format=directory', '--jobs=2', "--file=$dump", 'postgres' ],
    'pg_dump succeeds');
$node->command_ok([ 'pg_restore', '--jobs=2', '--exit-on-error', '--dbname=copy', $dump ],
    'a parallel restore succeeds');

my $definition = q{
    SET DateStyle = ISO; SET TimeZone = UTC; SET extra_float_digits = 1;
    SELECT pg_get_indexdef('events_zorder_idx'::regclass)};
is($node->safe_psql('copy', $definition), $node->safe_psql('postgres', $definition),
    'the knots are the same');
is($node->safe_psql('copy', q{
    ANALYZE events;
    SELECT * FROM run($$SELECT * FROM events WHERE at < '2001-02-07' AND f > 1$$)}),
    'ZScan|4', 'ZScan needs no search_path');

$node->safe_psql('copy', q{
    SET search_path = '';
    REINDEX TABLE public.points;
    CLUSTER public.events USING events_zorder_idx;
    VACUUM ANALYZE public.points;
    INSERT INTO public.events SELECT * FROM public.events;
});
ok($node->poll_query_until('copy',
        "SELECT autoanalyze_count > 0 FROM pg_stat_user_tables WHERE relname = 'events'"),
    'autovacuum analyzes the index expression');

# The workload's own queries name zwithin and zrefine.
$node->safe_psql('copy', 'ALTER DATABASE copy SET search_path = public, elsewhere');
readers_agree($node, 500, 'answers are right in the copy', 'copy');
indexes_are_sound($node, 'copy');
log_is_clean($node);
done_testing;
