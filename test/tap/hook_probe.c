// Another module on the planner hooks that zrefine uses. Settings say how it behaves:
//
//   probe.replace  scan: a table is read sequentially; join: a semi-join is a plain nested loop;
//                  parent: a parent's rows go through a node that is no Append
//   probe.works    first or last: whether it does that before or after it calls the next hook
//   probe.swap     restore: it is hooked in only while a query is planned; insist: it hooks in
//                  again whenever it is not first
//   probe.nested   a query to run in its hook
//   probe.claim    on: it attaches state of its own to each table
//
// It defines none of them, so that several copies of it can be loaded.
#include "postgres.h"

#include "executor/spi.h"
#include "fmgr.h"
#include "optimizer/cost.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/plancat.h"
#include "optimizer/planner.h"
#include "utils/guc.h"

PG_MODULE_MAGIC;

static planner_hook_type earlier_planner_hook;
static get_relation_info_hook_type earlier_info_hook;
static set_rel_pathlist_hook_type earlier_rel_hook;
static set_join_pathlist_hook_type earlier_join_hook;

static bool is_set(const char* name, const char* value) {
  const char* setting = GetConfigOption(name, true, false);
  return setting != NULL && strcmp(setting, value) == 0;
}

static void replace_paths(RelOptInfo* rel, void* path) {
  rel->pathlist = list_make1(path);
  rel->partial_pathlist = NIL;
}

static void run_nested_query(void) {
  static bool running;
  const char* query = GetConfigOption("probe.nested", true, false);
  if (query == NULL || running) return;
  running = true;  // After an error it stays so, and no further query is run.
  SPI_connect();
  SPI_execute(query, true, 0);
  SPI_finish();
  running = false;
}

static void on_relation(PlannerInfo* root, RelOptInfo* rel, Index relid, RangeTblEntry* entry) {
  const bool first = is_set("probe.works", "first");
  if (!first && earlier_rel_hook != NULL) earlier_rel_hook(root, rel, relid, entry);
  if (entry->rtekind == RTE_RELATION && !entry->inh && is_set("probe.replace", "scan")) {
    replace_paths(rel, create_seqscan_path(root, rel, NULL, 0));
  } else if (entry->inh && is_set("probe.replace", "parent")) {
    replace_paths(rel, create_material_path(rel, linitial(rel->pathlist)));
  }
  run_nested_query();
  if (first && earlier_rel_hook != NULL) earlier_rel_hook(root, rel, relid, entry);
}

static void on_join(PlannerInfo* root, RelOptInfo* joinrel, RelOptInfo* outer, RelOptInfo* inner,
                    JoinType type, JoinPathExtraData* extra) {
  const bool first = is_set("probe.works", "first");
  if (!first && earlier_join_hook != NULL)
    earlier_join_hook(root, joinrel, outer, inner, type, extra);
  if (type == JOIN_SEMI && is_set("probe.replace", "join")) {
    Path* left = outer->cheapest_total_path;
    Path* right = inner->cheapest_total_path;
    JoinCostWorkspace costs;
    initial_cost_nestloop(root, &costs, type, left, right, extra);
    replace_paths(joinrel, create_nestloop_path(root, joinrel, type, &costs, extra, left, right,
                                                extra->restrictlist, NIL, NULL));
  }
  if (first && earlier_join_hook != NULL)
    earlier_join_hook(root, joinrel, outer, inner, type, extra);
}

static void on_table(PlannerInfo* root, Oid table, bool is_parent, RelOptInfo* rel) {
  if (earlier_info_hook != NULL) earlier_info_hook(root, table, is_parent, rel);
  if (is_set("probe.claim", "on")) rel->fdw_private = rel;
}

static void hook_in(void) {
  if (set_rel_pathlist_hook == on_relation) return;
  earlier_rel_hook = set_rel_pathlist_hook;
  set_rel_pathlist_hook = on_relation;
  earlier_join_hook = set_join_pathlist_hook;
  set_join_pathlist_hook = on_join;
}

static PlannedStmt* on_query(Query* query, const char* text, int options, ParamListInfo values) {
  const set_rel_pathlist_hook_type saved_rel_hook = set_rel_pathlist_hook;
  const set_join_pathlist_hook_type saved_join_hook = set_join_pathlist_hook;
  const bool restores = is_set("probe.swap", "restore");
  if (restores || is_set("probe.swap", "insist")) hook_in();
  PlannedStmt* plan = (earlier_planner_hook != NULL ? earlier_planner_hook : standard_planner)(
      query, text, options, values);
  if (restores) {
    set_rel_pathlist_hook = saved_rel_hook;
    set_join_pathlist_hook = saved_join_hook;
  }
  return plan;
}

PGDLLEXPORT void _PG_init(void);

void _PG_init(void) {
  earlier_planner_hook = planner_hook;
  planner_hook = on_query;
  earlier_info_hook = get_relation_info_hook;
  get_relation_info_hook = on_table;
  if (!is_set("probe.swap", "restore")) hook_in();
}
