// SQL values as the core's types, and the errors for those that do not fit.
#pragma once

#include <optional>

#include "core/box.h"
#include "pg/server.h"

namespace zrefine {

/// An int[] of 1 to kMaxDims elements.
struct Coordinates {
  int dims = 0;
  /// Bit d is set where element d is NULL; its value is then 0.
  uint32_t nulls = 0;
  Point values{};

  bool is_null(int dim) const { return (nulls >> dim & 1) != 0; }
};

/// Raises an error that names the argument `name` unless `array` is flat and of a usable length.
Coordinates coordinates_argument(Datum array, const char* name);

/// Raises an error that names the argument `name` unless there is such a shape.
const Shape& shape_argument(int dims, const char* name);

/// An empty box has a shape too.
struct BoxArgument {
  const Shape* shape;
  std::optional<Box> box;
};

/// The box between two int[] corners, clipped to the domain. NULL elements are open sides.
BoxArgument box_argument(Datum lo, Datum hi);

}  // namespace zrefine
