#include "planner/estimate/late_ranges.h"

#include "keyspec/formula.h"
#include "planner/estimate/columns.h"
#include "planner/estimate/forecast.h"

extern "C" {
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
}

namespace zrefine {

std::optional<double> late_range_factor(PlannerInfo* root, const ZIndex& index, Node* column,
                                        const List* clauses) {
  const RelOptInfo* rel = index.info->rel;
  List* late = NIL;
  std::array<Node*, 2> ends{};
  bool is_range = true;
  for (auto* clause : Each<RestrictInfo>(clauses)) {
    const auto compared = as_comparison(root, rel, as_node(clause->clause));
    Node* value = compared ? present_value(root, *compared) : nullptr;
    if (value == nullptr || IsA(value, Const)) continue;
    // The server's estimate for an equality depends little on the value.
    if (get_oprrest(compared->op) == F_EQSEL) return 1;
    late = lappend(late, clause);
    const auto ordering = ordering_of(compared->op);
    is_range &= ordering && ordering->strategy != kNotEqualStrategy && !compared->any;
    if (is_range) ends[ordering->strategy < BTEqualStrategyNumber ? 1 : 0] = value;
  }
  if (late == NIL) return 1;
  if (!is_range) return std::nullopt;
  // A dimension's knots can stand in for statistics.
  const auto dim = index.dimension_of(column);
  const auto share =
      typical_share(root, rel, dim ? index.dimensions[*dim] : Dimension{column}, ends[0], ends[1]);
  if (!share) return std::nullopt;
  return *share / std::max(selectivity_of(root, rel, late), 1e-12);
}

Selectivity share_passing(PlannerInfo* root, const ZIndex& index, List* filter) {
  const RelOptInfo* rel = index.info->rel;
  // The comparisons of each column. The two ends of a range are estimated together.
  List* columns = NIL;
  List* comparisons = NIL;
  for (auto* clause : Each<RestrictInfo>(filter)) {
    const auto compared = as_comparison(root, rel, as_node(clause->clause));
    if (!compared) continue;
    Node* column = strip_casts(compared->column);
    int i = 0;
    while (i < list_length(columns) && !equal(list_nth(columns, i), column)) ++i;
    if (i == list_length(columns)) {
      columns = lappend(columns, column);
      comparisons = lappend(comparisons, NIL);
    }
    lfirst(list_nth_cell(comparisons, i)) = lappend(nth<List>(comparisons, i), clause);
  }
  Selectivity share = selectivity_of(root, rel, filter);
  for (int i = 0; i < list_length(columns); ++i) {
    share *= late_range_factor(root, index, nth<Node>(columns, i), nth<List>(comparisons, i))
                 .value_or(1);
  }
  return std::min(share, 1.0);
}

}  // namespace zrefine
