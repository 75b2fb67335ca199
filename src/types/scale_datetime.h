// Comparisons between dates, timestamps and timestamps with time zone, seen from the column.
#pragma once

#include "types/scale_types.h"

namespace zrefine {

/// Where a value falls among a column's integers. Those below `lo` compare less than it, and those
/// above `hi` greater. Those up to `lo` are never greater, and those from `hi` on never less.
struct Position {
  int64 lo;
  int64 hi;
  /// Set if `lo` is known to be less than the value, and `hi` greater.
  bool between = false;
};

/// Requires two types of Family::kDateTime. Raises no error.
Position datetime_position(const ScaleType& column, const ScaleType& value_type, Datum value);

}  // namespace zrefine
