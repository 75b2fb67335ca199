// What the processes of a parallel scan share.
#pragma once

#include <limits>

#include "pg/server.h"

extern "C" {
#include "storage/spin.h"
}

namespace zrefine {

/// Totals over all passes, for EXPLAIN ANALYZE.
struct ScanCounters {
  uint64 descents = 0;
  uint64 leaves = 0;
  uint64 keys_tested = 0;
  uint64 heap_fetches = 0;
  uint64 removed_by_recheck = 0;

  void add(const ScanCounters& other) {
    descents += other.descents;
    leaves += other.leaves;
    keys_tested += other.keys_tested;
    heap_fetches += other.heap_fetches;
    removed_by_recheck += other.removed_by_recheck;
  }
};

/// Hands out the key space in ascending parts, each to one process. A part is an interval of keys,
/// not a set of pages, so no split or deletion in the index can lose or repeat a row.
class SharedScan {
 public:
  SharedScan() { SpinLockInit(&lock_); }

  /// Requires that no other process is scanning.
  void restart() {
    unclaimed_ = std::numeric_limits<int64>::min();
    nulls_claimed_ = false;
  }

  /// The first key that nobody has claimed, if any is left.
  std::optional<int64> unclaimed() {
    return locked([&] { return unclaimed_; });
  }

  /// Claims the unclaimed keys up to `last`, and returns the first of them, if there are any.
  std::optional<int64> claim_through(int64 last) {
    return locked([&]() -> std::optional<int64> {
      const auto first = unclaimed_;
      if (!first || *first > last) return std::nullopt;
      unclaimed_ = std::nullopt;
      if (last < std::numeric_limits<int64>::max()) unclaimed_ = last + 1;
      return first;
    });
  }

  /// True for one caller only.
  bool claim_null_keys() {
    return locked([&] { return !std::exchange(nulls_claimed_, true); });
  }

  void report(const ScanCounters& counters) {
    locked([&] {
      reported_.add(counters);
      return true;
    });
  }

  ScanCounters reported() {
    return locked([&] { return reported_; });
  }

 private:
  template <typename Action>
  std::invoke_result_t<Action> locked(Action action) {
    SpinLockAcquire(&lock_);
    const auto result = action();
    SpinLockRelease(&lock_);
    return result;
  }

  slock_t lock_{};
  std::optional<int64> unclaimed_ = std::numeric_limits<int64>::min();
  bool nulls_claimed_ = false;
  ScanCounters reported_;
};

}  // namespace zrefine
