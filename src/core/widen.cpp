#include "core/widen.h"

#include "core/bits.h"
#include "core/codec.h"

namespace zrefine {
namespace {

// Costs are fixed-point numbers with (dims - 1) * bits binary places, which is the most that any
// face needs. Nothing is rounded, so ties fall the same way on every CPU and in the PL/pgSQL
// edition. Area and scale are each below 2^57, so the sum over 32 faces fits.
using Cost = __uint128_t;

struct Face {
  int dim = 0;
  bool upper = false;
  Cost cost = 0;
};

class Widening {
 public:
  explicit Widening(const Box& box)
      : shape_(box.shape()),
        places_((shape_.dims() - 1) * shape_.bits()),
        lower_(decode(shape_, box.first())),
        upper_(decode(shape_, box.last())) {}

  /// Widens the costliest face, unless the total is already within `threshold`.
  bool step(uint32_t threshold) {
    uint64_t volume = 1;
    for (int dim = 0; dim < shape_.dims(); ++dim) volume *= side(dim);

    Cost total = 0;
    Face costliest;
    for (int dim = 0; dim < shape_.dims(); ++dim) {
      const uint64_t area = volume / side(dim);
      for (const bool upper : {false, true}) {
        const uint32_t margin = upper ? shape_.last_cell() - upper_[dim] : lower_[dim];
        if (margin == 0) continue;
        const int halvings = (shape_.dims() - 1) * trailing_zeros(margin) + dim;
        const Cost cost = Cost{area} << (places_ - halvings);
        total += cost;
        if (cost > costliest.cost) costliest = {dim, upper, cost};
      }
    }
    if (total <= Cost{threshold} << places_) return false;

    if (costliest.upper) {
      upper_[costliest.dim] |= upper_[costliest.dim] + 1;
    } else {
      lower_[costliest.dim] &= lower_[costliest.dim] - 1;
    }
    return true;
  }

  Box box() const { return {shape_, encode(shape_, lower_), encode(shape_, upper_)}; }

 private:
  uint64_t side(int dim) const { return uint64_t{upper_[dim]} - lower_[dim] + 1; }

  const Shape& shape_;
  int places_;
  Cell lower_;
  Cell upper_;
};

}  // namespace

Box widen(const Box& box, uint32_t threshold) {
  ZREFINE_REQUIRE(box.shape().regular());
  if (threshold == 0) return box;
  // Each step settles one bit of one corner, so there are at most 126.
  Widening widening(box);
  while (widening.step(threshold)) {
  }
  return widening.box();
}

}  // namespace zrefine
