// Finds the parts of a box, or of a run of keys, whose scores may lie in a band.
//
// A *judge* is a function from the two corner cells of a box to a band that holds the scores of all
// rows in it. `dims` has a bit for each dimension on which that depends.
#pragma once

#include <utility>

#include "core/band.h"
#include "core/box.h"
#include "core/codec.h"

namespace zrefine {

template <typename Judge>
Band judge_keys(const Shape& shape, Key first, Key last, Judge& judge) {
  const Cell lo = decode(shape, first);
  return first == last ? judge(lo, lo) : judge(lo, decode(shape, last));
}

/// The bits of a key that belong to `dims`.
inline Key bits_of_dims(const Shape& shape, uint32_t dims) {
  Key bits = 0;
  for (; dims != 0; dims &= dims - 1) bits |= shape.mask(trailing_zeros(dims));
  return bits;
}

/// Cuts a box in two where `bit` changes, the highest in which its corners differ along one axis.
inline std::pair<Box, Box> halves_of(const Box& box, int bit) {
  const Shape& shape = box.shape();
  const Key own = Key{1} << bit;
  const Key below = shape.mask(shape.owner(bit)) & low_ones(bit);
  return {Box(shape, box.first(), (box.last() & ~own) | below),
          Box(shape, (box.first() | own) & ~below, box.last())};
}

/// Cuts from each side of the box most of what has no score in `wanted`. Absent if none of it has.
template <typename Judge>
std::optional<Box> shave(const Box& box, uint32_t dims, Band wanted, Judge& judge) {
  // What is left of the waste on a side is under this part of the box.
  constexpr uint32_t kFineness = 8;
  const Shape& shape = box.shape();
  Cell lo = decode(shape, box.first());
  Cell hi = decode(shape, box.last());
  if (!wanted.meets(judge(lo, hi))) return std::nullopt;
  for (; dims != 0; dims &= dims - 1) {
    const int dim = trailing_zeros(dims);
    uint32_t first = lo[dim];
    uint32_t last = hi[dim];
    const auto is_waste = [&](uint32_t from, uint32_t to) {
      lo[dim] = from;
      hi[dim] = to;
      return !wanted.meets(judge(lo, hi));
    };
    // Two bisections at once, since each decides how fine the other has to be.
    uint32_t cut = first < last ? uint32_t{1} << highest_bit(last - first) : 0;
    for (; cut > (last - first) / kFineness; cut /= 2) {
      if (cut <= last - first && is_waste(first, first + cut - 1)) first += cut;
      if (cut <= last - first && is_waste(last - cut + 1, last)) last -= cut;
    }
    lo[dim] = first;
    hi[dim] = last;
  }
  return Box(shape, encode(shape, lo), encode(shape, hi));
}

/// Goes through ascending keys, `key_at(from)` to `key_at(to - 1)`, and calls `take(from, to,
/// scores)` for runs that may have a score in `wanted`. The runs with the earliest scores tend to
/// come first, and `take` may narrow `wanted`.
template <typename Judge, typename KeyAt, typename Take>
struct Sieve {
  const Shape& shape;
  const Band& wanted;
  /// Whether a run may have several cells, if all its scores are wanted.
  bool takes_blocks;
  Judge& judge;
  KeyAt key_at;
  Take take;

  void sift(int from, int to) {
    if (from < to) sift(from, to, scores_of(from, to));
  }

 private:
  Band scores_of(int from, int to) {
    const Key first = key_at(from);
    const Key differing = first ^ key_at(to - 1);
    const Key open = differing != 0 ? low_ones(highest_bit(differing) + 1) : 0;
    return judge_keys(shape, first & ~open, first | open, judge);
  }

  void sift(int from, int to, Band scores) {
    if (!wanted.meets(scores)) return;
    const Key differing = key_at(from) ^ key_at(to - 1);
    if (differing == 0 || (takes_blocks && wanted.holds(scores))) return take(from, to, scores);
    // Halving so few would judge nearly as many blocks as there are keys, and then those.
    constexpr int kFewKeys = 4;
    if (to - from <= kFewKeys) {
      for (int i = from; i < to; ++i) sift(i, i + 1);
      return;
    }
    const Key bit = Key{1} << highest_bit(differing);
    int middle = from;
    for (int left = to - from; left > 1; left -= left / 2) {
      middle += (key_at(middle + left / 2) & bit) == 0 ? left / 2 : 0;
    }
    ++middle;
    const Band lower = scores_of(from, middle);
    const Band upper = scores_of(middle, to);
    if (lower.first <= upper.first) sift(from, middle, lower);
    sift(middle, to, upper);
    if (lower.first > upper.first) sift(from, middle, lower);
  }
};

template <typename Judge, typename KeyAt, typename Take>
Sieve(const Shape&, const Band&, bool, Judge&, KeyAt, Take) -> Sieve<Judge, KeyAt, Take>;

}  // namespace zrefine
