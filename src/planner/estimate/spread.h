// How a column's values are spread along their number line (see measure_of in types/types.h).
#pragma once

#include "pg/nodes.h"
#include "pg/vector.h"

extern "C" {
#include "access/htup.h"
}

namespace zrefine {

/// Each way to make one gives null where there is nothing to go by.
class Spread {
 public:
  /// From a row of pg_statistic, which may be null.
  static const Spread* of_statistics(HeapTuple statistics);
  /// From an array with equally many rows between each two neighbours, such as a scale's knots.
  static const Spread* of_quantiles(Datum array);
  /// The same from measures, which it sorts.
  static const Spread* of_quantiles(const Vector<double>& measures);

  /// The value below which `share` of those lie that are not NULL.
  double quantile(double share) const;
  double mean() const;
  /// The share of all rows with a value from `lo` to `hi`.
  double share_between(double lo, double hi) const;

 private:
  /// The rows between two points are spread evenly. Two points of one value enclose its rows.
  struct Point {
    double value;
    double rows_below;
  };

  static const Spread* from_slots(HeapTuple statistics);
  /// A copy in one piece of memory.
  Spread* copy_to(MemoryContext context) const;
  double rows_below(double value, bool inclusive) const;
  double rows() const { return points_[points_.size() - 1].rows_below; }

  /// Ascending in both, at least two. Rows are counted as shares of the table.
  Vector<Point> points_;
  /// The share of one value that has no points of its own.
  double rare_value_ = 0;
};

}  // namespace zrefine
