// Skips the partitions that the box of a zwithin misses, in tables partitioned by range on the key.
//
// The server's own pruning does the work. It is shown a clause that zwithin implies and that it
// understands (see segments.h). No row is ever tested against that clause.
#pragma once

#include "pg/nodes.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

/// For constant boxes. Call it as the planner builds each relation, before a partition has paths
/// or a foreign one is asked for estimates.
void prune_now(PlannerInfo* root, RelOptInfo* rel);

/// For boxes that are known only when the query runs. Call it once the children of `parent` have
/// been planned, so that they do not inherit the clause, and its own paths are final.
void prune_at_run_time(PlannerInfo* root, RelOptInfo* parent);

}  // namespace zrefine
