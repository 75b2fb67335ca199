// Estimates from the statistics that ANALYZE keeps on a key.
#pragma once

#include "planner/clauses/box_guess.h"

namespace zrefine {

/// The share of a table's rows whose `key` lies in `box`. `relid` is as for examine_variable.
Selectivity box_selectivity(PlannerInfo* root, Node* key, int relid, const BoxGuess& box);

}  // namespace zrefine
