// The types that zscale takes, and their values as the numbers that a scale works on.
#pragma once

#include "pg/server.h"

namespace zrefine {

/// PostgreSQL's B-tree operators compare any two types of one family.
enum class Family : uint8 { kInteger, kBoolean, kTime, kDateTime, kFloat, kNumeric };

struct ScaleType {
  Oid oid;
  Family family;
  /// The extremes of integer_of, for the types that have it.
  int64 min;
  int64 max;
  /// What a scale with a single knot takes for its span.
  int64 unit;

  /// Whether values are read with real_of rather than integer_of.
  bool is_real() const { return family == Family::kFloat || family == Family::kNumeric; }
};

/// Null unless zscale takes this base type.
const ScaleType* find_scale_type(Oid type);

/// Keeps the type's order exactly. Dates count days, times and timestamps microseconds.
int64 integer_of(const ScaleType& type, Datum value);

/// Keeps the type's order, but numerics that are close or extreme may become equal.
double real_of(const ScaleType& type, Datum value);

/// False for NaN and for the infinities, those of dates and timestamps included.
bool is_finite(const ScaleType& type, Datum value);

}  // namespace zrefine
