#include "links/calendar.h"

#include "links/link.h"

extern "C" {
#include "utils/datetime.h"
}

namespace zrefine {
namespace {

constexpr double kFar = 6e18;
// The calendar repeats after 400 years.
constexpr int64 kCycleMonths = 400 * MONTHS_PER_YEAR;
constexpr int64 kCycleDays = 146097;

int64 floor_divide(int64 a, int64 b) { return a / b - (a % b < 0); }

/// Months are numbered from January 2000.
int64 start_of_month(int64 month) {
  const int64 cycles = floor_divide(month, kCycleMonths);
  const int rest = static_cast<int>(month - cycles * kCycleMonths);
  const int day = date2j(2000 + rest / MONTHS_PER_YEAR, 1 + rest % MONTHS_PER_YEAR, 1);
  return (cycles * kCycleDays + day - POSTGRES_EPOCH_JDATE) * USECS_PER_DAY;
}

int64 month_at(int64 time) {
  const int64 days = floor_divide(time, USECS_PER_DAY);
  const int64 cycles = floor_divide(days, kCycleDays);
  int year = 0;
  int month = 0;
  int day = 0;
  j2date(static_cast<int>(days - cycles * kCycleDays) + POSTGRES_EPOCH_JDATE, &year, &month, &day);
  return cycles * kCycleMonths + (year - 2000) * MONTHS_PER_YEAR + month - 1;
}

}  // namespace

Period Period::holding(Span span) {
  Period period;
  if (span.lo > -kFar) period.first = static_cast<int64>(std::ceil(std::min(span.lo, kFar)));
  if (span.hi < kFar) period.last = static_cast<int64>(std::floor(std::max(span.hi, -kFar)));
  return period;
}

Span Period::span() const {
  const auto outward = [](std::optional<int64> end, double infinity) {
    if (!end) return infinity;
    const auto number = static_cast<double>(*end);
    return std::abs(number) < kExactIntegers ? number : std::nextafter(number, infinity);
  };
  return {outward(first, -INFINITY), outward(last, INFINITY)};
}

std::optional<TimeUnit> TimeUnit::of(int code) {
  constexpr int64 kYear = MONTHS_PER_YEAR;
  constexpr int64 kYearOne = -1999 * kYear;
  switch (code) {
    case DTK_MICROSEC:
      return TimeUnit{false, 1};
    case DTK_MILLISEC:
      return TimeUnit{false, 1000};
    case DTK_SECOND:
      return TimeUnit{false, USECS_PER_SEC};
    case DTK_MINUTE:
      return TimeUnit{false, USECS_PER_MINUTE};
    case DTK_HOUR:
      return TimeUnit{false, USECS_PER_HOUR};
    case DTK_DAY:
      return TimeUnit{false, USECS_PER_DAY};
    case DTK_WEEK:
      // 2000 began on a Saturday.
      return TimeUnit{false, 7 * USECS_PER_DAY, 2 * USECS_PER_DAY};
    case DTK_MONTH:
      return TimeUnit{true, 1};
    case DTK_QUARTER:
      return TimeUnit{true, 3};
    case DTK_YEAR:
      return TimeUnit{true, kYear, kYearOne};
    case DTK_DECADE:
      return TimeUnit{true, 10 * kYear, kYearOne - kYear};
    case DTK_CENTURY:
      return TimeUnit{true, 100 * kYear, kYearOne};
    case DTK_MILLENNIUM:
      return TimeUnit{true, 1000 * kYear, kYearOne};
    default:
      return std::nullopt;
  }
}

int64 TimeUnit::number_at(int64 time) const {
  return floor_divide((monthly ? month_at(time) : time) - origin, length);
}

int64 TimeUnit::start_of(int64 number) const {
  const int64 start = origin + number * length;
  return monthly ? start_of_month(start) : start;
}

Period TimeUnit::starting_in(Period starts) const {
  return starts.with([this](int64 first) { return start_of(number_at(first - 1) + 1); },
                     [this](int64 last) { return start_of(number_at(last) + 1) - 1; });
}

Period before_adding_months(Period sums, int64 months) {
  const auto first = [=](int64 sum) {
    const int64 month = month_at(sum);
    return std::min(start_of_month(month - months) + (sum - start_of_month(month)),
                    start_of_month(month - months + 1));
  };
  const auto last = [=](int64 sum) {
    const int64 month = month_at(sum);
    const int64 end = start_of_month(month - months + 1) - 1;
    if (sum >= start_of_month(month + 1) - USECS_PER_DAY) return end;
    return std::min(start_of_month(month - months) + (sum - start_of_month(month)), end);
  };
  return sums.with(first, last);
}

}  // namespace zrefine
