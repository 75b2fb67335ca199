// A bounded sample of a table's columns.
#pragma once

#include <array>

#include "zindex/target.h"

namespace zrefine {

/// Finite values of one column, in no order.
struct ColumnSample {
  /// `reals` is set where the type is_real(), and otherwise `integers`.
  int64_t* integers;
  double* reals;
  int count;
};

struct TableSample {
  bool has_rows;
  std::array<ColumnSample, kMaxDims> columns;
};

/// Reads with the caller's rights and row security. The same table gives the same sample.
TableSample sample_table(const Target& target);

}  // namespace zrefine
