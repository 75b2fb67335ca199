// The part of the fit that is about columns of points.
#pragma once

#include "core/spec_fit.h"
#include "zindex/sample.h"

namespace zrefine {

/// `part` is 0 for x, and 1 for y.
DimensionFit fit_coordinate(const Target& target, const TargetColumn& column, int part,
                            const TableSample& sample);

/// Gives a notice if it is a column of points, and much of its sample is something else.
bool warn_of_other_shapes(const TargetColumn& column, const TableSample& sample);

}  // namespace zrefine
