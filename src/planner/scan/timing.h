// How long a ZScan and one of the server's own scans would really take, in nanoseconds.
//
// The server's costs cannot settle that. They charge for a scattered page as if it came from disk,
// and rest on the server's own guesses of the rows. Both scans are timed here on the same rows,
// with the pages in memory as far as they fit. Only the ratio of two such times is ever used.
#pragma once

#include "planner/estimate/size.h"
#include "planner/scan/demand.h"

namespace zrefine {

/// One supposition about the rows, on which both scans are timed.
struct Scenario {
  PlannerInfo* root;
  const ZIndex& index;
  const ScanMatch& match;
  const Forecast& forecast;
  const ScanSize& size;
  const Demand& demand;
  /// The scan is not repeated for each row of another.
  bool runs_once;

  Scenario with(const ScanSize& other_size, const Demand& other_demand) const {
    return {root, index, match, forecast, other_size, other_demand, runs_once};
  }
};

double time_zscan(const Scenario& scenario, const Path* path);

/// A partial path is timed with all its workers. Absent for a kind of path that is not known here.
std::optional<double> time_rival(const Scenario& scenario, Path* path);

}  // namespace zrefine
