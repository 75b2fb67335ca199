#include "planner/scan/rows.h"

#include "planner/estimate/columns.h"
#include "planner/scan/incumbent.h"

extern "C" {
#include "optimizer/optimizer.h"
}

namespace zrefine {
namespace {

/// From the start, since the server has rounded its own figure up to a whole row.
double corrected_rows(PlannerInfo* root, const RelOptInfo* rel, List* clauses, double factor) {
  return clamp_row_est(rel->tuples * std::min(selectivity_of(root, rel, clauses) * factor, 1.0));
}

void set_rows(PlannerInfo* root, RelOptInfo* rel, double factor) {
  const double before = rel->rows;
  const double rows = corrected_rows(root, rel, rel->baserestrictinfo, factor);
  rel->rows = rows;
  for (auto* parameters : Each<ParamPathInfo>(rel->ppilist)) {
    List* clauses = list_concat_copy(parameters->ppi_clauses, rel->baserestrictinfo);
    parameters->ppi_rows = std::min(corrected_rows(root, rel, clauses, factor), rows);
  }
  for (auto* path : Each<Path>(rel->pathlist)) {
    path->rows = path->param_info != nullptr ? path->param_info->ppi_rows : rows;
  }
  for (auto* path : Each<Path>(rel->partial_pathlist)) {
    path->rows = clamp_row_est(rows * std::min(path->rows / before, 1.0));
  }
  while (rel->reloptkind == RELOPT_OTHER_MEMBER_REL) {
    rel = root->simple_rel_array[root->append_rel_array[rel->relid]->parent_relid];
    // Before 18, the server gives a parent as many tuples as it has rows that pass.
    const bool tuples_are_rows = rel->tuples == rel->rows;
    rel->rows = clamp_row_est(rel->rows + rows - before);
    if (tuples_are_rows) rel->tuples = rel->rows;
  }
}

}  // namespace

RowCorrection::RowCorrection(PlannerInfo* root, RelOptInfo* rel, double factor)
    : demand_(root, rel, rel->lateral_relids) {
  Path* incumbent = find_incumbent(demand_, rel->pathlist, rel->lateral_relids);
  if (incumbent != nullptr && demand_.stops_early(incumbent)) {
    incumbent_ = incumbent;
    share_before_ = demand_.share_taken(incumbent->rows);
  } else if (incumbent != nullptr && factor > 1) {
    for (auto* path : Each<Path>(list_concat_copy(rel->pathlist, rel->partial_pathlist))) {
      if (demand_.stops_early(path)) path->startup_cost = path->total_cost;
    }
  }
  set_rows(root, rel, factor);
}

void RowCorrection::keep_incumbent() const {
  if (incumbent_ == nullptr) return;
  const double kept = std::min(share_before_ / demand_.share_taken(incumbent_->rows), 1.0);
  incumbent_->total_cost -= (1 - kept) * (incumbent_->total_cost - incumbent_->startup_cost);
}

}  // namespace zrefine
