# A coordinator and four postgres_fdw shards, set up by the files in examples/shards.
use strict;
use warnings;
use Test::More;
use Workload;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;

sub example { return slurp_file("../../examples/shards/$_[0].sql"); }

my $coordinator = new_node('coordinator');
sub query { return $coordinator->safe_psql('postgres', @_); }

$coordinator->backup('empty');
query(example('coordinator'));
my %shards;
for my $number (1 .. 4) {
    my $node = $shards{$number} = PostgreSQL::Test::Cluster->new("shard_$number");
    $node->init_from_backup($coordinator, 'empty');
    $node->append_conf('postgresql.conf',
        "session_preload_libraries = auto_explain\nauto_explain.log_min_duration = 0");
    $node->start;
    $node->safe_psql('postgres', example('shard'));
    query(sprintf "INSERT INTO shards VALUES (%d, '%s', %d)", $number, $node->host, $node->port);
}

my (undef, undef, $error) = $coordinator->psql('postgres', "CALL spread('{7,7,7}', '')");
like($error, qr/does not split into 4 ranges/, 'a sample of equal keys is refused');

query(example('data'), extra_params => [map { "--set=$_" } 'rows=20000', 'boxes=25', 'password=']);
for my $node (@shards{ 1 .. 4 }) {
    my $rows = $node->safe_psql('postgres', 'ANALYZE points; SELECT count(*) FROM points');
    ok($rows > 4500 && $rows < 5500, $node->name . ' holds about a quarter of the rows');
}

is(query(q{
    SET plan_cache_mode = force_generic_plan;
    CREATE FUNCTION pg_temp.found(lo int[], hi int[]) RETURNS text[] LANGUAGE plpgsql AS $$
      BEGIN RETURN ARRAY(SELECT p::text FROM points p WHERE zwithin(z, lo, hi) ORDER BY id); END $$;
    CREATE FUNCTION pg_temp.rows_of(query text) RETURNS text[] LANGUAGE plpgsql AS $$
      DECLARE rows text[]; BEGIN EXECUTE query INTO rows; RETURN rows; END $$;
    SELECT count(*), bool_and(expected <> '{}'),
           bool_and(pg_temp.found(lo, hi) = expected),
           bool_and(pg_temp.rows_of(query) = expected)
    FROM boxes,
         format('SELECT ARRAY(SELECT p::text FROM points p WHERE %s ORDER BY id)', condition) query,
         LATERAL (SELECT ARRAY(SELECT p::text FROM one_server p
                               WHERE x BETWEEN lo[1] AND hi[1] AND y BETWEEN lo[2] AND hi[2]
                                 AND t BETWEEN lo[3] AND hi[3] ORDER BY id)) e (expected)}),
    '75|t|t|t', "constants and parameters give one server's rows");

# It crosses t = 0 at low x and y, and the curve passes through another shard between its parts.
my ($lo, $hi) = ("'{-200,-200,-40}'", "'{-120,-120,40}'");
my $select = 'SELECT id FROM points WHERE';
my $expected = query("SELECT id FROM one_server WHERE zwithin(z, $lo, $hi) ORDER BY id");
my $prepare = "SET plan_cache_mode = force_generic_plan;
               PREPARE box AS $select zwithin(z, \$1, \$2) ORDER BY id;";

sub shards_in { return join ',', $_[0] =~ /Foreign Scan on (?:public\.)?shard_(\d)/g; }

my $plan = query("EXPLAIN (VERBOSE) $select zwithin(z, $lo, $hi)");
my @reached = split /,/, shards_in($plan);
my %spanned = map { $_ => 1 }
  split /,/, shards_in(query("EXPLAIN $select z BETWEEN zencode($lo) AND zencode($hi)"));
delete @spanned{@reached};
my ($skipped) = sort keys %spanned;
ok(@reached >= 2 && $skipped, 'a shard inside the span is skipped') or diag $plan;
is(shards_in(query("$prepare EXPLAIN EXECUTE box($lo, $hi)")), join(',', @reached),
    'a generic plan skips the same shards');
is(scalar(() = $plan =~ /Async Foreign Scan/g), scalar @reached, 'the shards are read at once');
is(scalar(() = $plan =~ /Remote SQL: .* WHERE \(public\.zwithin\(z, /g), scalar @reached,
    'each is sent the predicate');

my %log_start = map { $_ => -s $shards{$_}->logfile } @reached;
is(query("$select zwithin(z, $lo, $hi) ORDER BY id"), $expected, 'they find its rows');
like(slurp_file($shards{$_}->logfile, $log_start{$_}), qr/Custom Scan \(ZScan\) on points/,
    "shard $_ answers with ZScan") for @reached;

log_is_clean($_) for $coordinator, @shards{ 1 .. 4 };

$shards{$skipped}->stop;
is(query("$select zwithin(z, $lo, $hi) ORDER BY id"), $expected, 'a skipped shard may be down');
is(query("$prepare EXECUTE box($lo, $hi)"), $expected, 'for a generic plan too');

# The second query finds a connection that the first has left open, and that is now dead.
my $down = $reached[-1];
my $stop = 'pg_ctl stop -s -m immediate -D "$SHARD_DATA"';
local $ENV{SHARD_DATA} = $shards{$down}->data_dir;
my ($status, $rows);
($status, $rows, $error) = $coordinator->psql('postgres',
    "$select zwithin(z, $lo, $hi) \\g /dev/null\n\\! $stop\n$select zwithin(z, $lo, $hi)");
ok($status != 0 && $rows eq '', 'a shard that goes down gives an error and no rows');
like($error, qr/could not connect to server "shard_$down"/, 'the error names it');
$shards{$down}->stop('immediate', fail_ok => 1);

$shards{$down}->start;
is(query("$select zwithin(z, $lo, $hi) ORDER BY id"), $expected, 'the rows are back when it is');
done_testing;
