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
    CREATE TYPE size AS ENUM ('s', 'l');
    ALTER TYPE size ADD VALUE 'm' BEFORE 'l';
    CREATE TABLE shirts (size size, colour text, z bigint GENERATED ALWAYS AS (
        elsewhere.zkey('v2 labels labels("it''s ""red"" \\ x")', ROW(size, colour))) STORED);
    CREATE INDEX ON shirts (z);
    CREATE TABLE socks (size size);
    CREATE INDEX ON socks (elsewhere.zkey('v2 labels', ROW(size)));
    INSERT INTO shirts SELECT size, colour FROM unnest('{s,m,m,l}'::size[]) size,
        unnest(ARRAY['blue', 'it''s "red" \\ x']) colour;
    INSERT INTO socks SELECT size FROM shirts;
    CREATE INDEX events_format1 ON events (elsewhere.zorder(
        elsewhere.zscale(at, '{2001-02-03 04:05+09}'), elsewhere.zscale(f, '{1.000000000000001}')));
    CREATE TYPE mood AS ENUM ('sad', 'glad');
    CREATE TABLE notes AS
    SELECT E'It''s \\\\' || i % 9 AS label, (enum_range(NULL::mood))[1 + i % 2] AS mood, i
    FROM generate_series(1, 1800) i;
    CREATE INDEX ON notes USING zorder (lower(label), mood) INCLUDE (i) WHERE i > 900;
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
    SELECT indexdef FROM pg_indexes WHERE tablename IN ('events', 'notes') ORDER BY indexname};
is($node->safe_psql('copy', $definition), $node->safe_psql('postgres', $definition),
    'the definitions are the same');
is($node->safe_psql('copy', q{
    ANALYZE events;
    SELECT * FROM run($$SELECT * FROM events WHERE at < '2001-02-07' AND f > 1$$)}),
    'ZScan|4', 'ZScan needs no search_path');
is($node->safe_psql('copy', q{
    ANALYZE notes;
    SELECT * FROM run($$SELECT * FROM notes
        WHERE lower(label) = 'it''s \\1' AND mood = 'glad' AND i > 900$$)}),
    'ZScan|50', 'labels are found, though an enum has new OIDs');

my $keys = 'SELECT array_agg(z ORDER BY size, colour) FROM shirts';
isnt($node->safe_psql('copy', $keys), $node->safe_psql('postgres', $keys),
    "an enum's labels have other keys in the copy");
is($node->safe_psql('copy', q{
    LOAD 'zrefine';
    SET enable_seqscan = off;
    SELECT * FROM run($$SELECT * FROM shirts WHERE size <= 'm' AND colour = 'it''s "red" \\ x'$$);
    SELECT * FROM run($$SELECT * FROM socks WHERE size = 'm'$$)}),
    "index-only ZScan|3\nindex-only ZScan|4", 'and its rows are found by them');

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
