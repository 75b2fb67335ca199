#include "planner/hooks.h"

#include "planner/clauses/z_index.h"
#include "planner/first_hook.h"
#include "planner/idle_indexes.h"
#include "planner/prune/prune.h"
#include "planner/range_join/estimates.h"
#include "planner/scan/generic_plans.h"
#include "planner/scan/paths.h"

extern "C" {
#include "optimizer/paths.h"
#include "optimizer/plancat.h"
#include "utils/guc.h"
}

namespace zrefine {
namespace {

bool enable_scan = true;
get_relation_info_hook_type earlier_info_hook = nullptr;

/// Whether `rel` is written to, and another module has attached its own state to it. Such a module
/// may keep rows elsewhere, and move them into the heap when it sees a scan of a kind that it
/// knows. TimescaleDB does so for compressed rows, and leaves the paths as they are.
bool is_written_by_another_module(const PlannerInfo* root, const RelOptInfo* rel) {
  return rel->fdw_private != nullptr && bms_overlap(rel->relids, root->all_result_relids);
}

bool is_live_table(RelOptInfo* rel) { return rel->rtekind == RTE_RELATION && !IS_DUMMY_REL(rel); }

void plan_relation(set_rel_pathlist_hook_type other_modules, PlannerInfo* root, RelOptInfo* rel,
                   Index relid, RangeTblEntry* entry) {
  wake_z_indexes(rel);
  if (is_live_table(rel)) {
    const List* range_joins = estimate_range_joins(root, rel);
    if (enable_scan && can_use_indexes(root, rel) && !is_written_by_another_module(root, rel)) {
      add_scan_paths(root, rel, range_joins);
    }
  }
  const bool was_parent = entry->inh;
  other_modules(root, rel, relid, entry);

  // What follows adds no path.
  if (!entry->inh) return;
  // A module has only now given the table its children, and with them its size.
  if (!was_parent && is_live_table(rel)) estimate_range_joins(root, rel);
  prune_at_run_time(root, rel);
}

void plan_join(set_join_pathlist_hook_type other_modules, PlannerInfo* root, RelOptInfo* joinrel,
               RelOptInfo* outer, RelOptInfo* inner, JoinType type, JoinPathExtraData* extra) {
  if (type == JOIN_SEMI) add_semi_join_paths(root, joinrel, outer, inner, extra);
  other_modules(root, joinrel, outer, inner, type, extra);
}

void step_forward() {
  FirstHook<&set_rel_pathlist_hook, plan_relation>::step_forward();
  FirstHook<&set_join_pathlist_hook, plan_join>::step_forward();
}

/// The server calls this for each table before it makes any path.
void describe_relation(PlannerInfo* root, Oid table, bool is_parent, RelOptInfo* rel) {
  if (earlier_info_hook != nullptr) earlier_info_hook(root, table, is_parent, rel);
  step_forward();
  idle_z_indexes(root, rel);
  prune_now(root, rel);
}

}  // namespace

void install_planner_hooks() {
  DefineCustomBoolVariable("zrefine.enable_scan", "Lets the planner choose ZScan.", nullptr,
                           &enable_scan, true, PGC_USERSET, GUC_EXPLAIN, nullptr, nullptr, nullptr);
  MarkGUCPrefixReserved("zrefine");
  earlier_info_hook = std::exchange(get_relation_info_hook, describe_relation);
  watch_generic_plans();
  // The library may be loaded in mid-planning, after the query's last table was described.
  step_forward();
}

}  // namespace zrefine
