#include "executor/tid.h"

extern "C" {
#include "miscadmin.h"
#include "port/pg_bitutils.h"
}

namespace zrefine {
namespace {

/// With a large work_mem, one pass over a batch is too long to go without a check for a cancel.
template <typename Visit>
void visit_all(const Tid* tids, int count, Visit visit) {
  constexpr int kStretch = 1 << 16;
  for (int start = 0; start < count; start += kStretch) {
    CHECK_FOR_INTERRUPTS();
    std::for_each(tids + start, tids + std::min(count, start + kStretch), visit);
  }
}

}  // namespace

// A radix sort. Comparison sorts take about as long for each TID as fetching its row does.
Tid* sort_by_block(Tid* tids, Tid* spare, int count) {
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

}  // namespace zrefine
