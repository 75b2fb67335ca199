# A subscriber computes its own generated keys, so the planner may trust their formulas.
use strict;
use warnings;
use Test::More;
use Workload;

my $publisher = new_node('publisher', 'wal_level = logical');
my $subscriber = new_node('subscriber');
load($subscriber);

$publisher->safe_psql('postgres', q{
    CREATE TABLE spots (id int PRIMARY KEY, x int, y int, z bigint DEFAULT 0);
    INSERT INTO spots SELECT 30 * x + y, x, y FROM generate_series(0, 29) x, generate_series(0, 29) y;
    CREATE PUBLICATION everything FOR TABLE spots (id, x, y);
});

# The rows arrive through a parent, whose columns are in another order than the partition's.
my $key = 'z bigint GENERATED ALWAYS AS (zencode(ARRAY[x, y])) STORED';
my $source = $publisher->connstr('postgres') =~ s/'/''/gr;
$subscriber->safe_psql('postgres', qq{
    CREATE TABLE spots (id int PRIMARY KEY, x int, y int, $key) PARTITION BY RANGE (id);
    CREATE TABLE low PARTITION OF spots FOR VALUES FROM (MINVALUE) TO (0);
    CREATE TABLE high ($key, y int, x int, id int NOT NULL);
    ALTER TABLE spots ATTACH PARTITION high DEFAULT;
    CREATE INDEX ON spots (z);
    CREATE SUBSCRIPTION spots CONNECTION '$source' PUBLICATION everything;
});
$subscriber->wait_for_subscription_sync($publisher, 'spots');

my $count = q{LOAD 'zrefine'; SET enable_seqscan = off;
    SELECT * FROM run('SELECT ctid FROM spots WHERE x = 15 AND y < 3')};
is($subscriber->safe_psql('postgres', $count), 'ZScan|3', 'rows that were copied');

$publisher->safe_psql('postgres', q{
    INSERT INTO spots VALUES (1000, 15, 0);
    UPDATE spots SET x = 15 WHERE id = 30;
    UPDATE spots SET x = 15, id = -id WHERE id = 60;
});
$publisher->wait_for_catchup('spots');
is($subscriber->safe_psql('postgres', $count), 'ZScan|6', 'rows that were inserted, changed and moved');

log_is_clean($subscriber);
done_testing;
