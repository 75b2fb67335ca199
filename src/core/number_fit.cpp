#include "core/number_fit.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <tuple>

#include "core/knots.h"

namespace zrefine {
namespace {

constexpr double kSecondLength = 1e6;
constexpr double kDayLength = 86400 * kSecondLength;
/// With a sixteenth of the cells in each margin, these end where the first four bits change.
constexpr int kMostIntervals = 14;
/// Fewer values than these say little about those to come.
constexpr int kEnoughValues = 32;

Knots typical_values(const NumberKind& kind) {
  const auto of = [](double origin, double unit, std::initializer_list<double> steps) {
    Knots knots;
    for (const double step : steps) knots.add(origin + step * unit);
    return knots;
  };
  switch (kind.meaning) {
    case NumberKind::kTruth:
      return of(0, 1, {0, 1});
    case NumberKind::kInstant:
      return of(kind.today, kDayLength,
                {-3650, -1095, -365, -180, -90, -30, 0, 30, 90, 180, 365, 730, 1095, 1825, 3650});
    case NumberKind::kTimeOfDay:
      return of(0, kDayLength, {0, 0.25, 0.5, 0.75, 1});
    case NumberKind::kDuration:
      return of(0, kSecondLength,
                {0, 1, 10, 60, 600, 3600, 21600, 86400, 604800, 2592000, 31536000});
    case NumberKind::kAddress:
      return of(0, 1e9, {0, 1, 2, 3, 4});
    case NumberKind::kLongitude:
      return of(0, 30, {-6, -4, -3, -2, 0, 1, 2, 3, 4, 6});
    case NumberKind::kLatitude:
      return of(0, 15, {-6, -2, 0, 1, 2, 3, 4, 6});
    case NumberKind::kCoordinate:
      return of(0, 1, {-2e7, -5e6, -1e5, -180, -90, -45, 0, 45, 90, 180, 1e4, 1e5, 1e6, 5e6, 2e7});
    case NumberKind::kQuantity:
      break;
  }
  if (kind.step > 0) {
    return of(0, 1, {-100, 0, 3, 10, 30, 100, 300, 1e3, 3e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9});
  }
  return of(0, 1, {-1e4, -100, -30, -10, -1, 0, 1, 10, 30, 100, 300, 1e3, 1e4, 1e6, 1e9});
}

/// Compares rows that lie far apart, so that neither local disorder nor a short cycle counts.
bool mostly_ascend(const double* values, int count) {
  int rises = 0;
  int pairs = 0;
  for (int i = 0; i < count / 2; ++i) {
    for (const int later : {i + count / 7, i + count / 2, count - 1 - i}) {
      rises += values[i] < values[later] ? 1 : 0;
      ++pairs;
    }
  }
  return rises > 0.8 * pairs;
}

int run_of(const double* sorted, int count, double value) {
  const auto [first, end] = std::equal_range(sorted, sorted + count, value);
  return static_cast<int>(end - first);
}

/// Never overflows.
double half_gap(double lo, double hi) { return hi / 2 - lo / 2; }

}  // namespace

Notation NumberKind::notation() const {
  if (meaning == kInstant) return Notation::kInstant;
  return meaning == kTimeOfDay || meaning == kDuration ? Notation::kDuration : Notation::kDecimal;
}

void Knots::add(double knot) {
  ZREFINE_REQUIRE(count < kMost);
  if (std::isfinite(knot) && (count == 0 || knot > values[count - 1])) values[count++] = knot;
}

NumberFit::NumberFit(const NumberKind& kind, double* values, int count) : kind_(kind) {
  ZREFINE_REQUIRE(std::all_of(values, values + count, [](double x) { return std::isfinite(x); }));
  if (kind.meaning == NumberKind::kTruth || count < kEnoughValues) {
    const Knots typical = typical_values(kind);
    std::array<double, kEnoughValues + Knots::kMost> both{};
    double* end = std::copy_n(typical.values.begin(), typical.count, both.begin());
    is_guess_ = kind.meaning != NumberKind::kTruth;
    if (is_guess_) end = std::copy_n(values, count, end);
    std::sort(both.begin(), end);
    summarise(both.data(), static_cast<int>(std::unique(both.begin(), end) - both.begin()));
    unseen_share_ = is_guess_ ? 1 : 0;
    return;
  }

  const bool in_order = mostly_ascend(values, count);
  std::sort(values, values + count);
  // Not the last value, which may stand for "never".
  const double latest = values[count - 1 - count / 100];
  const double leeway = half_gap(values[count / 100], latest) / 4 + 7 * kDayLength;
  summarise(values, count);
  if (kind.meaning == NumberKind::kInstant) {
    grows_ = in_order || std::abs(latest - kind.today) <= leeway;
  } else if (kind.meaning == NumberKind::kQuantity) {
    grows_ = in_order && kind.step > 0 && unseen_share_ > 0.5;
  }
}

void NumberFit::summarise(double* sorted, int count) {
  int distinct = 0;
  int singles = 0;
  for (int i = 0; i < count; ++i) {
    if (i > 0 && sorted[i] == sorted[i - 1]) continue;
    if (++distinct <= Knots::kMost) all_values_.add(sorted[i]);
    singles += i + 1 == count || sorted[i + 1] != sorted[i] ? 1 : 0;
  }
  if (distinct > Knots::kMost) all_values_.count = 0;
  unseen_share_ = static_cast<double>(singles) / count;
  take_probes(sorted, count, distinct > Knots::kMost && unseen_share_ < 0.01);

  // With as few values as intervals, thinning would go on until each is left once.
  if (distinct > kMostIntervals) count = thin_common_values(sorted, count, kMostIntervals);
  for (int step = 0; step <= kSteps; ++step) {
    const double value = sorted[(int64_t{count - 1} * step + kSteps / 2) / kSteps];
    quantiles_[step] = {value, is_guess_ || run_of(sorted, count, value) > 1 + count / 50};
  }
  if (!is_guess_) trim_outliers();
}

void NumberFit::take_probes(const double* sorted, int count, bool all_seen) {
  const double* end = sorted + count;
  for (int i = 0; i < kProbes; ++i) {
    const double value = sorted[int64_t{count - 1} * i / (kProbes - 1)];
    Probe probe{std::min(value - kind_.step, std::nextafter(value, -HUGE_VAL)), value,
                std::max(value + kind_.step, std::nextafter(value, HUGE_VAL))};
    // No cell holds just one real number, so these need only be told from their neighbours.
    if (kind_.step == 0 && all_seen) {
      const auto [first, next] = std::equal_range(sorted, end, value);
      probe.below = first == sorted ? -HUGE_VAL : value - half_gap(first[-1], value);
      probe.above = next == end ? HUGE_VAL : value + half_gap(value, *next);
    }
    probes_[i] = probe;
  }
}

// An extreme such as the year 9999 would squeeze its interval's other values into a corner. It is
// left to the margin, along with as few others as will do.
void NumberFit::trim_outliers() {
  constexpr int kOuter = kSteps / kMostIntervals;
  const double inner = half_gap(quantiles_[kOuter].value, quantiles_[kSteps - kOuter].value);
  if (inner == 0) return;
  int last = kSteps;
  while (half_gap(quantiles_[kSteps - kOuter].value, quantiles_[last].value) / 4 > inner) --last;
  int first = 0;
  while (half_gap(quantiles_[first].value, quantiles_[kOuter].value) / 4 > inner) ++first;
  std::fill(quantiles_.begin() + last + 1, quantiles_.end(), quantiles_[last]);
  std::fill(quantiles_.begin(), quantiles_.begin() + first, quantiles_[first]);
}

/// Whether the two outer knots do as well as all. They also give consecutive integers the fewest
/// cells.
bool NumberFit::is_even() const {
  const double first = quantiles_.front().value;
  const double half_span = half_gap(first, quantiles_.back().value);
  if (is_guess_ || half_span == 0) return false;
  for (int step = 0; step <= kSteps; ++step) {
    const auto [value, is_common] = quantiles_[step];
    const double error = half_gap(first, value) / half_span - static_cast<double>(step) / kSteps;
    const double tolerance = 0.03 + std::min(kind_.step / 2 / half_span, 0.05);
    if (std::abs(error) > tolerance || (is_common && kind_.step == 0)) return false;
  }
  return true;
}

/// A quantile, moved by at most `leeway` steps. The outer ones only move outward.
double NumberFit::rounded(int step, int leeway) const {
  const auto [value, is_common] = quantiles_[step];
  if (is_common) return value;
  double lo = quantiles_[std::max(step - leeway, 0)].value;
  double hi = quantiles_[std::min(step + leeway, kSteps)].value;
  const double reach = step == 0 ? hi - value : step == kSteps ? value - lo : HUGE_VAL;
  if (step == 0) std::tie(lo, hi) = std::pair(value - reach / 2, value);
  if (step == kSteps) std::tie(lo, hi) = std::pair(value, value + reach / 2);
  return roundest(lo, value, hi, kind_.notation());
}

// Each interval multiplies the span, so a scale stays equally fit while its table grows evenly.
void NumberFit::add_headroom(Knots& knots, int count) const {
  const double first = knots.values[0];
  double span = std::max(knots.values[knots.count - 1] - first, kind_.step);
  double growth = 25;
  // A table that was filled in a moment will not go on at that rate.
  if (kind_.meaning == NumberKind::kInstant) {
    span = std::max(span, kDayLength / 24);
    growth = std::max(growth, 730 * kDayLength / span);
  }
  for (int i = 0; i < count; ++i) {
    span *= std::pow(growth, 1.0 / count);
    const double knot = first + span;
    if (!std::isfinite(knot)) return;
    knots.add(roundest(knot - span / 20, knot, knot + span / 20, kind_.notation()));
  }
}

Knots NumberFit::knots(int bits, int most) const {
  ZREFINE_REQUIRE(bits >= kMinSpecBits && most >= 3);
  const int cells = 1 << std::min(bits, 8);
  if (!grows_ && all_values_.count > 0 &&
      all_values_.count <= std::min(most, std::max(cells - 3, 2))) {
    return all_values_;
  }
  // A knot takes a cell for itself, which is a waste where cells are few.
  int intervals = std::min(std::max(cells / 8, 2), most - 1);
  intervals = grows_      ? std::min(intervals / 2, 8)
              : is_even() ? 1
                          : std::min(intervals, kMostIntervals);
  Knots knots;
  for (int i = 0; i <= intervals; ++i) knots.add(rounded(kSteps * i / intervals, 2));
  if (grows_) add_headroom(knots, intervals);
  return knots;
}

double NumberFit::mixed_share(int bits, int most) const {
  if (kind_.meaning == NumberKind::kTruth) return 0;
  const Knots chosen = knots(bits, most);
  const NumberCells cells(Axis(bits), chosen.values.data(), chosen.count);
  const auto mixed = std::count_if(probes_.begin(), probes_.end(), [&](const Probe& probe) {
    const uint32_t cell = cells.cell(probe.value);
    return cells.cell(probe.below) == cell || cells.cell(probe.above) == cell;
  });
  return grows_ ? 1 : std::max(static_cast<double>(mixed) / kProbes, unseen_share_);
}

}  // namespace zrefine
