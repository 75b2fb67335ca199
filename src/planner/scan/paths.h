// Adds ZScan's paths to a table.
#pragma once

#include "pg/nodes.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

/// For a table that can_use_indexes. `range_joins` are its JoinEstimates.
void add_scan_paths(PlannerInfo* root, RelOptInfo* rel, const List* range_joins);

}  // namespace zrefine
