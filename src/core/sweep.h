// An ordered scan's way along one dimension.
#pragma once

#include <utility>

#include "core/box.h"
#include "core/codec.h"

namespace zrefine {

/// Ranks from `first` to `last`, inclusive. None where `first > last`.
struct Ranks {
  int64_t first;
  int64_t last;
};

/// A cell's *rank* is its number in the direction of the sort. NULL has the last cell, and its rank
/// follows from that, but the sweep may take it at the other end.
class Sweep {
 public:
  /// It covers what `hull` spans of the dimension, at first in slabs of 1 / 2^slab_bits of the
  /// axis.
  Sweep(const Box& hull, int dim, bool descending, bool moves_null, int slab_bits)
      : shape_(&hull.shape()),
        dim_(dim),
        flip_(descending ? shape_->axis(dim).last_cell() : 0),
        thinnest_(int64_t{1} << std::max(shape_->axis(dim).bits() - slab_bits, 0)),
        thickness_(thinnest_) {
    const auto [first, last] = std::minmax({rank_of(hull.first()), rank_of(hull.last())});
    left_ = {first, last};
    const uint32_t null = shape_->axis(dim).last_cell() ^ flip_;
    if (!moves_null || first == last || (null != first && null != last)) return;
    const int64_t split = descending ? first : last - 1;
    later_ = {first, split};
    left_ = {split + 1, last};
  }

  int dim() const { return dim_; }
  bool is_descending() const { return flip_ != 0; }
  uint32_t rank_of(Key key) const { return decode(*shape_, key)[dim_] ^ flip_; }
  int64_t coordinate_of(int64_t rank) const {
    return shape_->axis(dim_).unbias(static_cast<uint32_t>(rank) ^ flip_);
  }
  Interval coordinates_of(Ranks ranks) const {
    const auto [lo, hi] = std::minmax({coordinate_of(ranks.first), coordinate_of(ranks.last)});
    return {lo, hi};
  }

  bool is_done() const { return left_.first > left_.last; }
  /// The next rank.
  int64_t position() const { return left_.first; }

  /// From the position to the end of an aligned slab, since such a slab shares few leaves with the
  /// next. Where the scan gets to that end, the next slab is twice as thick.
  Ranks next_slab() const {
    return {left_.first, std::min(left_.first | (thickness_ - 1), left_.last)};
  }
  /// Makes the next slab as thin as the first, and tells whether that changes it.
  bool thin_out() {
    const int64_t last = next_slab().last;
    thickness_ = thinnest_;
    return next_slab().last < last;
  }
  /// From the position, as thick as all the stretches with rows so far.
  Ranks next_bulk() const { return {left_.first, std::min(left_.first + passed_, left_.last)}; }

  /// Moves to the rank after `last`. No row since the position had one before `first_row`.
  void pass(int64_t last, int64_t first_row) {
    if (last >= next_slab().last) thickness_ = std::min(2 * thickness_, int64_t{1} << 32);
    passed_ += last + 1 - first_row;
    left_.first = last + 1;
    if (is_done()) left_ = std::exchange(later_, {1, 0});
  }

 private:
  const Shape* shape_;
  int dim_;
  uint32_t flip_;
  int64_t thinnest_;
  int64_t thickness_;
  int64_t passed_ = 0;
  Ranks left_{};
  Ranks later_{1, 0};
};

}  // namespace zrefine
