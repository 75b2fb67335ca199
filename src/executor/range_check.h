// The recheck of a lossy key in its commonest form: ranges on columns of fixed width.
//
// The server's expression evaluator spends a function call on each comparison, and in all about a
// third of the time that fetching the row takes. This gives the same verdict from one integer test
// for each column.
#pragma once

#include "executor/operands.h"

namespace zrefine {

class RangeCheck {
 public:
  /// Whether the plan's steps are all of that form. Its other conditions are never lossy.
  static bool serves(const ScanPlan& plan);

  void start(const ScanPlan& plan, const Operands& operands);

  bool passes(TupleTableSlot* slot) const;

 private:
  struct Column {
    int index;
    int64 (*ordinal_of)(Datum value);
    Interval allowed;
  };

  std::array<Column, kMaxDims> columns_;
  int count_ = 0;
  int last_attribute_ = 0;
};

}  // namespace zrefine
