#include "core/box.h"

#include <algorithm>

#include "core/codec.h"

namespace zrefine {

std::optional<Box> Box::clip(const Shape& shape, const Bounds& bounds) {
  Cell lower{};
  Cell upper{};
  for (int dim = 0; dim < shape.dims(); ++dim) {
    const Axis axis = shape.axis(dim);
    const auto [lo, hi] = overlap(bounds[dim], {axis.min_coordinate(), axis.max_coordinate()});
    if (lo > hi) return std::nullopt;
    lower[dim] = axis.bias(lo);
    upper[dim] = axis.bias(hi);
  }
  return Box(shape, encode(shape, lower), encode(shape, upper));
}

std::optional<Box> intersect(const Box& a, const Box& b) {
  ZREFINE_REQUIRE(a.shape() == b.shape());
  Key first = 0;
  Key last = 0;
  for (int dim = 0; dim < a.shape().dims(); ++dim) {
    const Key mask = a.shape().mask(dim);
    const Key lo = std::max(a.first() & mask, b.first() & mask);
    const Key hi = std::min(a.last() & mask, b.last() & mask);
    if (lo > hi) return std::nullopt;
    first |= lo;
    last |= hi;
  }
  return Box(a.shape(), first, last);
}

Box hull(const Box& a, const Box& b) {
  ZREFINE_REQUIRE(a.shape() == b.shape());
  Key first = 0;
  Key last = 0;
  for (int dim = 0; dim < a.shape().dims(); ++dim) {
    const Key mask = a.shape().mask(dim);
    first |= std::min(a.first() & mask, b.first() & mask);
    last |= std::max(a.last() & mask, b.last() & mask);
  }
  return {a.shape(), first, last};
}

}  // namespace zrefine
