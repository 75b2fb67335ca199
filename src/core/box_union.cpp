#include "core/box_union.h"

#include <algorithm>
#include <utility>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#include "core/bits.h"
#include "core/count.h"
#include "core/jump.h"

namespace zrefine {
namespace {

/// Bit i is set where the masked keys[i] is below `lo` or above `hi`. Keys have 63 bits, so the top
/// bit of a difference tells which operand was larger.
uint32_t outside_of(const UnionCursor::Block& keys, Key mask, Key lo, Key hi) {
  uint32_t outside = 0;
#if defined(__x86_64__)
  using Pair = Key __attribute__((vector_size(16)));
#pragma GCC unroll 16
  for (int i = 0; i < UnionCursor::kBlock; i += 2) {
    const Pair masked = Pair{keys[i], keys[i + 1]} & mask;
    const Pair signs = (masked - lo) | (hi - masked);
    outside |= static_cast<uint32_t>(_mm_movemask_pd(reinterpret_cast<__m128d>(signs))) << i;
  }
#else
  for (int i = 0; i < UnionCursor::kBlock; ++i) {
    outside |= static_cast<uint32_t>((((keys[i] & mask) - lo) | (hi - (keys[i] & mask))) >> 63)
               << i;
  }
#endif
  return outside;
}

uint32_t test_box(const Box& box, const UnionCursor::Block& keys, int count) {
  // All the keys lie in the cell of their common prefix. Where the box spans that cell in some
  // dimension, that dimension needs no test.
  const Key varying = ones_through_highest((keys[0] ^ keys[count - 1]) | 1);
  const Key cell_first = keys[0] & ~varying;
  const Key cell_last = keys[0] | varying;

  uint32_t inside = low_ones(count);
  for (int dim = 0; dim < box.shape().dims() && inside != 0; ++dim) {
    const Key mask = box.shape().mask(dim);
    const Key lo = box.first() & mask;
    const Key hi = box.last() & mask;
    if (lo > (cell_first & mask) || (cell_last & mask) > hi)
      inside &= ~outside_of(keys, mask, lo, hi);
  }
  return inside;
}

/// Negative where the boxes overlap enough. Halved, so that the whole domain fits.
int64_t keys_added(const Box& a, const Box& b) {
  const auto half = [](const Box& box) { return static_cast<int64_t>(count_keys(box) / 2); };
  return half(hull(a, b)) - half(a) - half(b);
}

}  // namespace

UnionCursor::UnionCursor(Entry* entries, size_t count) : heap_(entries), size_(count) {
  for (size_t i = 0; i < count; ++i) {
    ZREFINE_REQUIRE(entries[i].box.shape() == entries[0].box.shape());
    last_ = std::max(last_, entries[i].box.last());
  }
  rewind();
}

void UnionCursor::rewind() {
  count_ = size_;
  from_ = 0;
  for (size_t i = 0; i < count_; ++i) heap_[i].next = heap_[i].box.first();
  make_heap();
}

void UnionCursor::narrow(const Box& window) {
  size_t kept = 0;
  size_t ahead = 0;
  for (size_t i = 0; i < size_; ++i) {
    const auto box = intersect(heap_[i].box, window);
    if (!box) continue;
    const auto next = i < count_ ? jump_in(*box, heap_[i].next) : std::nullopt;
    heap_[kept++] = {*box, next.value_or(0)};
    if (next) std::swap(heap_[ahead++], heap_[kept - 1]);
  }
  size_ = kept;
  count_ = ahead;
  make_heap();
}

void UnionCursor::make_heap() {
  for (size_t i = count_ / 2; i > 0; --i) sift_down(i - 1);
}

std::optional<Key> UnionCursor::seek(Key from) {
  ZREFINE_REQUIRE(from >= from_);
  if (kAssertions) from_ = from;
  while (count_ > 0 && heap_[0].next < from) {
    if (const auto next = jump_in(heap_[0].box, from)) {
      heap_[0].next = *next;
    } else {
      std::swap(heap_[0], heap_[--count_]);
    }
    sift_down(0);
  }
  if (count_ == 0) return std::nullopt;
  return heap_[0].next;
}

std::optional<Key> UnionCursor::peek_from(size_t at, Key from) const {
  if (at >= count_) return std::nullopt;
  if (heap_[at].next >= from) return heap_[at].next;
  auto least = jump_in(heap_[at].box, from);
  for (size_t child = 2 * at + 1; child <= 2 * at + 2 && child < count_; ++child) {
    const auto next = peek_from(child, from);
    if (next && (!least || *next < *least)) least = next;
  }
  return least;
}

uint32_t UnionCursor::test(const Block& keys, int count) const {
  ZREFINE_REQUIRE(count >= 1 && count <= kBlock);
  ZREFINE_REQUIRE(keys[0] >= from_ && std::is_sorted(keys.begin(), keys.begin() + count));
  ZREFINE_REQUIRE(size_ == 0 || keys[count - 1] <= heap_[0].box.shape().last_key());
  return test_from(0, keys, count);
}

uint32_t UnionCursor::test_from(size_t at, const Block& keys, int count) const {
  if (at >= count_ || heap_[at].next > keys[count - 1]) return 0;
  uint32_t inside = test_box(heap_[at].box, keys, count);
  for (const size_t child : {2 * at + 1, 2 * at + 2}) {
    if (inside != low_ones(count)) inside |= test_from(child, keys, count);
  }
  return inside;
}

void UnionCursor::sift_down(size_t at) {
  for (size_t child = 2 * at + 1; child < count_; at = child, child = 2 * at + 1) {
    if (child + 1 < count_ && heap_[child + 1].next < heap_[child].next) ++child;
    if (heap_[at].next <= heap_[child].next) return;
    std::swap(heap_[at], heap_[child]);
  }
}

void merge_nearest(Box* boxes, size_t count, size_t keep, int64_t* scratch) {
  ZREFINE_REQUIRE(keep >= 1 && keep < count);
  std::sort(boxes, boxes + count, [](const Box& a, const Box& b) { return a.first() < b.first(); });
  for (size_t i = 1; i < count; ++i) scratch[i - 1] = keys_added(boxes[i - 1], boxes[i]);
  const size_t merges = count - keep;
  std::nth_element(scratch, scratch + merges - 1, scratch + count - 1);
  const int64_t dearest = scratch[merges - 1];
  auto ties = std::count(scratch, scratch + merges, dearest);

  Box previous = boxes[0];
  for (size_t i = 1, last = 0; i < count; ++i) {
    const Box box = boxes[i];
    const int64_t added = keys_added(std::exchange(previous, box), box);
    if (added < dearest || (added == dearest && ties-- > 0)) {
      boxes[last] = hull(boxes[last], box);
    } else {
      boxes[++last] = box;
    }
  }
}

}  // namespace zrefine
