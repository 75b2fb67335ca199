// Stretches of time, and the Gregorian calendar without the limits of the server's types.
#pragma once

#include "types/types.h"

namespace zrefine {

/// Microseconds from 2000, both ends included. An absent end also takes in that side's infinity.
struct Period {
  std::optional<int64> first;
  std::optional<int64> last;

  /// An end that is some 190,000 years away moves outward, which leaves room to add to it.
  static Period holding(Span span);
  Span span() const;

  template <typename First, typename Last>
  Period with(First new_first, Last new_last) const {
    return {first ? std::optional<int64>(new_first(*first)) : std::nullopt,
            last ? std::optional<int64>(new_last(*last)) : std::nullopt};
  }
  Period moved(int64 first_by, int64 last_by) const {
    return with([=](int64 time) { return time + first_by; },
                [=](int64 time) { return time + last_by; });
  }
};

/// The most that a link may move a Period by.
inline constexpr int64 kMaxMove = 500'000'000'000'000'000;

/// Divides time into numbered units, such as hours or centuries.
struct TimeUnit {
  /// Whether `length` and `origin` count months. Else they count microseconds.
  bool monthly;
  int64 length;
  /// Where unit 0 starts.
  int64 origin = 0;

  /// For one of the server's DTK_ codes, as date_trunc takes it.
  static std::optional<TimeUnit> of(int code);

  int64 number_at(int64 time) const;
  int64 start_of(int64 number) const;
  /// The units that start within `starts`.
  Period starting_in(Period starts) const;
};

/// The times that adding `months` takes into `sums`. That is not in order: the 30th and the 31st of
/// January both become the last of February, each with its own time of day.
Period before_adding_months(Period sums, int64 months);

}  // namespace zrefine
