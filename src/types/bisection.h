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
