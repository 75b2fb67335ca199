// Jumps along the curve, into and out of a box. Neither walks a key bit by bit.
// They are inline because callers run them once for every range or leaf.
#pragma once

#include <algorithm>
#include <optional>

#include "core/bits.h"
#include "core/box.h"

namespace zrefine {

/// In every dimension of a shape with a period at once: ones from its highest bit that is set in
/// `word`, downwards.
inline Key fill_down(int dims, Key word) {
  for (int shift = dims; shift < 64; shift *= 2) word |= word >> shift;
  return word;
}

// Jumping in from a key between the corners takes three steps:
// 1. The highest bit in which a coordinate differs from a face tells on which side it lies. Such a
//    bit on the wrong side is a fault.
// 2. A larger key keeps the bits of `from` above some zero bit, and raises that bit. The bit must
//    be no lower than any fault, or that fault would be kept. And raising it must not pass the
//    upper face: the coordinate has to differ from that face at the bit or above it. Some bit
//    qualifies, because box.last() is a larger key inside the box.
// 3. Below that bit a coordinate is zero if it is already clear of the lower face, else the face's.

/// Takes each step in all dimensions at once, which needs a shape with a period.
inline Key jump_in_by_shifts(const Box& box, Key from) {
  const int period = box.shape().period();
  const Key off_lower = fill_down(period, from ^ box.first());
  const Key off_upper = fill_down(period, from ^ box.last());
  const Key faults =
      (off_lower & ~(off_lower >> period) & ~from) | (off_upper & ~(off_upper >> period) & from);
  if (faults == 0) return from;

  const Key bit = lowest_bit(off_upper & ~from & ~(ones_through_highest(faults) >> 1));
  const Key corner = (from | bit) & ~(bit - 1);

  const Key clear = fill_down(period, (corner ^ box.first()) & ~(bit - 1));
  return corner | (box.first() & ~clear);
}

/// Takes each step one dimension at a time, in any shape.
inline Key jump_in_by_masks(const Box& box, Key from) {
  const Shape& shape = box.shape();
  // Only the highest bit of this counts.
  Key faults = 0;
  for (int dim = 0; dim < shape.dims(); ++dim) {
    const Key mask = shape.mask(dim);
    faults |=
        (from & mask) ^ std::min(std::max(from & mask, box.first() & mask), box.last() & mask);
  }
  if (faults == 0) return from;

  Key zeros = ~from & ~(ones_through_highest(faults) >> 1);
  // Where a zero bit would pass the upper face, so would every higher one of its dimension.
  for (;;) {
    const Key mask = shape.mask(shape.owner(trailing_zeros(zeros)));
    if (((from ^ box.last()) & mask) >= lowest_bit(zeros)) break;
    zeros &= ~mask;
  }
  const Key bit = lowest_bit(zeros);
  const Key corner = (from | bit) & ~(bit - 1);

  Key key = 0;
  for (int dim = 0; dim < shape.dims(); ++dim) {
    key |= std::max(corner & shape.mask(dim), box.first() & shape.mask(dim));
  }
  return key;
}

/// The smallest key at or after `from` that lies in `box`, if there is one.
inline std::optional<Key> jump_in(const Box& box, Key from) {
  if (from > box.last()) return std::nullopt;
  if (from <= box.first()) return box.first();
  return box.shape().period() != 0 ? jump_in_by_shifts(box, from) : jump_in_by_masks(box, from);
}

/// The smallest value after `inside` that is not a key in `box`; at most last_key() + 1.
inline Key jump_out_from_inside(const Box& box, Key inside) {
  ZREFINE_REQUIRE(box.contains(inside));
  const Shape& shape = box.shape();
  // Outside the box means beyond one of its faces, so the answer is the nearest of the first keys
  // beyond each face. The end of the domain stands in where every face is on its edge.
  Key nearest = shape.last_key() + 1;
  Key carries = nearest;
  for (int dim = 0; dim < shape.dims(); ++dim) {
    const Key mask = shape.mask(dim);
    const Key at = inside & mask;
    const Key lo = box.first() & mask;
    const Key hi = box.last() & mask;
    if (hi != mask) {
      // Beyond the upper face: take the next coordinate's bits from where it first differs.
      const Key above = ((hi | ~mask) + 1) & mask;
      const Key changed = ones_through_highest(at ^ above);
      nearest = std::min(nearest, (inside & ~changed) | (above & changed));
    }
    if (lo != 0) {
      // Beyond the lower face: a coordinate only falls when another dimension's bit is raised
      // above it, which clears all lower bits. That must clear the one that holds it inside.
      const Key below = (lo - 1) & mask;
      carries |= ~inside & ~mask & ~ones_through_highest(at ^ below);
    }
  }
  const Key bit = lowest_bit(carries);
  return std::min(nearest, (inside | bit) & ~(bit - 1));
}

/// The smallest value at or after `from` that is not a key in `box`.
inline Key jump_out(const Box& box, Key from) {
  if (from > box.last() || !box.contains(from)) return from;
  return jump_out_from_inside(box, from);
}

}  // namespace zrefine
