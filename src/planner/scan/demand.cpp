#include "planner/scan/demand.h"

#include "pg/versions.h"

extern "C" {
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
}

namespace zrefine {
namespace {

/// Only then does the server expect a semi-join to find out quickly that a row has no match.
bool searches_by_all_join_clauses(const Path* path) {
  if (IsA(path, BitmapHeapPath)) path = reinterpret_cast<const BitmapHeapPath*>(path)->bitmapqual;
  if (!IsA(path, IndexPath) || path->param_info == nullptr) return false;
  List* searched = reinterpret_cast<const IndexPath*>(path)->indexclauses;
  for (auto* clause : Each<RestrictInfo>(path->param_info->ppi_clauses)) {
    if (!is_redundant_with_indexclauses(clause, searched)) return false;
  }
  return true;
}

}  // namespace

bool is_in_order(const PlannerInfo* root, const Path* path) {
  return root->query_pathkeys != NIL && path->pathkeys != NIL &&
         linitial(root->query_pathkeys) == linitial(path->pathkeys);
}

bool may_stop_in_order(const PlannerInfo* root, const List* paths) {
  // The server offers to find min and max by an index before it plans the table.
  if (root->upper_rels[UPPERREL_GROUP_AGG] != NIL) return true;
  for (const auto* path : Each<Path>(paths)) {
    if (root->tuple_fraction > 0 && is_in_order(root, path) && !is_disabled(path)) return true;
  }
  return false;
}

RelOptInfo* whole_table(const PlannerInfo* root, const RelOptInfo* rel) {
  const bool is_child = rel->reloptkind == RELOPT_OTHER_MEMBER_REL;
  return root
      ->simple_rel_array[is_child ? bms_singleton_member(rel->top_parent_relids) : rel->relid];
}

bool finds_extreme(const PlannerInfo* root) {
  if (root->parent_root == nullptr || !root->parent_root->parse->hasAggs ||
      list_length(root->parse->targetList) != 1) {
    return false;
  }
  const char* name = nth<TargetEntry>(root->parse->targetList, 0)->resname;
  return name != nullptr && strcmp(name, "agg_target") == 0;
}

Demand::Demand(PlannerInfo* root, const RelOptInfo* rel, Relids outer) : root_(root), rel_(rel) {
  const RelOptInfo* whole = whole_table(root, rel);
  partitions_ = std::max(whole->rows / clamp_row_est(rel->rows), 1.0);
  if (whole->consider_param_startup && !bms_equal(outer, rel->lateral_relids)) {
    wanted_ = 1;
    is_semi_join_ = true;
    return;
  }
  if (root->tuple_fraction <= 0 || !reads_one_table(root) || groups_rows(root) ||
      root->parse->hasWindowFuncs) {
    return;
  }
  wanted_ = root->tuple_fraction;
  needs_order_ = root->query_pathkeys != NIL;
}

Demand Demand::of_first_rows(PlannerInfo* root, const RelOptInfo* rel) {
  Demand demand(root, rel, rel->lateral_relids);
  demand.wanted_ = root->tuple_fraction;
  demand.needs_order_ = true;
  return demand;
}

bool Demand::stops_early(const Path* path) const {
  return wanted_ > 0 && (!needs_order_ || is_in_order(root_, path));
}

double Demand::share_taken(double rows) const {
  if (wanted_ <= 0) return 1;
  return wanted_ < 1 ? wanted_ : wanted_ / std::max(rows * partitions_, wanted_);
}

double Demand::share_needed(double rows) const {
  constexpr double kShortPage = 10;
  const double share = share_taken(rows);
  if (wanted_ >= 1 || !needs_order_) return share;
  return std::min(share, kShortPage / std::max(rows * partitions_, kShortPage));
}

Cost Demand::cost_of(const Path* path) const {
  if (is_semi_join_ && !searches_by_all_join_clauses(path)) return path->total_cost;
  if (!stops_early(path)) return path->total_cost + sort_cost(path);
  return path->startup_cost + share_taken(path->rows) * (path->total_cost - path->startup_cost);
}

Cost Demand::sort_cost(const Path* path) const {
  if (wanted_ <= 0 || stops_early(path)) return 0;
  const double rows = std::max(rel_->rows, 2.0);
  const double limit = root_->limit_tuples > 0 ? 2 * root_->limit_tuples : INFINITY;
  return 2 * cpu_operator_cost * rows * std::log2(std::min(rows * partitions_, limit));
}

}  // namespace zrefine
