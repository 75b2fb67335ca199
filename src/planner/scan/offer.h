// Decides on what terms a ZScan is offered to the planner, if at all.
#pragma once

#include "planner/scan/custom_path.h"

namespace zrefine {

/// All that it takes to make the paths for one index and one set of outer relations.
struct Offer {
  ScanCost cost;
  Stakes stakes;
  /// In nanoseconds, for the rows that the query takes. Set only if it takes the first in order.
  double time = 0;
  /// 0 where there is to be no partial path. The rest is for that path.
  int workers = 0;
  Cost worker_overhead = 0;
  /// Whatever the sum, its total cost is no more than this.
  Cost most_with_workers = INFINITY;
  /// The scans of all the table's partitions together repay the start of workers.
  bool is_long = false;
};

/// `parameters` is null for a scan that takes no values from other relations.
std::optional<Offer> make_offer(PlannerInfo* root, const ScanChoice& choice,
                                ParamPathInfo* parameters, const ScanEstimate& estimate,
                                const List* range_joins);

}  // namespace zrefine
