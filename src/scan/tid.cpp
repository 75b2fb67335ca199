#include "scan/tid.h"

extern "C" {
#include "miscadmin.h"
#include "port/pg_bitutils.h"
}

namespace zrefine {

// A radix sort. Comparison sorts take about as long for each TID as fetching its row does.
Tid* sort_by_block(Tid* tids, Tid* spare, int count) {
  constexpr int kMaxDigitBits = 10;
  BlockNumber varying = 0;
  for (int i = 1; i < count; ++i) varying |= block_of(tids[i] ^ tids[0]);
  if (varying == 0) return tids;
  const int bits = pg_leftmost_one_pos32(varying) + 1;
  const int passes = (bits + kMaxDigitBits - 1) / kMaxDigitBits;
  const int digit_bits = (bits + passes - 1) / passes;
  const uint32 digits = 1U << digit_bits;

  std::array<uint32, 1 << kMaxDigitBits> starts;
  for (int shift = 0; shift < bits; shift += digit_bits) {
    CHECK_FOR_INTERRUPTS();
    const auto digit = [&](Tid tid) { return (block_of(tid) >> shift) & (digits - 1); };
    std::fill_n(starts.begin(), digits, 0);
    for (int i = 0; i < count; ++i) ++starts[digit(tids[i])];
    for (uint32 value = 0, total = 0; value < digits; ++value) {
      total += std::exchange(starts[value], total);
    }
    for (int i = 0; i < count; ++i) spare[starts[digit(tids[i])]++] = tids[i];
    std::swap(tids, spare);
  }
  return tids;
}

}  // namespace zrefine
