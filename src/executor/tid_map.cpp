#include "executor/tid_map.h"

#include "core/bits.h"

namespace zrefine {
namespace {

/// Calls `visit` with the number of each word that has bits from `from` up to `to`, and with a mask
/// of those bits, until it returns false.
template <typename Visit>
void each_word(uint64 from, uint64 to, Visit visit) {
  for (uint64 bit = from; bit < to; bit = (bit | 63) + 1) {
    uint64 mask = ~uint64{0} << bit % 64;
    if (bit / 64 == to / 64) mask &= (uint64{1} << to % 64) - 1;
    if (!visit(bit / 64, mask)) return;
  }
}

}  // namespace

TidMap::Layout TidMap::Layout::fit(BlockNumber pages, size_t bytes) {
  // Only line pointers that have lost their rows can take a page beyond this.
  Layout layout{pages, highest_bit(MaxHeapTuplesPerPage), 0};
  while (layout.found > 0 && layout.bytes() > bytes) --layout.found;
  layout.doubt = layout.found;
  while (layout.doubt > 0 && layout.bytes() > bytes) --layout.doubt;
  return layout;
}

void TidMap::add_pages(const TidMap& other, BlockNumber from, BlockNumber to) {
  Assert(from % kAlignment == 0 && (to % kAlignment == 0 || to == layout_.pages));
  const auto add = [=](uint64* ours, const uint64* theirs, int log_bits) {
    each_word(uint64{from} << log_bits, uint64{to} << log_bits, [=](uint64 word, uint64) {
      ours[word] |= theirs[word];
      return true;
    });
  };
  add(found_, other.found_, layout_.found);
  add(doubt_, other.doubt_, layout_.doubt);
}

void TidMap::clear_pages(BlockNumber from, BlockNumber to) {
  each_word(uint64{from} << layout_.found, uint64{to} << layout_.found,
            [&](uint64 word, uint64 mask) {
              found_[word] &= ~mask;
              return true;
            });
}

BlockNumber TidMap::next_page(BlockNumber from, BlockNumber to) const {
  BlockNumber next = to;
  each_word(uint64{from} << layout_.found, uint64{to} << layout_.found,
            [&](uint64 word, uint64 mask) {
              const uint64 bits = found_[word] & mask;
              if (bits != 0) next = (word * 64 + trailing_zeros(bits)) >> layout_.found;
              return bits == 0;
            });
  return next;
}

Tid* TidMap::read_page(BlockNumber block, Tid* out) const {
  const uint64 first = uint64{block} << layout_.found;
  const int step = 1 << layout_.found;
  const Tid last = make_tid(block, std::min<int>(last_offset_, MaxHeapTuplesPerPage));
  each_word(first, first + step, [&](uint64 word, uint64 mask) {
    for (uint64 bits = found_[word] & mask; bits != 0; bits &= bits - 1) {
      Tid tid = make_tid(block, word * 64 + trailing_zeros(bits) - first + 1);
      if (!is_set(doubt_, bit_of(tid, layout_.doubt))) {
        *out++ = tid | kTidFlag;
        continue;
      }
      for (; tid <= last; tid += step) *out++ = tid;
    }
    return true;
  });
  return out;
}

}  // namespace zrefine
