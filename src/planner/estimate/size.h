// How much of an index and its table one pass of ZScan reads.
#pragma once

#include "planner/clauses/order_match.h"
#include "planner/estimate/columns.h"
#include "planner/estimate/forecast.h"

namespace zrefine {

struct ScanSize {
  double leaves;
  /// How often a block of keys is tested against a box.
  double box_tests;
  /// Index entries that are in the boxes, or have a NULL key that must be read.
  double entries;
  /// The rows that meet the plan's conditions.
  double matches;
  HeapWindow window;
  /// The share of the entries whose keys prove that they match.
  double sure = 1;
  /// What a scan in order reads before its first row: a share of the leaves, and so many rows.
  double leaves_at_start = 1;
  double rows_at_start = 0;
  /// Null unless the query is in the order of a score that the index could give.
  const ScoreMatch* score = nullptr;
  /// From 0 to 1: how far the table is stored in key order.
  double clustering = 0;
  /// The matches over what the columns' own statistics would give, as far as the index has shown.
  double relation = 1;
  /// For some bounds at least, that is far below 1.
  bool is_bunched = false;
};

/// The sizes differ only where something is not known.
struct ScanEstimate {
  Forecast forecast;
  /// If the server's guess holds for each unknown range.
  ScanSize hoped;
  /// If it holds for one of them, and the others are wide open.
  ScanSize cautious;
  /// If all are wide open, and columns that could not be probed turn out to be correlated.
  ScanSize feared;
  /// The true rows over the server's estimate, where the index has shown that to be wrong.
  std::optional<double> row_factor;
};

/// `range_joins` are the table's JoinEstimates. `order` is null unless the scan could give one.
ScanEstimate estimate_size(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
                           const OrderMatch* order, const List* range_joins);

}  // namespace zrefine
