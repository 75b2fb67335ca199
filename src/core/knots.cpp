#include "core/knots.h"

#include <algorithm>
#include <cmath>

#include "core/require.h"

namespace zrefine {
namespace {

constexpr int kIntervals = kMaxKnots - 1;

template <typename T>
int count_distinct(const T* sorted, int count) {
  int distinct = 1;
  for (int i = 1; i < count; ++i) distinct += sorted[i] != sorted[i - 1] ? 1 : 0;
  return distinct;
}

template <typename T>
int keep_quantiles(T* sorted, int count) {
  ZREFINE_REQUIRE(count >= kMaxKnots);
  for (int i = 1; i < kMaxKnots; ++i) sorted[i] = sorted[int64_t{count - 1} * i / kIntervals];
  return static_cast<int>(std::unique(sorted, sorted + kMaxKnots) - sorted);
}

// An extreme such as the year 9999 would squeeze its interval's other values into a corner, and
// stretch the span that the tails are measured in. They spread better over the tail. The factors
// are about twice those at which a tail gets steeper than the interval that it replaces.
template <typename T>
int drop_outliers(T* knots, int count) {
  if (count < 4) return count;
  const auto half_length = [knots](int from, int to) {
    return static_cast<double>(knots[to]) / 2 - static_cast<double>(knots[from]) / 2;
  };
  const double inner = half_length(1, count - 2);
  if (half_length(count - 2, count - 1) / 4 > inner) --count;
  if (half_length(0, 1) / 16 > inner) {
    std::copy(knots + 1, knots + count, knots);
    --count;
  }
  return count;
}

}  // namespace

// A value cannot be split, so it needs one knot however common it is. Left alone, a column of
// mostly zeros would spend every quantile on 0 and leave its other values a single interval.
template <typename T>
int thin_common_values(T* sorted, int count, int intervals) {
  for (;;) {
    const int limit = (count + intervals - 1) / intervals;
    int kept = 0;
    for (int i = 0; i < count; ++i) {
      if (kept < limit || sorted[kept - limit] != sorted[i]) sorted[kept++] = sorted[i];
    }
    if (kept == count) return count;
    count = kept;
  }
}

template <typename T>
int choose_knots(T* sample, int count) {
  ZREFINE_REQUIRE(count >= 1);
  ZREFINE_REQUIRE(std::all_of(sample, sample + count, [](T x) { return std::isfinite(x); }));
  std::sort(sample, sample + count);
  if (count_distinct(sample, count) <= kMaxKnots) {
    return static_cast<int>(std::unique(sample, sample + count) - sample);
  }
  return drop_outliers(sample,
                       keep_quantiles(sample, thin_common_values(sample, count, kIntervals)));
}

template int thin_common_values(double*, int, int);
template int choose_knots(int64_t*, int);
template int choose_knots(double*, int);

}  // namespace zrefine
