// How much of an index and its table one pass of ZScan reads.
#pragma once

#include "planner/scan/match.h"

namespace zrefine {

struct ScanSize {
  double leaves;
  /// Index entries that are in the boxes, or have a NULL key that must be read.
  double entries;
  /// How often a block of keys is tested against a box.
  double box_tests;
};

/// `range_joins` are the table's JoinEstimates.
ScanSize estimate_size(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
                       const List* range_joins);

}  // namespace zrefine
