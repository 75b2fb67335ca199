// An array of knots, checked and made ready for use.
#pragma once

#include <variant>

#include "core/scale.h"
#include "types/types.h"

namespace zrefine {

struct ColumnScale {
  const ColumnType& type;
  /// Over doubles where type.is_real().
  std::variant<Scale<int64_t>, Scale<double>> scale;

  Place place_integer(int64 value) const {
    Assert(!type.is_real());
    return std::get_if<0>(&scale)->place(value);
  }

  Place place_real(double value) const {
    Assert(type.is_real());
    return std::get_if<1>(&scale)->place(value);
  }

  Place place(Datum value) const {
    return type.is_real() ? place_real(type.real_of(value)) : place_integer(type.integer_of(value));
  }
};

/// Whether make_column_scale would accept them.
bool are_valid_knots(Datum knots);

/// The scale for the array's element type, as one allocation in `context`. Raises an error, and
/// allocates nothing there, unless the knots are valid.
ColumnScale* make_column_scale(Datum knots, MemoryContext context);

/// The scale of the latest knots at one call site of zscale, kept in its fn_extra.
struct CallScale {
  ColumnScale* scale;
  /// A copy of those knots; null if they are a literal, and so never differ.
  struct varlena* knots;
};

/// The part of scale_for_call that an index, with its literal knots, needs only once.
const ColumnScale& refresh_call_scale(FmgrInfo* flinfo, Datum argument);

/// make_column_scale, unless this call site had the same knots last time.
inline const ColumnScale& scale_for_call(FmgrInfo* flinfo, Datum knots) {
  const auto* cache = static_cast<const CallScale*>(flinfo->fn_extra);
  if (cache != nullptr && cache->scale != nullptr && cache->knots == nullptr) return *cache->scale;
  return refresh_call_scale(flinfo, knots);
}

}  // namespace zrefine
