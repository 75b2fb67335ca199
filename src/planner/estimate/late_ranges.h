// Corrects the server's guess for a range whose bounds come later, on any column of the table.
//
// The server takes every such range for a narrow one, whatever the rows that give its bounds.
#pragma once

#include "planner/clauses/z_index.h"

namespace zrefine {

/// What the server's estimate for `clauses`, which are RestrictInfos on `column`, must be
/// multiplied by. Absent if they have bounds of which nothing is known.
std::optional<double> late_range_factor(PlannerInfo* root, const ZIndex& index, Node* column,
                                        const List* clauses);

/// The share of rows that pass `filter`, a list of RestrictInfos on any columns.
Selectivity share_passing(PlannerInfo* root, const ZIndex& index, List* filter);

}  // namespace zrefine
