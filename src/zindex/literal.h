// Knots as SQL text.
#pragma once

#include "zindex/sample.h"

namespace zrefine {

/// A quoted array literal of knots for this sample, which it reorders. The text, and what it means,
/// depend on no setting. A sample without values gets the type's zero as its only knot.
const char* knots_literal(const ColumnType& type, ColumnSample& sample);

}  // namespace zrefine
