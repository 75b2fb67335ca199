// Take two keys that follow each other in the box, and the highest bit in which they differ. They
// lie on either side of the middle of the aligned block that this bit halves. The gap between them
// is a sum over the other dimensions, of the slack by which the box falls short of the block's two
// faces. Only the blocks at the two ends of a side have any, so the gaps at one bit are all the
// combinations of at most three slacks for each dimension.
#include "core/gaps.h"

#include <algorithm>
#include <array>

#include "core/bits.h"
#include "core/codec.h"

namespace zrefine {
namespace {

/// The blocks of one dimension that have the same slack.
struct Blocks {
  Key slack;
  uint64_t count;
};

/// A side that crosses several blocks: the first, the last, and those between.
struct Side {
  Key mask;
  std::array<Blocks, 3> blocks;
};

/// The gaps across the middles of the blocks that one bit halves.
class GapsAtBit {
 public:
  GapsAtBit(const Box& box, const Cell& lower, const Cell& upper, int bit) {
    const Shape& shape = box.shape();
    const int level = shape.level(bit);
    const int halved = shape.owner(bit);
    const auto steps = [&](int dim, int shift) {
      return (uint64_t{upper[dim]} >> shift) - (uint64_t{lower[dim]} >> shift);
    };
    middles_ = steps(halved, level) - steps(halved, level + 1);

    for (int dim = 0; dim < shape.dims() && middles_ != 0; ++dim) {
      if (dim == halved) continue;
      const Key mask = shape.mask(dim) & low_ones(bit);
      const Key before = box.first() & mask;
      const Key after = ~box.last() & mask;
      const uint64_t crossed = steps(dim, dim < halved ? level + 1 : level);
      if (crossed == 0) {
        narrowest_ += before + after;
        widest_ += before + after;
      } else {
        sides_[side_count_++] = {shape.mask(dim), {{{before, 1}, {after, 1}, {0, crossed - 1}}}};
        widest_ += std::max(before, after);
      }
    }
  }

  bool has_wider(uint64_t width) const { return middles_ != 0 && widest_ > width; }

  uint64_t count_wider(uint64_t width) const {
    if (!has_wider(width)) return 0;
    if (narrowest_ > width) return middles_ * combinations();

    // The sides' slacks share no bit, so their sum is compared with `rest` by the highest bit in
    // which they differ. Count the combinations by the slack that holds that bit.
    const Key rest = width - narrowest_;
    Key unmatched = rest;
    for (int side = 0; side < side_count_; ++side) unmatched &= ~sides_[side].mask;
    uint64_t count = 0;
    for (int side = 0; side < side_count_; ++side) {
      const Key part = rest & sides_[side].mask;
      for (const Blocks& blocks : sides_[side].blocks) {
        const Key difference = blocks.slack ^ part;
        if (blocks.slack > part && difference > unmatched) {
          count += blocks.count * combinations_closer(side, rest, difference);
        }
      }
    }
    return middles_ * count;
  }

 private:
  uint64_t combinations() const { return combinations_closer(-1, 0, ~Key{0}); }

  /// Of the sides other than `skipped`, with slacks that differ from `target` by less than `limit`.
  uint64_t combinations_closer(int skipped, Key target, Key limit) const {
    uint64_t product = 1;
    for (int side = 0; side < side_count_ && product != 0; ++side) {
      if (side == skipped) continue;
      uint64_t count = 0;
      for (const Blocks& blocks : sides_[side].blocks) {
        if ((blocks.slack ^ (target & sides_[side].mask)) < limit) count += blocks.count;
      }
      product *= count;
    }
    return product;
  }

  uint64_t middles_ = 0;
  /// The slack of the sides that lie within one block, which every gap has.
  uint64_t narrowest_ = 0;
  uint64_t widest_ = 0;
  int side_count_ = 0;
  std::array<Side, kMaxDims> sides_;
};

/// Calls visit(gaps) for each bit that may have a gap wider than `width`, until it returns true.
template <typename Visit>
bool visit_bits(const Box& box, uint64_t width, Visit visit) {
  ZREFINE_REQUIRE(box.shape().regular());
  if (box.last() - box.first() <= width) return false;
  const Cell lower = decode(box.shape(), box.first());
  const Cell upper = decode(box.shape(), box.last());
  // The slacks at a bit add up to less than its value.
  for (int bit = highest_bit(box.first() ^ box.last()); bit > 0 && low_ones(bit) > width; --bit) {
    if (visit(GapsAtBit(box, lower, upper, bit))) return true;
  }
  return false;
}

}  // namespace

uint64_t count_gaps_wider(const Box& box, uint64_t width) {
  uint64_t count = 0;
  visit_bits(box, width, [&](const GapsAtBit& gaps) {
    count += gaps.count_wider(width);
    return false;
  });
  return count;
}

bool has_gap_wider(const Box& box, uint64_t width) {
  return visit_bits(box, width, [&](const GapsAtBit& gaps) { return gaps.has_wider(width); });
}

}  // namespace zrefine
