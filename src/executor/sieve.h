// The values of an IN list, as a test on one dimension of a key.
//
// Each value is a box that spans all the other dimensions. Once they outnumber the slices into
// which the index cuts theirs, every leaf meets many of them, and they let the scan skip nothing
// more. So the scan jumps by a few merged boxes, and a sieve gives back the exact answer.
#pragma once

#include "core/box.h"
#include "pg/vector.h"

namespace zrefine {

class Sieve {
 public:
  /// Requires at least one box, each restricting `dim` alone. Sorts them.
  Sieve(const Vector<Box>& slabs, int dim) : mask_(slabs[0].shape().mask(dim)) {
    std::sort(slabs.begin(), slabs.end(),
              [](const Box& a, const Box& b) { return a.first() < b.first(); });
    Key reach = 0;
    for (const Box& slab : slabs) {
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
