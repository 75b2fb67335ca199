-- How every test reads a plan. It calls nothing of ours, so it does not load the library.
-- The functions go into the schema that the psql variable plans_schema names, or the current one.
\if :{?plans_schema}
\else
  SELECT current_schema() AS plans_schema \gset
\endif

-- All that EXPLAIN says: "Plan", and beside it such keys as "JIT".
CREATE FUNCTION :"plans_schema".explain_of(query text, options text) RETURNS jsonb
LANGUAGE plpgsql AS $$
DECLARE said jsonb;
BEGIN
  EXECUTE format('EXPLAIN (FORMAT JSON, %s) %s', options, query) INTO said;
  RETURN said -> 0;
END $$;

-- The plan's top node.
CREATE FUNCTION :"plans_schema".plan_of(query text, options text = 'COSTS OFF') RETURNS jsonb
RETURN :"plans_schema".explain_of(query, options) -> 'Plan';

-- The first ZScan in a plan, or NULL.
CREATE FUNCTION :"plans_schema".zscan_in(plan jsonb) RETURNS jsonb
RETURN jsonb_path_query_first(plan, 'strict $.**?(@."Custom Plan Provider" == "ZScan")');

CREATE FUNCTION :"plans_schema".zscan_of(query text, options text = 'COSTS OFF') RETURNS jsonb
RETURN :"plans_schema".zscan_in(:"plans_schema".plan_of(query, options));

-- How a statement reads its table, in a word or three.
CREATE FUNCTION :"plans_schema".scan_of(query text) RETURNS text
RETURN (SELECT CASE
          WHEN scan IS NOT NULL THEN
            concat_ws(' ', CASE WHEN (scan -> 'Parallel Aware')::bool THEN 'parallel' END,
                      CASE WHEN (scan -> 'Index Only')::bool THEN 'index-only' END, 'ZScan')
          WHEN plan @? 'strict $.**."Index Cond"' THEN 'index'
          ELSE 'sequential'
        END
        FROM :"plans_schema".plan_of(query) plan, :"plans_schema".zscan_in(plan) scan);

\unset plans_schema
