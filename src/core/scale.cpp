// Each step here is integer arithmetic or one correctly rounded IEEE operation. Rounding never
// reverses an order, so neither does a chain of such steps, and every CPU gives the same result.
#include "core/scale.h"

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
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
namespace {

// Sixteenths of the output, from below: 1 under the knots, 9 for them, 4 over them and 2 for NULL.
// The upper tail is the larger because tables grow at that end.
constexpr uint32_t kSixteenth = 1U << 28;
constexpr uint32_t kInteriorStart = kSixteenth;
constexpr uint32_t kInteriorSize = 9 * kSixteenth;
constexpr uint32_t kValuesEnd = 14 * kSixteenth;
// One cell of a five-dimensional key.
constexpr uint32_t kMaxGap = 1U << 20;

constexpr Place to_place(uint32_t offset) {
  return static_cast<Place>(int64_t{offset} + kMinPlace);
}
static_assert(to_place(kValuesEnd - 1) == kMaxPlace);

// Subtracting before converting keeps close values apart beyond 2^53.
double length(int64_t lo, int64_t hi) {
  return static_cast<double>(static_cast<uint64_t>(hi) - static_cast<uint64_t>(lo));
}
double length(double lo, double hi) { return hi - lo; }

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

uint64_t bits_of(double value) {
  uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}

/// How far into a tail of `size` places a value lies that is `spans` beyond the knots: linear
/// through the first half, which holds four spans, and then ever flatter. Below size - 1.
uint32_t tail(double spans, uint32_t size) {
  constexpr int kFractionBits = 30;
  constexpr uint64_t kOne = uint64_t{1} << kFractionBits;
  // A double's bits, read as a number, are its logarithm drawn straight between the powers of two.
  const uint64_t octaves = (bits_of(1 + spans / 4) - bits_of(1)) >> (52 - kFractionBits);
  if (octaves < kOne) return static_cast<uint32_t>(size * octaves / (2 * kOne));
  return static_cast<uint32_t>(size - size * (kOne / 2) / octaves);
}

constexpr int kMaxWeight = 75;
constexpr double kBase = 10000;

/// kBase to the powers from -kMaxWeight to kMaxWeight, each rounded from its neighbour.
constexpr auto kPowers = [] {
  std::array<double, 2 * kMaxWeight + 1> powers{};
  powers[kMaxWeight] = 1;
  for (int step = 1; step <= kMaxWeight; ++step) {
    powers[kMaxWeight + step] = powers[kMaxWeight + step - 1] * kBase;
    powers[kMaxWeight - step] = powers[kMaxWeight - step + 1] / kBase;
  }
  return powers;
}();

double magnitude(const Decimal& number) {
  if (number.weight < -kMaxWeight) return kPowers.front();
  if (number.weight >= kMaxWeight) return kPowers.back();
  double mantissa = 0;
  for (int i = Decimal::kDigits - 1; i >= 0; --i) mantissa = number.digits[i] + mantissa / kBase;
  const int power = kMaxWeight + number.weight;
  // The powers are inexact, so 9999.99... could otherwise pass the next one.
  return std::min(mantissa * kPowers[power], kPowers[power + 1]);
}

}  // namespace

template <typename T>
Scale<T>::Scale(const T* knots, int count, double unit)
    : knots_(knots),
      count_(count),
      unit_(unit),
      start_(count == 1 ? kInteriorStart + kInteriorSize / 2 : kInteriorStart),
      step_(kInteriorSize / std::max(count - 1, 1)),
      gap_(std::min(step_ / 16, kMaxGap)) {
  ZREFINE_REQUIRE(count >= 1 && count <= 1 << 27 && unit > 0);
  ZREFINE_REQUIRE(std::all_of(knots, knots + count, [](T knot) { return std::isfinite(knot); }));
  ZREFINE_REQUIRE(std::is_sorted(knots, knots + count));
}

template <typename T>
double Scale<T>::spans(T lo, T hi) const {
  const T first = knots_[0];
  const T last = knots_[count_ - 1];
  return first < last ? ratio(lo, hi, first, last) : length(lo, hi) / unit_;
}

template <typename T>
Place Scale<T>::place(T value) const {
  if constexpr (std::is_floating_point_v<T>) {
    if (std::isnan(value)) return kMaxPlace;
  }
  if (value < knots_[0]) {
    const uint32_t size = start_ - gap_;
    return to_place(size - tail(spans(value, knots_[0]), size));
  }

  // The last knot at or below the value. Quantiles make each comparison a coin toss, so this
  // search is shaped to compile without a branch on it.
  int index = 0;
  for (int left = count_; left > 1; left -= left / 2) {
    index += knots_[index + left / 2] <= value ? left / 2 : 0;
  }
  const T knot = knots_[index];
  const uint32_t at_knot = start_ + index * step_;
  if (value == knot) return to_place(at_knot);

  const uint32_t past_knot = at_knot + gap_;
  if (index == count_ - 1) {
    return to_place(past_knot + tail(spans(knot, value), kValuesEnd - past_knot));
  }
  const double fraction = ratio(knot, value, knot, knots_[index + 1]);
  return to_place(past_knot + static_cast<uint32_t>(fraction * (step_ - 2 * gap_)));
}

template class Scale<int64_t>;
template class Scale<double>;

double to_double(const Decimal& number) {
  ZREFINE_REQUIRE(*std::max_element(number.digits, number.digits + Decimal::kDigits) < kBase);
  if (number.digits[0] == 0) return 0;
  return number.negative ? -magnitude(number) : magnitude(number);
}

}  // namespace zrefine
