#include "executor/tid_batch.h"

#include "btree/dead_entries.h"

extern "C" {
#include "access/xact.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"
}

namespace zrefine {
namespace {

// In a smaller batch, so few TIDs share a page that sorting does not pay.
constexpr int kMinSorted = 512;

/// With a large work_mem, one pass over a batch is too long to go without a check for a cancel.
template <typename Visit>
void visit_all(const Tid* tids, int count, Visit visit) {
  constexpr int kStretch = 1 << 16;
  for (int start = 0; start < count; start += kStretch) {
    CHECK_FOR_INTERRUPTS();
    std::for_each(tids + start, tids + std::min(count, start + kStretch), visit);
  }
}

/// Returns whichever array has the result. Comparison sorts take about as long for each TID as
/// fetching its row does.
Tid* radix_sort_by_block(Tid* tids, Tid* spare, int count) {
  constexpr int kMaxDigitBits = 10;
  BlockNumber varying = 0;
  visit_all(tids, count, [&](Tid tid) { varying |= block_of(tid ^ tids[0]); });
  if (varying == 0) return tids;
  const int bits = pg_leftmost_one_pos32(varying) + 1;
  const int passes = (bits + kMaxDigitBits - 1) / kMaxDigitBits;
  const int digit_bits = (bits + passes - 1) / passes;
  const uint32 digits = 1U << digit_bits;

  std::array<uint32, 1 << kMaxDigitBits> starts;
  for (int shift = 0; shift < bits; shift += digit_bits) {
    const auto digit = [=](Tid tid) { return (block_of(tid) >> shift) & (digits - 1); };
    std::fill_n(starts.begin(), digits, 0);
    visit_all(tids, count, [&](Tid tid) { ++starts[digit(tid)]; });
    for (uint32 value = 0, total = 0; value < digits; ++value) {
      total += std::exchange(starts[value], total);
    }
    visit_all(tids, count, [&](Tid tid) { spare[starts[digit(tid)]++] = tid; });
    std::swap(tids, spare);
  }
  return tids;
}

}  // namespace

/// As many as have a tag, and fit a sixteenth of work_mem.
int TidBatch::max_leaves() { return 4 * std::min(work_mem, 1 << (64 - kTidBits - 2)); }

void TidBatch::add(const LeafEntries& entries) {
  Assert(!full());
  if (entries.count == 0) return;
  const Tid tag = Tid{static_cast<uint16>(leaves_.size())} << kTidBits;
  *leaves_.extend(1, max_leaves_) = entries.leaf;
  // The spare array goes first, so that the old and the new TIDs fit their share of work_mem
  // together.
  if (!tids_.has_room(entries.count)) spare_.release();
  Tid* tid = tids_.extend(entries.count, max_tids_ + LeafEntries::kMax);
  for (const IndexEntry& entry : entries) {
    *tid++ = tag | entry.flagged_tid();
  }
}

void TidBatch::sort_by_block() {
  if (size() < kMinSorted) return;
  spare_.truncate(0);
  if (!spare_.has_room(size())) spare_.release();
  if (radix_sort_by_block(tids_.begin(), spare_.extend(size()), size()) != tids_.begin()) {
    std::swap(tids_, spare_);
  }
}

void TidBatch::finish(int done, int dead) {
  // What is dead to a standby's snapshots may be alive on the primary, or after a promotion.
  if (dead > 0 && !TransactionStartedDuringRecovery()) flag_dead(dead);
  tids_.truncate(static_cast<int>(std::copy(tids_.begin() + done, tids_.end(), tids_.begin()) -
                                  tids_.begin()));
  if (size() == 0) leaves_.truncate(0);
}

void TidBatch::flag_dead(int dead) {
  Tid* const end = tids_.begin() + dead;
  std::sort(tids_.begin(), end, [](Tid a, Tid b) {
    CHECK_FOR_INTERRUPTS();
    return a < b;
  });
  for (Tid* tid = tids_.begin(); tid < end;) {
    CHECK_FOR_INTERRUPTS();
    Tid* const first = tid;
    const Tid leaf = *first >> kTidBits;
    for (; tid < end && *tid >> kTidBits == leaf; ++tid) *tid ^= leaf << kTidBits;
    flag_dead_entries(index_, table_, leaves_[static_cast<int>(leaf)], first,
                      static_cast<int>(tid - first));
  }
}

void TidBatch::shrink() {
  Assert(size() == 0);
  tids_.shrink();
  spare_.shrink();
  leaves_.shrink();
}

}  // namespace zrefine
