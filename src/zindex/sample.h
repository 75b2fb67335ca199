// A bounded sample of a table's columns.
#pragma once

#include <array>

#include "core/label_fit.h"
#include "zindex/target.h"

namespace zrefine {

/// What a column of points had in all the rows that were read.
struct PointTally {
  /// Other than NULL.
  int64 values;
  int64 points;
  /// That of the first point.
  int32 srid;
  bool has_other_srids;
  bool exceeds_lonlat;
};

/// The values of one dimension, other than NULL, NaN and infinities. It has one of the arrays.
struct DimensionSample {
  /// For format 1, where the type is not real.
  int64_t* integers;
  /// In the order of their rows.
  double* numbers;
  SampledLabel* labels;
  int count;
  /// For a point's first dimension.
  PointTally tally;
};

struct TableSample {
  /// How many were read, in the pass over all columns.
  int64 rows;
  /// About how many the table has.
  double all_rows;
  std::array<DimensionSample, kMaxDims> dims;
};

/// The same table gives the same sample. zindex/row_query.h says with whose rights it is read.
TableSample sample_table(const Target& target);

}  // namespace zrefine
