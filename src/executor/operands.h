// The values that a scan's conditions compare with.
#pragma once

#include "core/box.h"
#include "executor/plan.h"

extern "C" {
#include "nodes/execnodes.h"
}

namespace zrefine {

class Operands {
 public:
  Operands(List* expressions, PlanState* parent);
  /// For the planner, which may evaluate only those that are constants.
  explicit Operands(List* expressions) : expressions_(expressions) {}

  /// Holds the values, and whatever is built from them, until it is reset for the next pass.
  ExprContext* context() const { return context_; }

  /// The value for the current parameters. Absent where it is NULL.
  std::optional<Datum> evaluate(Operand operand) const;

  /// Detoasted, for a value that is compared over and over.
  std::optional<Datum> evaluate_flat(Operand operand) const;

 private:
  List* expressions_;
  /// Null for constants, which need no compiling.
  ExprState** compiled_ = nullptr;
  ExprContext* context_ = nullptr;
};

/// The integers `i` with `i <strategy> bound`.
Interval integers_where(int strategy, int64 bound);

/// The same for a value of type smallint, integer or bigint.
Interval integers_where(int strategy, Datum value, Oid type);

}  // namespace zrefine
