// What the server's estimates for spatial conditions do not say about a scan.
#pragma once

#include "planner/estimate/forecast.h"

namespace zrefine {

/// For each dimension, the factor for the server's guess at a window whose place comes later.
std::array<double, kMaxDims> late_window_factors(PlannerInfo* root, const ZIndex& index,
                                                 const ScanMatch& match, const Forecast& forecast);

/// Whether some spatial condition's values come later.
bool has_late_window(const ScanMatch& match, const Forecast& forecast);

/// Whether some window may be far larger than the box that a spatial index would search.
bool has_loose_window(const ScanMatch& match);

/// The entries in special cells that the scan reads, by a probe. 0 where none is allowed. It reads
/// those of the points that its conditions test, and of those among the dimensions `scored`.
double special_entries(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
                       const Forecast& forecast, uint32 scored = 0);

}  // namespace zrefine
