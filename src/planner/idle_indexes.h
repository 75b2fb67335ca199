// Spares the server a futile search for ways to use a z index on each partition of a joined table.
//
// For each column of each index, the server goes through the join's equalities and sort keys, of
// which every partition has a copy. That takes time in the square of the partitions. An index on
// nothing but a call of zencode or zorder is of no use to it unless the query has such a call too.
// So while the server makes its paths, we show it that index with no key column.
#pragma once

#include "pg/nodes.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

/// Call when the server has described `rel`.
void idle_z_indexes(PlannerInfo* root, const RelOptInfo* rel);

/// Call when it has made its paths.
void wake_z_indexes(const RelOptInfo* rel);

}  // namespace zrefine
