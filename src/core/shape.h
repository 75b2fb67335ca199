// Which dimension owns each bit of a key. Keys are stored in users' tables and indexes, so what a
// shape means never changes; docs/formats.md defines the regular ones.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/axis.h"
#include "core/bits.h"

namespace zrefine {

inline constexpr int kMaxDims = 16;

/// A key in its unsigned, biased form, which is all that the core works on. At most 63 bits are
/// used, so one past the last key is still a Key.
using Key = uint64_t;

/// Signed coordinates, as users see them. Only the first dims() count.
using Point = std::array<int32_t, kMaxDims>;

/// Biased coordinates, each from 0 to its axis's last_cell().
using Cell = std::array<uint32_t, kMaxDims>;

/// A coordinate's bits keep their order in the key, so a key grows with each coordinate.
///
/// Boxes point to their shape, which is a kilobyte of tables: make it once and leave it in place.
class Shape {
 public:
  static constexpr int kMaxKeyBits = 63;

  /// One word for each dimension, and 0 beyond dims().
  using Masks = std::array<Key, kMaxDims>;
  /// Gathers each dimension's bits at the bottom of a word: step s moves those in [s] down by 2^s.
  using Moves = std::array<Masks, 6>;

  /// The regular shape with `dims` dimensions; it lives for ever.
  static const Shape& of(int dims);

  /// The shape of a key of `count` bits, where owners[0] is the dimension that owns the highest.
  /// Absent unless there are at most kMaxKeyBits, and each dimension up to the last one named, of
  /// at most kMaxDims, owns from 1 to Axis::kMaxBits.
  static constexpr std::optional<Shape> from_owners(const uint8_t* owners, int count) {
    if (count < 1 || count > kMaxKeyBits) return std::nullopt;
    Shape shape;
    for (int i = count - 1; i >= 0; --i) {
      if (owners[i] >= kMaxDims || shape.bits_[owners[i]] == Axis::kMaxBits) return std::nullopt;
      shape.add_bit(owners[i]);
    }
    for (int dim = 0; dim < shape.dims_; ++dim) {
      if (shape.bits_[dim] == 0) return std::nullopt;
    }
    shape.finish();
    return shape;
  }

  /// The regular shape: as many bits as fit for all alike, dealt in turn from the bottom.
  constexpr explicit Shape(int dims) {
    ZREFINE_REQUIRE(dims >= 1 && dims <= kMaxDims);
    for (int bit = 0; bit < regular_key_bits(dims); ++bit) add_bit(bit % dims);
    finish();
  }

  /// The same, but with keys that users store as they are: to_sql then gives none below 0.
  constexpr Shape unsigned_keys() const {
    Shape shape = *this;
    shape.origin_ = 0;
    return shape;
  }

  constexpr int dims() const { return dims_; }
  constexpr int key_bits() const { return key_bits_; }
  constexpr Key last_key() const { return last_key_; }
  /// Whether its bits are dealt as in Shape::of(dims()).
  constexpr bool regular() const { return regular_; }
  /// dims() if the dimensions take turns in one order throughout, as in a regular shape; else 0.
  constexpr int period() const { return period_; }

  constexpr Axis axis(int dim) const { return Axis(bits_[checked_dim(dim)]); }
  /// The bits of a key that belong to dimension `dim`.
  constexpr Key mask(int dim) const { return masks_[checked_dim(dim)]; }
  constexpr const Masks& masks() const { return masks_; }
  constexpr const Moves& moves() const { return moves_; }

  /// The dimension that owns a bit of the key, counted from the lowest.
  constexpr int owner(int bit) const { return owners_[checked_bit(bit)]; }
  /// Which bit of its owner's coordinate that is.
  constexpr int level(int bit) const { return levels_[checked_bit(bit)]; }

  // In a regular shape all axes are alike, and these stand for each of them.
  constexpr int bits() const { return every_axis().bits(); }
  constexpr uint32_t last_cell() const { return every_axis().last_cell(); }
  constexpr int32_t max_coordinate() const { return every_axis().max_coordinate(); }
  constexpr int32_t min_coordinate() const { return every_axis().min_coordinate(); }
  constexpr bool holds(int64_t coordinate) const { return every_axis().holds(coordinate); }
  constexpr int32_t coordinate_of(int32_t place) const { return every_axis().coordinate_of(place); }
  constexpr uint32_t bias(int64_t coordinate) const { return every_axis().bias(coordinate); }
  constexpr int32_t unbias(uint32_t biased) const { return every_axis().unbias(biased); }

  /// The signed form that users store. It keeps the order, and is 0 where all coordinates are.
  constexpr int64_t to_sql(Key key) const {
    ZREFINE_REQUIRE(key <= last_key_ + 1);
    return static_cast<int64_t>(key - origin_);
  }
  /// The inverse of to_sql, if `value` is a key at all.
  constexpr std::optional<Key> from_sql(int64_t value) const {
    if (value < to_sql(0) || value > to_sql(last_key())) return std::nullopt;
    return from_sql_unchecked(value);
  }
  /// For a value that is no key, the result is none either.
  constexpr Key from_sql_unchecked(int64_t value) const {
    return static_cast<Key>(value) + origin_;
  }

  bool operator==(const Shape& other) const {
    return this == &other || (masks_ == other.masks_ && origin_ == other.origin_);
  }
  bool operator!=(const Shape& other) const { return !(*this == other); }

 private:
  constexpr Shape() = default;

  static constexpr int regular_key_bits(int dims) {
    return dims == 1 ? Axis::kMaxBits : kMaxKeyBits / dims * dims;
  }

  /// Gives `dim` a new highest bit of the key.
  constexpr void add_bit(int dim) {
    const int bit = key_bits_++;
    const int level = bits_[dim]++;
    owners_[bit] = static_cast<uint8_t>(dim);
    levels_[bit] = static_cast<uint8_t>(level);
    masks_[dim] |= Key{1} << bit;
    if (dim >= dims_) dims_ = dim + 1;
    // A higher bit has at least as far to go, so with the short steps first no two ever meet.
    for (int at = bit; at != level; at -= static_cast<int>(lowest_bit(at - level))) {
      moves_[trailing_zeros(at - level)][dim] |= Key{1} << at;
    }
  }

  constexpr void finish() {
    last_key_ = low_ones(key_bits_);
    for (int dim = 0; dim < dims_; ++dim) origin_ |= Key{1} << highest_bit(masks_[dim]);
    regular_ = key_bits_ == regular_key_bits(dims_);
    period_ = dims_;
    for (int bit = 0; bit < key_bits_; ++bit) {
      regular_ = regular_ && owners_[bit] == bit % dims_;
      if (owners_[bit] != owners_[bit % dims_]) period_ = 0;
    }
  }

  constexpr Axis every_axis() const {
    ZREFINE_REQUIRE(regular());
    return axis(0);
  }
  constexpr int checked_dim(int dim) const {
    ZREFINE_REQUIRE(dim >= 0 && dim < dims_);
    return dim;
  }
  constexpr int checked_bit(int bit) const {
    ZREFINE_REQUIRE(bit >= 0 && bit < key_bits_);
    return bit;
  }

  int dims_ = 0;
  int key_bits_ = 0;
  int period_ = 0;
  bool regular_ = false;
  std::array<uint8_t, kMaxDims> bits_{};
  Key last_key_ = 0;
  Key origin_ = 0;
  Masks masks_{};
  std::array<uint8_t, kMaxKeyBits> owners_{};
  std::array<uint8_t, kMaxKeyBits> levels_{};
  Moves moves_{};
};

inline const Shape& Shape::of(int dims) {
  ZREFINE_REQUIRE(dims >= 1 && dims <= kMaxDims);
  static constexpr std::array<Shape, kMaxDims> kShapes = {
      Shape(1), Shape(2),  Shape(3),  Shape(4),  Shape(5),  Shape(6),  Shape(7),  Shape(8),
      Shape(9), Shape(10), Shape(11), Shape(12), Shape(13), Shape(14), Shape(15), Shape(16)};
  return kShapes[dims - 1];
}

}  // namespace zrefine
