// Offers ZScan to the planner, and turns a chosen path into a plan.
#pragma once

#include "pg/nodes.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

/// For a table that can_use_indexes. `range_joins` are its JoinEstimates.
void add_scan_paths(PlannerInfo* root, RelOptInfo* rel, const List* range_joins);

}  // namespace zrefine
