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

/// As few times as it could well run: another join may thin out the outer rows, and without
/// statistics their number is a mere default.
double fewest_loops(PlannerInfo* root, const RelOptInfo* rel, Relids outer);

/// Whether a join on these RestrictInfos could be hashed or merged.
bool has_equality(const List* clauses);

}  // namespace zrefine
