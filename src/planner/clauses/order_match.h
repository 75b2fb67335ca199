// Finds how much of a query's order a z index can give.
#pragma once

#include "planner/clauses/scores.h"

namespace zrefine {

struct OrderMatch {
  /// The query's first pathkeys. The first is a dimension or a score, and the rest are dimensions
  /// or columns.
  List* pathkeys = NIL;
  /// One of each for every pathkey.
  Vector<SortKey> keys;
  List* values = NIL;
  /// The first pathkey, if it is no dimension.
  std::optional<ScoreMatch> score;
  /// Working that out may raise an error, so it must wait until a row has passed the filter.
  bool score_may_fail = false;
  bool is_parallel_safe = true;
};

/// Null if it can give none, or if the query would not gain by it.
const OrderMatch* match_order(PlannerInfo* root, const ZIndex& index);

}  // namespace zrefine
