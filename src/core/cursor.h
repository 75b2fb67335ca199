// A walk over a box's ranges, in constant memory.
#pragma once

#include "core/box.h"
#include "core/jump.h"

namespace zrefine {

/// Gives the ranges ascending, disjoint and never adjacent. It starts on the first one.
class RangeCursor {
 public:
  explicit RangeCursor(const Box& box) : box_(box) { seek(box.first()); }

  bool valid() const { return valid_; }
  Range range() const {
    ZREFINE_REQUIRE(valid());
    return range_;
  }

  /// Moves to the first range that ends at or after `from`, less its keys before `from`.
  void seek(Key from) {
    const auto first = jump_in(box_, from);
    valid_ = first.has_value();
    if (first) range_ = {*first, jump_out_from_inside(box_, *first) - 1};
  }

  void next() { seek(range().last + 1); }

 private:
  Box box_;
  Range range_{};
  bool valid_ = false;
};

/// Whether every key of `range` lies in `box`.
inline bool holds_range(const Box& box, Range range) {
  return jump_out(box, range.first) > range.last;
}

}  // namespace zrefine
