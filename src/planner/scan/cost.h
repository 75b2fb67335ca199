// ZScan's cost, in the units of the server's own scans.
#pragma once

#include "planner/scan/size.h"

namespace zrefine {

struct ScanCost {
  Cost startup;
  /// Reading pages, which the server takes to be no faster with more processes.
  Cost disk;
  Cost cpu;
  double heap_pages;
};

/// The cost of one pass of `loops`, without that of computing the output columns.
ScanCost estimate_cost(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
                       const ScanSize& size, double loops);

}  // namespace zrefine
