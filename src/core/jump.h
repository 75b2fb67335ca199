// Jumps along the curve, into and out of a box. Neither walks a key bit by bit.
// They are inline because callers run them once for every range or leaf.
#pragma once

#include <algorithm>
#include <optional>

#include "core/bits.h"
#include "core/box.h"

namespace zrefine {

/// In every dimension at once: ones from its highest bit that is set in `word`, downwards.
inline Key fill_down(int dims, Key word) {
  for (int shift = dims; shift < 64; shift *= 2) word |= word >> shift;
  return word;
}

/// The smallest key at or after `from` that lies in `box`, if there is one.
inline std::optional<Key> jump_in(const Box& box, Key from) {
  if (from > box.last()) return std::nullopt;
  if (from <= box.first()) return box.first();
  const int dims = box.shape().dims();

  // The highest bit in which a coordinate differs from a face tells on which side it lies.
  const Key off_lower = fill_down(dims, from ^ box.first());
  const Key off_upper = fill_down(dims, from ^ box.last());
  const Key faults =
      (off_lower & ~(off_lower >> dims) & ~from) | (off_upper & ~(off_upper >> dims) & from);
  if (faults == 0) return from;

  // A larger key keeps the bits of `from` above some zero bit, and raises that bit. The bit must
  // be no lower than any fault, or that fault would be kept. And raising it must not pass the
  // upper face: the coordinate has to differ from that face at the bit or above it. Some bit
  // qualifies, because box.last() is a larger key inside the box.
  const Key bit = lowest_bit(off_upper & ~from & ~(ones_through_highest(faults) >> 1));
  const Key corner = (from | bit) & ~(bit - 1);

  // Below that bit a coordinate is zero if it is already clear of the lower face, else the face's.
  const Key clear = fill_down(dims, (corner ^ box.first()) & ~(bit - 1));
  return corner | (box.first() & ~clear);
}

/// The smallest value after `inside` that is not a key in `box`; at most last_key() + 1.
/// Requires box.contains(inside).
inline Key jump_out_from_inside(const Box& box, Key inside) {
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
