#include "core/count.h"

#include <algorithm>

#include "core/bits.h"
#include "core/codec.h"

namespace zrefine {
namespace {

/// A box's biased coordinates, wide enough that one past the end does not wrap.
struct Extents {
  explicit Extents(const Box& box) : dims(box.shape().dims()) {
    const Cell lower = decode(box.shape(), box.first());
    const Cell upper = decode(box.shape(), box.last());
    for (int dim = 0; dim < dims; ++dim) {
      begin[dim] = lower[dim];
      end[dim] = uint64_t{upper[dim]} + 1;
    }
  }

  uint64_t volume() const {
    uint64_t product = 1;
    for (int dim = 0; dim < dims; ++dim) product *= end[dim] - begin[dim];
    return product;
  }

  /// The aligned blocks of 2^level coordinates that lie wholly inside.
  uint64_t whole_blocks(int dim, int level) const {
    const uint64_t first = (begin[dim] + low_ones(level)) >> level;
    return std::max(end[dim] >> level, first) - first;
  }

  /// The multiples of 2^level that lie inside, as does the coordinate before them.
  uint64_t inner_multiples(int dim, int level) const {
    return ((end[dim] - 1) >> level) - (begin[dim] >> level);
  }

  int dims;
  std::array<uint64_t, kMaxDims> begin{};
  std::array<uint64_t, kMaxDims> end{};
};

uint64_t count_keys_before(const Box& box, Key limit) {
  if (limit <= box.first()) return 0;
  if (limit > box.last()) return count_keys(box);

  // Follow `limit` down the halvings of the domain, keeping the part of the box that goes with it.
  // Wherever it takes the upper half, the box's part in the lower half comes before it.
  const Cell cell = decode(box.shape(), limit);
  Extents rest(box);
  uint64_t count = 0;
  // Above the corners' highest differing bit, the box and `limit` are always in the same half.
  for (int bit = highest_bit(box.first() ^ box.last()); bit >= 0; --bit) {
    const int dim = box.shape().owner(bit);
    const int level = box.shape().level(bit);
    const uint64_t middle = ((uint64_t{cell[dim]} >> level) | 1) << level;
    const uint64_t cut = std::clamp(middle, rest.begin[dim], rest.end[dim]);
    const uint64_t end = rest.end[dim];
    rest.end[dim] = cut;
    if (cell[dim] >= middle) {
      count += rest.volume();
      rest.begin[dim] = cut;
      rest.end[dim] = end;
    }
    if (rest.begin[dim] == rest.end[dim]) break;
  }
  return count;
}

}  // namespace

uint64_t count_keys(const Box& box) { return Extents(box).volume(); }

uint64_t count_keys(const Box& box, Range range) {
  ZREFINE_REQUIRE(range.first <= range.last);
  return count_keys_before(box, std::min(range.last, box.last()) + 1) -
         count_keys_before(box, range.first);
}

uint64_t count_ranges(const Box& box) {
  // A range starts at each key whose predecessor is outside. Group the other keys by their lowest
  // set bit: stepping back from such a key lowers that bit's coordinate by one, and takes every
  // other coordinate from the start of an aligned block to its end.
  const Extents extents(box);
  uint64_t ranges = extents.volume();
  // For each dimension, the blocks inside the box that its bits below `bit` run through.
  std::array<uint64_t, kMaxDims> blocks{};
  for (int dim = 0; dim < extents.dims; ++dim) blocks[dim] = extents.whole_blocks(dim, 0);
  for (int bit = 0; bit < box.shape().key_bits(); ++bit) {
    const int dim = box.shape().owner(bit);
    const int level = box.shape().level(bit);
    uint64_t group = extents.inner_multiples(dim, level) - extents.inner_multiples(dim, level + 1);
    for (int other = 0; other < extents.dims && group != 0; ++other) {
      if (other != dim) group *= blocks[other];
    }
    ranges -= group;
    blocks[dim] = extents.whole_blocks(dim, level + 1);
  }
  return ranges;
}

}  // namespace zrefine
