// Corrects the server's estimate of a table's rows, for the joins and sorts above it.
//
// Under a limit, the rows also decide how much of a scan the server charges for, as if they lay
// evenly along its way. But the columns have just proved to be related, and the rows may all lie at
// either end. So a correction alone never moves a query to or from a scan that stops early.
#pragma once

#include "planner/scan/demand.h"

namespace zrefine {

class RowCorrection {
 public:
  /// Multiplies the rows of `rel`, of its paths so far and of its parents by `factor`.
  RowCorrection(PlannerInfo* root, RelOptInfo* rel, double factor);

  /// Call if no ZScan is to take the incumbent's place.
  void keep_incumbent() const;

 private:
  Demand demand_;
  /// Null unless it stops early.
  Path* incumbent_ = nullptr;
  double share_before_ = 1;
};

}  // namespace zrefine
