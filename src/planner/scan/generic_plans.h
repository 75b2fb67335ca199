// Keeps a prepared statement on custom plans where only those can tell whether ZScan is best.
//
// After five runs, the server adopts the generic plan if that seems cheaper than the custom ones.
// But its cost rests on a guess that each range is tiny, so it nearly always does.
#pragma once

#include "pg/nodes.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

/// Call once, when the library is loaded.
void watch_generic_plans();

/// If the plan being made is a generic one, adds a scan of all of `rel` to its total cost. That
/// comes after all choices within the plan, JIT among them.
void discourage_generic_plan(const PlannerInfo* root, const RelOptInfo* rel, List* operands);

}  // namespace zrefine
