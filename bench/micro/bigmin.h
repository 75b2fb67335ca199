// The baseline: Tropf and Herzog's BIGMIN as it is usually taught, one bit at a time.
#pragma once

#include <optional>

#include "core/box.h"

namespace zrefine {

/// The same answers as jump_in. Each step takes constant time, and the walk ends as soon as the
/// answer is known, so the baseline is not slowed for effect. It steps through a regular shape.
inline std::optional<Key> textbook_bigmin(const Box& box, Key from) {
  const Shape& shape = box.shape();
  ZREFINE_REQUIRE(shape.regular() && from <= shape.last_key());
  Key min = box.first();
  Key max = box.last();
  std::optional<Key> bigmin;
  int dim = shape.dims();
  for (Key bit = (shape.last_key() >> 1) + 1; bit != 0; bit >>= 1) {
    dim = (dim == 0 ? shape.dims() : dim) - 1;
    const Key lower_bits = shape.mask(dim) & (bit - 1);
    const int row = ((from & bit) != 0) * 4 + ((min & bit) != 0) * 2 + ((max & bit) != 0);
    switch (row) {
      case 0b001:
        bigmin = (min & ~lower_bits) | bit;
        max = (max & ~bit) | lower_bits;
        break;
      case 0b011:
        return min;
      case 0b100:
        return bigmin;
      case 0b101:
        min = (min & ~lower_bits) | bit;
        break;
      default:
        break;
    }
  }
  return from;
}

}  // namespace zrefine
