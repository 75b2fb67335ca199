// Keeps the operands of an ordered scan's score the same for a whole pass.
//
// A stable function, such as statement_timestamp or current_setting, may change between two fetches
// from a cursor. A row's score would then leave the bounds of its cell, and the row be lost.
#pragma once

#include "executor/operands.h"

namespace zrefine {

class FixedOperands {
 public:
  FixedOperands(const ScanPlan& plan, const Operands& operands);

  /// A copy of the score that reads them from an inner row, which a scan has no other use for.
  Expr* put_into(Expr* score);

  /// Gives `context` that row. The first call of a pass computes it, and must be part of the fetch
  /// that has bound the score.
  void supply(ExprContext* context);
  void forget();

 private:
  static Node* replace(Node* expr, void* self);

  List* expressions_;
  const Operands& operands_;
  /// Those that could change.
  Vector<Operand> chosen_;
  /// Null if there are none.
  TupleTableSlot* row_ = nullptr;
};

}  // namespace zrefine
