// Tries a scan's box on the index while the query is planned.
#pragma once

#include "planner/estimate/census.h"
#include "planner/estimate/forecast.h"

namespace zrefine {

/// Not where it would be slow, tell nothing, or tell of rows that are hidden from the user.
bool may_probe(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
               const Forecast& forecast);

/// The census of the box that the constant bounds make with example `example` of each typical
/// range. Absent if that box can only be had roughly.
std::optional<Census> probe(const ZIndex& index, const ScanMatch& match, const Forecast& forecast,
                            int example, std::optional<double> expected);

}  // namespace zrefine
