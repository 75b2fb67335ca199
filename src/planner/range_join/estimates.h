// True sizes and costs for a table's joins to zrefine's ranges.
#pragma once

#include "planner/clauses/box_guess.h"
#include "planner/range_join/range_join.h"

namespace zrefine {

struct JoinEstimate {
  const RangeJoin* join;
  double ranges;
  /// The share of the table whose keys lie in any of the ranges.
  Selectivity covered;
  /// The rows for one range that pass the table's own conditions too.
  double rows_per_range;
};

/// The JoinEstimates of `rel`. Stores them in the join clauses, from which join sizes are worked
/// out later, and makes the index paths that take their bounds from the ranges again.
List* estimate_range_joins(PlannerInfo* root, RelOptInfo* rel);

/// The estimate for a join that has both its bounds among `clauses`, or null.
const JoinEstimate* estimate_among(const List* estimates, const List* clauses);

/// Corrects the rows of a parameterisation that includes one of the joins.
void correct_rows(const List* estimates, ParamPathInfo* parameters);

}  // namespace zrefine
