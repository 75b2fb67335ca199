// An estimate that rests on a table's present rows tells of them, to anyone who can see a plan.
#pragma once

#include "pg/nodes.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

/// Whether the user could be kept from any of the table's data: for want of a right, by a policy,
/// or by a barrier view that reads the table as its owner.
bool may_hide_rows(const PlannerInfo* root, const RelOptInfo* rel);

}  // namespace zrefine
