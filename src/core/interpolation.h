// Where a number lies among knots, and beyond them. Both stored formats are built on this.
//
// Each step is integer arithmetic or one correctly rounded IEEE operation. Rounding never reverses
// an order, so neither does a chain of such steps, and every CPU gives the same result.
#pragma once

#include <cfloat>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>

#include "core/require.h"

#ifdef __FAST_MATH__
#error "the scale format needs IEEE arithmetic: build without -ffast-math"
#endif
static_assert(std::numeric_limits<double>::is_iec559 && FLT_EVAL_METHOD == 0,
              "the scale format needs IEEE doubles: on 32-bit x86, add -msse2 -mfpmath=sse");

namespace zrefine {

// Subtracting before converting keeps close values apart beyond 2^53.
inline double length(int64_t lo, int64_t hi) {
  return static_cast<double>(static_cast<uint64_t>(hi) - static_cast<uint64_t>(lo));
}
inline double length(double lo, double hi) { return hi - lo; }

/// (hi - lo) / (to - from).
template <typename T>
double ratio(T lo, T hi, T from, T to) {
  ZREFINE_REQUIRE(lo <= hi && from < to && std::isfinite(from) && std::isfinite(to));
  const double whole = length(from, to);
  if constexpr (std::is_floating_point_v<T>) {
    // Halving always would make the two smallest denormals equal.
    if (whole > DBL_MAX) return length(lo / 2, hi / 2) / length(from / 2, to / 2);
  }
  return length(lo, hi) / whole;
}

inline uint64_t bits_of(double value) {
  uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}

/// How far into a tail of `size` places a value lies that is `spans` beyond the knots: linear
/// through the first half, which holds four spans, and then ever flatter. At most `size`, and
/// below size - 1 where that is 4096 or more.
inline uint32_t tail(double spans, uint32_t size) {
  constexpr int kFractionBits = 30;
  constexpr uint64_t kOne = uint64_t{1} << kFractionBits;
  // A double's bits, read as a number, are its logarithm drawn straight between the powers of two.
  const uint64_t octaves = (bits_of(1 + spans / 4) - bits_of(1)) >> (52 - kFractionBits);
  if (octaves < kOne) return static_cast<uint32_t>(size * octaves / (2 * kOne));
  return static_cast<uint32_t>(size - size * (kOne / 2) / octaves);
}

/// The length from `lo` to `hi`, in spans of the knots, or in `unit`s if they have no span.
template <typename T>
double in_spans(T lo, T hi, const T* knots, int count, double unit) {
  const T last = knots[count - 1];
  return knots[0] < last ? ratio(lo, hi, knots[0], last) : length(lo, hi) / unit;
}

/// The position of the last knot at or below `value`. Quantiles make each comparison a coin toss,
/// so this search is shaped to compile without a branch on it.
template <typename T>
int last_knot_up_to(T value, const T* knots, int count) {
  ZREFINE_REQUIRE(knots[0] <= value);
  int index = 0;
  for (int left = count; left > 1; left -= left / 2) {
    index += knots[index + left / 2] <= value ? left / 2 : 0;
  }
  return index;
}

}  // namespace zrefine
