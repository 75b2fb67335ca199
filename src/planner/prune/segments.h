// What a zwithin says of the partitions that its key can be in, as comparisons.
//
// The partitions' bounds cut the keys into segments. A row of the box in the segment [a, b) has
// `key >= zjump_in(a, lo, hi) AND key < b`, which no value satisfies if the box misses the segment.
// The OR of these over all segments follows from the zwithin wherever the cuts are, so the choice
// of cuts can only make pruning better or worse, never wrong.
#pragma once

#include "pg/vector.h"
#include "planner/clauses/box_guess.h"

namespace zrefine {

/// Null unless the corners are valid constants.
Expr* constant_segments(PlannerInfo* root, const FuncExpr* within, const Vector<int64>& cuts);

/// The same, with calls of zjump_in for the executor to evaluate. Null if that cannot be called.
Expr* computed_segments(PlannerInfo* root, const FuncExpr* within, const Vector<int64>& cuts);

}  // namespace zrefine
