// The part of the fit that is about columns of points.
#pragma once

#include "core/spec_fit.h"
#include "zindex/sample.h"

namespace zrefine {

/// Sets the two `fits`, of x and of y.
void fit_point(const Target& target, const TargetColumn& column, const TableSample& sample,
               DimensionFit* fits);

/// Gives a notice if it is a column of points, and much of its sample is something else.
bool warn_of_other_shapes(const TargetColumn& column, const TableSample& sample);

}  // namespace zrefine
