// The join of a key to zrefine's ranges: `key BETWEEN r.zlo AND r.zhi`.
//
// Left alone, the server guesses that such a join matches a ninth of all pairs, and scans the whole
// table. But the ranges are disjoint, so each row matches at most one.
#pragma once

#include "planner/range_join/range_field.h"

namespace zrefine {

/// Both bounds come from the same row of one call.
struct RangeJoin {
  Node* key;
  /// The relation that supplies the ranges, and its call.
  Index ranges;
  FuncExpr* call;
  RestrictInfo* lower;
  RestrictInfo* upper;
};

/// The RangeJoins among `clauses` whose key is computed from the relations `key_relids` alone.
List* find_range_joins(PlannerInfo* root, List* clauses, Relids key_relids);

/// Offers to run an EXISTS over the ranges as an inner join that starts from the ranges.
void add_semi_join_paths(PlannerInfo* root, RelOptInfo* joinrel, RelOptInfo* outer,
                         RelOptInfo* inner, JoinPathExtraData* extra);

}  // namespace zrefine
