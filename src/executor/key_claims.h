// How the processes of a parallel scan divide the keys among them.
#pragma once

#include <limits>

#include "pg/server.h"

extern "C" {
#include "storage/spin.h"
}

namespace zrefine {

/// A value in shared memory, behind a spinlock.
template <typename T>
class Locked {
 public:
  Locked() { SpinLockInit(&lock_); }

  /// Returns action(value), which must be brief and raise no error.
  template <typename Action>
  auto with(Action action) {
    SpinLockAcquire(&lock_);
    const auto result = action(value_);
    SpinLockRelease(&lock_);
    return result;
  }

 private:
  slock_t lock_{};
  T value_{};
};

/// Hands out the key space in ascending parts, each to one process. A part is an interval of keys,
/// not a set of pages, so no split or deletion in the index can lose or repeat a row.
class KeyClaims {
 public:
  /// The first key that nobody has claimed, if any is left.
  std::optional<int64> unclaimed() {
    return left_.with([](const Unclaimed& left) { return left.first; });
  }

  /// Claims the unclaimed keys up to `last`, and returns the first of them, if there are any.
  std::optional<int64> claim_through(int64 last) {
    return left_.with([&](Unclaimed& left) -> std::optional<int64> {
      const auto first = left.first;
      if (!first || *first > last) return std::nullopt;
      left.first = std::nullopt;
      if (last < std::numeric_limits<int64>::max()) left.first = last + 1;
      return first;
    });
  }

  /// True for one caller only.
  bool claim_null_keys() {
    return left_.with([](Unclaimed& left) { return std::exchange(left.null_keys, false); });
  }

 private:
  struct Unclaimed {
    std::optional<int64> first = std::numeric_limits<int64>::min();
    bool null_keys = true;
  };

  Locked<Unclaimed> left_;
};

}  // namespace zrefine
