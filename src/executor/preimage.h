// Turns a bound on a function of a column into bounds on the column.
#pragma once

#include "executor/operands.h"
#include "links/chain.h"

namespace zrefine {

/// The step's links. Absent where one has a NULL operand, which no row passes.
std::optional<Chain> chain_of(const ScanPlan& plan, const Step& step, const Operands& operands);

/// Fills `spans` so that they hold the number of every column value c with `f(c) <strategy> value`,
/// where f is the step's chain of links. Raises no error over a value.
void add_preimage(const ScanPlan& plan, const Step& step, Datum value, const Operands& operands,
                  Vector<Span>& spans);

}  // namespace zrefine
