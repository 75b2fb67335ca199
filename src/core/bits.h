// Word operations shared by the core.
#pragma once

#include <cstdint>

#include "core/require.h"

namespace zrefine {

/// Ones from bit 0 up to and including the highest set bit.
constexpr uint64_t ones_through_highest(uint64_t word) {
  ZREFINE_REQUIRE(word != 0);
  return ~uint64_t{0} >> __builtin_clzll(word);
}

/// The lowest set bit alone, or 0.
constexpr uint64_t lowest_bit(uint64_t word) { return word & (~word + 1); }

constexpr int trailing_zeros(uint64_t word) {
  ZREFINE_REQUIRE(word != 0);
  return __builtin_ctzll(word);
}

/// The position of the highest set bit.
constexpr int highest_bit(uint64_t word) {
  ZREFINE_REQUIRE(word != 0);
  return 63 - __builtin_clzll(word);
}

/// `count` ones from bit 0 up.
constexpr uint64_t low_ones(int count) {
  ZREFINE_REQUIRE(count >= 0 && count < 64);
  return (uint64_t{1} << count) - 1;
}

}  // namespace zrefine
