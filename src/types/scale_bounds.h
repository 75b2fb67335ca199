// What the planner and the scan know of zscale: which of its results a predicate can produce.
#pragma once

#include "pg/server.h"

extern "C" {
#include "access/stratnum.h"
}

namespace zrefine {

/// The prepared knots of one column. Allocated with palloc, and trivially destructible.
struct ColumnScale;

/// Results of zscale from `lo` to `hi`, inclusive. Empty where `lo > hi`.
struct Places {
  int32 lo;
  int32 hi;
};

/// Whether places_where serves the built-in B-tree operators between these base types.
bool scale_compares(Oid column_type, Oid value_type);

/// Places that hold zscale(c) for every non-NULL c with `c <strategy> value`, and never NULL's.
/// Raises no error. Depends on the settings that the comparison does, such as TimeZone.
Places places_where(const ColumnScale* scale, StrategyNumber strategy, Datum value, Oid value_type);

/// The place of NULL, which is the same on every scale.
Places null_places();

/// The places of all values other than NULL, on any scale.
Places non_null_places();

}  // namespace zrefine
