// Corrects the server's estimate of a table's rows, for the joins and sorts above it.
#pragma once

#include "pg/nodes.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

/// Multiplies the rows of `rel`, of its paths so far and of its parents by `factor`.
void correct_table_rows(PlannerInfo* root, RelOptInfo* rel, double factor);

}  // namespace zrefine
