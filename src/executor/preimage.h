// Turns a bound on a function of a column into bounds on the column.
#pragma once

#include "executor/operands.h"

namespace zrefine {

/// Fills `spans` so that they hold the number of every column value c with `f(c) <strategy> value`,
/// where f is the step's chain of links. Raises no error over a value.
void add_preimage(const ScanPlan& plan, const Step& step, Datum value, const Operands& operands,
                  Vector<Span>& spans);

}  // namespace zrefine
