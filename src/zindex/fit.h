// Fits a key to a table's rows: chooses each column's knots, and writes them as SQL.
#pragma once

#include "zindex/target.h"

namespace zrefine {

struct Fit {
  /// For each column, an array literal without its quotes. Neither the text nor what it means
  /// depends on a setting.
  std::array<const char*, kMaxDims> knots;
};

/// Absent if the table has no rows. A column without values gets zero as its only knot, and a
/// notice.
std::optional<Fit> fit_to_rows(const Target& target);

/// Knots that only show a user how to write some.
Fit example_fit(const Target& target);

}  // namespace zrefine
