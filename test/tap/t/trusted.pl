# The extension's whole life in the hands of a database's owner who is no superuser.
use strict;
use warnings;
use File::Basename;
use Test::More;
use Workload;

my $node = new_node('trusted');
$node->safe_psql('postgres', q{
    CREATE ROLE owner LOGIN;
    CREATE ROLE guest LOGIN;
    CREATE DATABASE app OWNER owner;
    CREATE DATABASE copy OWNER owner;
    CREATE DATABASE laid OWNER owner;
});

# What the statements print, or their error.
sub run_as {
    my ($role, $database, $sql) = @_;
    my ($status, $out, $err) = $node->psql($database, $sql, extra_params => [ '-U', $role ]);
    return $status == 0 ? $out : $err;
}

like(run_as('guest', 'app', 'CREATE EXTENSION zrefine'), qr/permission denied to create extension/,
    'it takes the CREATE right on the database');

my $plans = dirname(__FILE__) . '/../../plans.sql';
my $box = 'SELECT * FROM grid WHERE x BETWEEN 10 AND 19 AND y BETWEEN 20 AND 29';
my $served = "SELECT zscan_of('$box') ->> 'Index Name', count(*) FROM ($box) box";
is(run_as('owner', 'app', qq{
    CREATE EXTENSION zrefine VERSION '0.1.0';
    \\i '$plans'
    CREATE TABLE grid AS SELECT i % 100 AS x, i / 100 AS y FROM generate_series(0, 9999) i;
    SELECT zindex('grid', 'x', 'y');
    ANALYZE grid;
    $served}), "grid_zorder_idx\ngrid_zorder_idx|100", 'the owner installs 0.1.0, and uses it');
is(run_as('owner', 'app', qq{
    ALTER EXTENSION zrefine UPDATE;
    DROP INDEX grid_zorder_idx;
    CREATE INDEX CONCURRENTLY grid_z ON grid USING zorder (x, y);
    ANALYZE grid;
    GRANT SELECT ON grid TO guest;
    $served}), 'grid_z|100', 'updates it, and has USING zorder');
is(run_as('guest', 'app', $served), 'grid_z|100', 'for other users too');
like(run_as('guest', 'app', 'DROP EXTENSION zrefine CASCADE'), qr/must be owner/,
    'who cannot drop it');

for my $change ('ALTER EVENT TRIGGER zrefine_create_index DISABLE',
    'ALTER FUNCTION zindex_trigger() SECURITY DEFINER',
    'ALTER EXTENSION zrefine DROP FUNCTION zindex_trigger()')
{
    like(run_as('owner', 'app', $change), qr/must be owner/, "the owner may not $change");
}

my $members = q{
    SELECT classid, objid FROM pg_depend
    WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'zrefine')};
is($node->safe_psql('app', qq{
    SELECT count(*) > 0, count(*) FILTER (WHERE prosecdef OR proleakproof)
    FROM pg_proc WHERE (tableoid, oid) IN ($members)}), 't|0',
    "no function has its owner's rights, or may pass row security");

my $dump = $node->backup_dir . '/dump';
$node->command_ok([ 'pg_dump', '--username=owner', '--format=custom', "--file=$dump", 'app' ],
    'the owner dumps the database');
$node->command_ok([ 'pg_restore', '--username=owner', '--exit-on-error', '--dbname=copy', $dump ],
    'and restores it');
is(run_as('owner', 'copy', "ANALYZE grid; $served"), 'grid_z|100', 'the copy has its index');

is(run_as('owner', 'app', q{
    DROP EXTENSION zrefine CASCADE;
    CREATE INDEX ON grid (x);
    SELECT evtname FROM pg_event_trigger UNION ALL SELECT amname FROM pg_am WHERE amname = 'zorder'
    UNION ALL SELECT indexname FROM pg_indexes WHERE tablename = 'grid'}),
    'grid_x_idx', 'the owner drops it, with its trigger and its access method');

# The scripts run as a superuser, in a schema that the owner has filled. So they must bind to nothing
# there, though these operators, functions and types have names that they might use.
is(run_as('owner', 'laid', q{
    DO $$
    DECLARE
      types constant regtype[] := '{oid, regclass, name, text, "\\"char\\"", int2, int4, int8, float8}';
      a regtype;
      b regtype;
      word text;
    BEGIN
      FOREACH a IN ARRAY types LOOP
        FOREACH b IN ARRAY types LOOP
          EXECUTE format('CREATE FUNCTION namesake(%s, %s) RETURNS bool RETURN true', a, b);
          FOREACH word IN ARRAY '{=, <>, <, <=, >, >=, ||}'::text[] LOOP
            EXECUTE format('CREATE OPERATOR %s (LEFTARG = %s, RIGHTARG = %s, FUNCTION = namesake)',
                           word, a, b);
          END LOOP;
        END LOOP;
        FOREACH word IN ARRAY '{zkey_support, zindex_trigger, zindex_handler}'::text[] LOOP
          EXECUTE format('CREATE FUNCTION %I(%s DEFAULT NULL) RETURNS bool RETURN true', word, a);
        END LOOP;
      END LOOP;
      FOREACH word IN ARRAY '{text, name, date, regclass, record, internal, event_trigger}'::text[] LOOP
        EXECUTE format('CREATE DOMAIN %I AS int', word);
      END LOOP;
    END $$;
    CREATE EXTENSION zrefine}), '', 'it installs among namesakes');
is($node->safe_psql('laid', qq{
    SET search_path = '';
    SELECT pg_describe_object(refclassid, refobjid, 0) FROM pg_depend
    WHERE ((classid, objid) IN ($members) OR (classid, objid) IN
            (SELECT tableoid, oid FROM pg_rewrite WHERE ('pg_class'::regclass, ev_class) IN ($members)))
      AND refclassid <> 'pg_extension'::regclass
      AND (refclassid, refobjid) IN (SELECT classid, objid FROM pg_shdepend WHERE deptype = 'o')}),
    '', 'and depends on none of them');

like(run_as('owner', 'app', 'CREATE FUNCTION zkey(text, record) RETURNS int8 LANGUAGE plpgsql
    AS $$BEGIN RETURN 0; END$$; CREATE EXTENSION zrefine'), qr/function "zkey" already exists/,
    'nor does it adopt a function that has the very signature');

log_is_clean($node);
done_testing;
