// The values of an IN list, as a test on one dimension of a key.
//
// Each value is a box that spans all the other dimensions. Once they outnumber the slices into
// which the index cuts theirs, every leaf meets many of them, and they let the scan skip nothing
// more. So the scan jumps by a few merged boxes, and a filter gives back the exact answer.
#pragma once

#include "core/box_union.h"
#include "executor/memory_limits.h"
#include "pg/vector.h"

namespace zrefine {

/// Into how many slices an index's blocks of keys cut each dimension.
inline double slices_of(double entries, int dims) {
  return std::pow(std::max(entries / UnionCursor::kBlock, 1.0), 1.0 / dims);
}

/// How many boxes are worth keeping for each of `lists` IN lists.
inline int useful_slabs(double entries, int dims, int lists) {
  constexpr double kFew = 16;
  return static_cast<int>(
      std::min(std::max(slices_of(entries, dims), kFew), std::pow(max_boxes(), 1.0 / lists)));
}

class InListFilter {
 public:
  /// `slabs` are boxes that restrict `dim` alone. Sorts them.
  InListFilter(const Vector<Box>& slabs, int dim) {
    Assert(!slabs.empty());
    const Shape& shape = slabs[0].shape();
    mask_ = shape.mask(dim);
    std::sort(slabs.begin(), slabs.end(),
              [](const Box& a, const Box& b) { return a.first() < b.first(); });
    Key reach = 0;
    for (const Box& slab : slabs) {
      Assert((slab.first() & ~mask_) == 0 && (slab.last() | mask_) == shape.last_key());
      reach = std::max(reach, slab.last() & mask_);
      spans_.push_back({slab.first() & mask_, reach});
    }
  }

  bool passes(Key key) const {
    key &= mask_;
    // Without a branch to mispredict, unlike std::upper_bound.
    const Range* span = spans_.begin();
    for (int count = spans_.size(); count > 1; count -= count / 2) {
      span += span[count / 2].first <= key ? count / 2 : 0;
    }
    return span->first <= key && key <= span->last;
  }

 private:
  Key mask_;
  /// Masked keys, ascending. Each ends no earlier than the one before it.
  Vector<Range> spans_;
};

}  // namespace zrefine
