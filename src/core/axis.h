// The coordinates of one dimension: signed as users see them, and biased as a key holds them.
#pragma once

#include <cstdint>

#include "core/bits.h"

namespace zrefine {

class Axis {
 public:
  /// A place on a scale has no more, and 2^32 cells are far finer than an index's leaves.
  static constexpr int kMaxBits = 32;

  constexpr explicit Axis(int bits) : bits_(bits) {
    ZREFINE_REQUIRE(bits >= 1 && bits <= kMaxBits);
  }

  constexpr int bits() const { return bits_; }
  /// The largest biased coordinate. The smallest is 0.
  constexpr uint32_t last_cell() const { return static_cast<uint32_t>(low_ones(bits_)); }

  constexpr int32_t max_coordinate() const { return static_cast<int32_t>(low_ones(bits_ - 1)); }
  constexpr int32_t min_coordinate() const { return -max_coordinate() - 1; }
  constexpr bool holds(int64_t coordinate) const {
    return coordinate >= min_coordinate() && coordinate <= max_coordinate();
  }

  /// The leading bits of a place on a scale, which are its coordinate.
  constexpr int32_t coordinate_of(int32_t place) const { return place >> (kMaxBits - bits_); }

  constexpr uint32_t bias(int64_t coordinate) const {
    ZREFINE_REQUIRE(holds(coordinate));
    return static_cast<uint32_t>(coordinate - min_coordinate());
  }
  constexpr int32_t unbias(uint32_t biased) const {
    ZREFINE_REQUIRE(biased <= last_cell());
    return static_cast<int32_t>(int64_t{biased} + min_coordinate());
  }

 private:
  int bits_;
};

}  // namespace zrefine
