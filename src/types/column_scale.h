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

/// The scale for the array's element type, as one allocation in `context`. Raises an error, and
/// allocates nothing there, unless the knots are valid.
ColumnScale* make_column_scale(Datum knots, MemoryContext context);

}  // namespace zrefine
