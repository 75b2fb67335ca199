// The key format for each number of dimensions. It is stored in users' tables and indexes, so it
// never changes; docs/formats.md defines it.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/bits.h"

namespace zrefine {

inline constexpr int kMaxDims = 16;

/// A key in its unsigned, biased form, which is all that the core works on. At most 63 bits are
/// used, so one past the last key is still a Key.
using Key = uint64_t;

/// Signed coordinates, as users see them. Only the first dims() count.
using Point = std::array<int32_t, kMaxDims>;

/// Biased coordinates, from 0 to Shape::last_cell().
using Cell = std::array<uint32_t, kMaxDims>;

class Shape {
 public:
  /// The shape with `dims` dimensions; it lives for ever. Requires 1 <= dims <= kMaxDims.
  static const Shape& of(int dims);

  constexpr explicit Shape(int dims) : dims_(dims), bits_(dims == 1 ? 32 : 63 / dims) {
    for (int bit = 0; bit < bits_; ++bit) first_mask_ |= Key{1} << (bit * dims);
    origin_ = low_ones(dims) << ((bits_ - 1) * dims);
  }

  constexpr int dims() const { return dims_; }
  /// Bits in each coordinate.
  constexpr int bits() const { return bits_; }
  /// The bits of a key that belong to dimension `dim`.
  constexpr Key mask(int dim) const { return first_mask_ << dim; }
  constexpr Key last_key() const { return low_ones(dims_ * bits_); }
  constexpr uint32_t last_cell() const { return static_cast<uint32_t>(low_ones(bits_)); }

  constexpr int32_t max_coordinate() const { return static_cast<int32_t>(low_ones(bits_ - 1)); }
  constexpr int32_t min_coordinate() const { return -max_coordinate() - 1; }
  constexpr bool holds(int64_t coordinate) const {
    return coordinate >= min_coordinate() && coordinate <= max_coordinate();
  }

  /// The leading bits of a zscale result, which are its coordinate in zorder's key.
  constexpr int32_t coordinate_of(int32_t place) const { return place >> (32 - bits_); }

  /// Requires holds(coordinate).
  constexpr uint32_t bias(int64_t coordinate) const {
    return static_cast<uint32_t>(coordinate - min_coordinate());
  }
  constexpr int32_t unbias(uint32_t biased) const {
    return static_cast<int32_t>(int64_t{biased} + min_coordinate());
  }

  /// The signed form that users store. It keeps the order. Requires key <= last_key() + 1.
  constexpr int64_t to_sql(Key key) const { return static_cast<int64_t>(key - origin_); }
  /// The inverse of to_sql, if `value` is a key at all.
  constexpr std::optional<Key> from_sql(int64_t value) const {
    if (value < to_sql(0) || value > to_sql(last_key())) return std::nullopt;
    return from_sql_unchecked(value);
  }
  /// Requires that `value` is a key.
  constexpr Key from_sql_unchecked(int64_t value) const {
    return static_cast<Key>(value) + origin_;
  }

 private:
  int dims_;
  int bits_;
  Key first_mask_ = 0;
  Key origin_ = 0;
};

inline const Shape& Shape::of(int dims) {
  static constexpr std::array<Shape, kMaxDims> kShapes = {
      Shape(1), Shape(2),  Shape(3),  Shape(4),  Shape(5),  Shape(6),  Shape(7),  Shape(8),
      Shape(9), Shape(10), Shape(11), Shape(12), Shape(13), Shape(14), Shape(15), Shape(16)};
  return kShapes[dims - 1];
}

}  // namespace zrefine
