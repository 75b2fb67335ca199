// Has the disk read the next leaves of a scan while it works on one.
//
// It is only advice to the operating system: no leaf is pinned or locked for it. Which leaves come
// next depends on those before, so this is a guess, and cannot feed a read stream.
#pragma once

#include "btree/leaf_guide.h"
#include "executor/key_set.h"
#include "pg/page_spacing.h"

namespace zrefine {

class LeafAdvice {
 public:
  explicit LeafAdvice(Relation index) : index_(index) {}

  /// Starts a pass.
  void restart() { misses_ = 0; }
  /// Notes whether reaching a leaf took a read.
  void note_leaf(bool was_read) {
    if (was_read) ++misses_;
    was_read_ = was_read;
  }
  /// Not for a scan that finds its leaves in memory, or is left after a leaf or two.
  bool is_due() const { return was_read_ && misses_ >= kFewMisses; }

  /// Call before reading the leaf for span.lo. It looks no further than span.hi.
  void run_ahead(const LeafGuide& guide, const KeySet& keys, Interval span);

 private:
  static constexpr int kFewMisses = 2;

  Relation index_;
  PageSpacing spacing_;
  int misses_ = 0;
  bool was_read_ = false;
  /// Advice has been given for the leaves of these keys.
  Interval advised_ = kNoIntegers;
};

}  // namespace zrefine
