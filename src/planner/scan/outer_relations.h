// The sets of other relations whose rows could narrow a ZScan on the inner side of a nested loop.
#pragma once

#include "planner/clauses/z_index.h"

namespace zrefine {

/// A list of Relids, without repeats. The first is what the table needs in any case, often nothing.
List* useful_outer_relations(PlannerInfo* root, const ZIndex& index);

/// The join clauses that a scan of `rel` can test, given values from `outer`. Null if that is
/// empty.
ParamPathInfo* parameters_for(PlannerInfo* root, RelOptInfo* rel, Relids outer);

/// About how often a scan that takes values from `outer` runs.
double estimate_loops(PlannerInfo* root, Relids outer);

}  // namespace zrefine
