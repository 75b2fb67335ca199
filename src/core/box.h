// A box, held as the keys of its two corners.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <optional>

#include "core/shape.h"

namespace zrefine {

/// Inclusive bounds on an integer, which may reach beyond the domain. Both start open.
struct Interval {
  int64_t lo = std::numeric_limits<int64_t>::min();
  int64_t hi = std::numeric_limits<int64_t>::max();
};

inline constexpr Interval kNoIntegers{1, 0};

constexpr Interval overlap(Interval a, Interval b) {
  return {std::max(a.lo, b.lo), std::min(a.hi, b.hi)};
}

using Bounds = std::array<Interval, kMaxDims>;

/// Consecutive keys, both ends included.
struct Range {
  Key first;
  Key last;
};

/// Never empty: an empty box is an absent std::optional<Box>.
///
/// Masking a key with one dimension's bits keeps that coordinate's order, so boxes are compared
/// and combined without decoding.
class Box {
 public:
  /// `shape` must outlive the box.
  Box(const Shape& shape, Key first, Key last) : shape_(&shape), first_(first), last_(last) {
    // So no coordinate of `first` exceeds that of `last`.
    ZREFINE_REQUIRE(contains(first) && contains(last));
  }

  static Box whole(const Shape& shape) { return {shape, 0, shape.last_key()}; }

  /// The part of `bounds` that lies in the domain.
  static std::optional<Box> clip(const Shape& shape, const Bounds& bounds);

  const Shape& shape() const { return *shape_; }
  /// The lower corner, which is the smallest key inside.
  Key first() const { return first_; }
  /// The upper corner, which is the largest key inside.
  Key last() const { return last_; }

  bool contains(Key key) const {
    ZREFINE_REQUIRE(key <= shape_->last_key());
    for (int dim = 0; dim < shape_->dims(); ++dim) {
      const Key mask = shape_->mask(dim);
      if ((key & mask) < (first_ & mask) || (key & mask) > (last_ & mask)) return false;
    }
    return true;
  }

  bool operator==(const Box& other) const {
    return first_ == other.first_ && last_ == other.last_ && *shape_ == *other.shape_;
  }

 private:
  const Shape* shape_;
  Key first_;
  Key last_;
};

/// The points in both of two boxes of one shape.
std::optional<Box> intersect(const Box& a, const Box& b);

/// The smallest box that holds two boxes of one shape.
Box hull(const Box& a, const Box& b);

}  // namespace zrefine
