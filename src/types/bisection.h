// Inverts functions that never decrease, such as the one from a column's values to their
// coordinates.
#pragma once

#include "core/box.h"
#include "pg/server.h"

namespace zrefine {

/// The first integer from `lo` for which `rising`, which never decreases, gives `wanted` or more.
/// If none before `hi` does, `hi`.
template <typename Rising>
int64 first_reaching(int64 lo, int64 hi, int64 wanted, Rising rising) {
  while (lo < hi) {
    const int64 middle = lo + static_cast<int64>((static_cast<uint64>(hi) - lo) / 2);
    if (rising(middle) < wanted) {
      lo = middle + 1;
    } else {
      hi = middle;
    }
  }
  return lo;
}

/// The part of `all` that has every integer for which it gives `wanted`. It takes few steps if
/// those are near `guess`, which is in `all`, and then the part is short.
template <typename Rising>
Interval narrow_around(int64 guess, Interval all, int64 wanted, Rising rising) {
  constexpr uint64 kFar = 1 << 20;
  const int64 at_guess = rising(guess);
  if (at_guess < wanted) all.lo = guess;
  if (at_guess > wanted) all.hi = guess;
  for (uint64 step = 1; step < kFar && step < static_cast<uint64>(guess) - all.lo; step *= 4) {
    if (rising(guess - step) < wanted) all.lo = guess - step;
  }
  for (uint64 step = 1; step < kFar && step < static_cast<uint64>(all.hi) - guess; step *= 4) {
    if (rising(guess + step) > wanted) all.hi = guess + step;
  }
  return all;
}

/// The only integer from `lo` to `hi` for which it gives `wanted`.
template <typename Rising>
std::optional<int64> only_one(int64 lo, int64 hi, int64 wanted, Rising rising) {
  lo = first_reaching(lo, hi, wanted, rising);
  if (rising(lo) != wanted || (lo < hi && rising(lo + 1) == wanted)) return std::nullopt;
  return lo;
}

/// The first and the last for which it does. If there is none, two that lie beside where it would.
template <typename Rising>
Interval all_giving(int64 lo, int64 hi, int64 wanted, Rising rising) {
  const int64 first = first_reaching(lo, hi, wanted, rising);
  const int64 after = first_reaching(first, hi, wanted + 1, rising);
  return {first, after > lo && rising(after) > wanted ? after - 1 : after};
}

}  // namespace zrefine
