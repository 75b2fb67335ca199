// Finds how much of a query's order a z index can give.
#pragma once

#include "executor/plan.h"
#include "planner/clauses/z_index.h"

namespace zrefine {

struct OrderMatch {
  /// The query's first pathkeys. The first is a dimension, and the rest are that or columns.
  List* pathkeys = NIL;
  /// One of each for every pathkey.
  Vector<SortKey> keys;
  List* values = NIL;
};

/// Null if it can give none, or if the query would not gain by it.
const OrderMatch* match_order(PlannerInfo* root, const ZIndex& index);

}  // namespace zrefine
