// What core/interpolation.h says of its steps holds here too.
#include "core/scale.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>

#include "core/interpolation.h"
#include "core/require.h"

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
Place Scale<T>::place(T value) const {
  if constexpr (std::is_floating_point_v<T>) {
    if (std::isnan(value)) return kMaxPlace;
  }
  const auto spans = [this](T lo, T hi) { return in_spans(lo, hi, knots_, count_, unit_); };
  if (value < knots_[0]) {
    const uint32_t size = start_ - gap_;
    return to_place(size - tail(spans(value, knots_[0]), size));
  }

  const int index = last_knot_up_to(value, knots_, count_);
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
