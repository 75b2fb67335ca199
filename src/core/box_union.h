// A union of boxes, walked in key order.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "core/box.h"

namespace zrefine {

/// The boxes may overlap; each key is still met once.
class UnionCursor {
 public:
  /// A box, and its first key at or after the cursor.
  struct Entry {
    Box box;
    Key next;
  };

  /// Keys are tested this many at a time, in a loop that the compiler can vectorise.
  static constexpr int kBlock = 32;
  using Block = std::array<Key, kBlock>;

  UnionCursor() = default;
  /// Works in, and reorders, the caller's `entries`, whose boxes share one shape.
  UnionCursor(Entry* entries, size_t count);

  /// The largest key in any box.
  Key last() const {
    ZREFINE_REQUIRE(size_ > 0);
    return last_;
  }

  /// The boxes, in no order.
  const Entry* begin() const { return heap_; }
  const Entry* end() const { return heap_ + size_; }

  /// Cuts every box to `window`, for good. The cursor stays where it is, and last() as it was.
  void narrow(const Box& window);

  /// Goes back to before the first key.
  void rewind();

  /// The smallest key at or after `from` in any box. `from` never decreases between rewinds.
  std::optional<Key> seek(Key from);

  /// What seek would give, without moving. It takes time for each box that reaches before `from`.
  std::optional<Key> peek(Key from) const { return peek_from(0, from); }

  /// Bit i tells whether keys[i] lies in any box, for i below `count`. Takes 1 to kBlock
  /// ascending keys of the boxes' shape, none before the last seek's `from`.
  uint32_t test(const Block& keys, int count) const;

 private:
  void make_heap();
  void sift_down(size_t at);
  std::optional<Key> peek_from(size_t at, Key from) const;
  uint32_t test_from(size_t at, const Block& keys, int count) const;

  // A binary min-heap on `next`, so that boxes further along the curve cost nothing yet.
  Entry* heap_ = nullptr;
  size_t count_ = 0;
  // The boxes that have been passed lie between count_ and this.
  size_t size_ = 0;
  Key last_ = 0;
  // The last seek's `from`. Only assertions keep it up.
  Key from_ = 0;
};

/// Replaces some neighbours along the curve by their hulls, until `keep` boxes remain at the front.
/// Takes those whose hulls add the fewest keys. `scratch` must have room for `count` numbers.
void merge_nearest(Box* boxes, size_t count, size_t keep, int64_t* scratch);

}  // namespace zrefine
