#include "planner/hooks.h"

#include "planner/clauses/z_index.h"
#include "planner/prune/prune.h"
#include "planner/range_join/estimates.h"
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
set_rel_pathlist_hook_type earlier_rel_hook = nullptr;
set_join_pathlist_hook_type earlier_join_hook = nullptr;

void describe_relation(PlannerInfo* root, Oid table, bool is_parent, RelOptInfo* rel) {
  if (earlier_info_hook != nullptr) earlier_info_hook(root, table, is_parent, rel);
  prune_now(root, rel);
}

void plan_relation(PlannerInfo* root, RelOptInfo* rel, Index relid, RangeTblEntry* entry) {
  if (earlier_rel_hook != nullptr) earlier_rel_hook(root, rel, relid, entry);
  if (entry->inh) prune_at_run_time(root, rel);
  if (entry->rtekind != RTE_RELATION || IS_DUMMY_REL(rel)) return;
  const List* range_joins = rel->joininfo != NIL ? estimate_range_joins(root, rel) : NIL;
  if (enable_scan && can_use_indexes(root, rel)) add_scan_paths(root, rel, range_joins);
}

void plan_join(PlannerInfo* root, RelOptInfo* joinrel, RelOptInfo* outer, RelOptInfo* inner,
               JoinType type, JoinPathExtraData* extra) {
  if (earlier_join_hook != nullptr) earlier_join_hook(root, joinrel, outer, inner, type, extra);
  if (type == JOIN_SEMI) add_semi_join_paths(root, joinrel, outer, inner, extra);
}

}  // namespace

void install_planner_hooks() {
  DefineCustomBoolVariable("zrefine.enable_scan", "Lets the planner choose ZScan.", nullptr,
                           &enable_scan, true, PGC_USERSET, GUC_EXPLAIN, nullptr, nullptr, nullptr);
  MarkGUCPrefixReserved("zrefine");
  earlier_info_hook = std::exchange(get_relation_info_hook, describe_relation);
  earlier_rel_hook = std::exchange(set_rel_pathlist_hook, plan_relation);
  earlier_join_hook = std::exchange(set_join_pathlist_hook, plan_join);
}

}  // namespace zrefine
