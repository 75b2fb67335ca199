// Cells to keys and back.
#pragma once

#include "core/shape.h"

namespace zrefine {

/// One way to interleave bits. Every codec gives the same keys.
struct Codec {
  /// No coordinate may exceed its axis's last_cell().
  Key (*encode)(const Shape& shape, const Cell& cell);
  /// Takes a key up to shape.last_key(). Coordinates beyond shape.dims() are 0.
  Cell (*decode)(const Shape& shape, Key key);
};

/// Shifts and masks, for any CPU.
const Codec& portable_codec();

/// pdep and pext, or null where the CPU lacks them.
const Codec* bmi2_codec();

/// The faster of the two on this CPU, chosen when the library is loaded.
const Codec& codec();

inline Key encode(const Shape& shape, const Cell& cell) { return codec().encode(shape, cell); }
inline Cell decode(const Shape& shape, Key key) { return codec().decode(shape, key); }

}  // namespace zrefine
