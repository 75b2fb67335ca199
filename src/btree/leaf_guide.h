// A copy of the links in one parent of leaves, so that a jump among them needs no descent.
//
// A link from the copy is as good as one that a descent has just read, however old it is. Keys only
// ever move to the right, and no page is reused while our snapshot lives. So it leads to the first
// leaf that can hold the key, or to one further left, whose high key shows that.
#pragma once

#include "pg/server.h"

extern "C" {
#include "access/nbtree.h"
}

namespace zrefine {

/// For an index whose first column is the key.
class LeafGuide {
 public:
  /// Notes that a descent to `key` came through `parent`, which may be invalid. Forgets the copy.
  void note_descent(int64 key, BlockNumber parent);

  /// Makes the copy, if the parent has links for `key`. No page may be locked.
  void load_for(Relation index, int64 key);

  /// Invalid unless the copy has a link for `key`.
  BlockNumber leaf_for(int64 key) const {
    if (count_ == 0 || key < first_ || key > last_) return InvalidBlockNumber;
    // Without a branch to mispredict, unlike std::upper_bound.
    int child = 0;
    for (int left = count_; left > 1; left -= left / 2) {
      child += links_->after[child + left / 2] < key ? left / 2 : 0;
    }
    return links_->leaves[child];
  }

 private:
  struct Links {
    /// No key greater than this lies in an earlier leaf.
    std::array<int64, MaxIndexTuplesPerPage> after;
    std::array<BlockNumber, MaxIndexTuplesPerPage> leaves;
  };

  MemoryContext memory_ = CurrentMemoryContext;
  /// Invalid once it has been looked at.
  BlockNumber parent_ = InvalidBlockNumber;
  /// The keys that it has links for.
  int64 first_ = 0;
  int64 last_ = 0;
  int count_ = 0;
  Links* links_ = nullptr;
};

}  // namespace zrefine
