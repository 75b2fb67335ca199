// The index entries that one round of an ordered scan has kept so far.
#pragma once

#include "btree/leaf_entries.h"
#include "executor/memory_limits.h"
#include "executor/scratch_array.h"

namespace zrefine {

class Candidates {
 public:
  /// A leaf may always be added while there are no more than these.
  static int limit() { return max_candidates(); }

  int size() const { return items_.size(); }
  uint32 rank(int position) const { return items_[position].rank; }

  /// Adds the entries of the next leaf in index order. `rank_of` takes an entry's key.
  template <typename RankOf>
  void add(const LeafEntries& entries, RankOf rank_of) {
    Item* item = items_.extend(entries.count, limit() + LeafEntries::kMax);
    for (const IndexEntry& entry : entries) {
      *item++ = {entries.leaf.lsn,   arrivals_++, entries.leaf.block,
                 rank_of(entry.key), entry.tid,   entry.is_sure != 0};
    }
  }

  /// The rank that the entry at `position` will have once they are sorted.
  uint32 rank_at(int position) {
    std::nth_element(items_.begin(), items_.begin() + position, items_.end(),
                     [](const Item& a, const Item& b) { return a.rank < b.rank; });
    return rank(position);
  }

  /// Keeps those whose rank is less than `end`.
  void keep_before(int64 end) {
    const Item* kept = std::remove_if(items_.begin(), items_.end(),
                                      [=](const Item& item) { return item.rank >= end; });
    items_.truncate(static_cast<int>(kept - items_.begin()));
  }

  /// By rank, and then in index order.
  void sort() {
    std::sort(items_.begin(), items_.end(), [](const Item& a, const Item& b) {
      return a.rank != b.rank ? a.rank < b.rank : a.arrival < b.arrival;
    });
  }

  /// Fills the empty `entries` with those from `from`, and before `to`, that came from one leaf.
  /// Returns the position after them. Their keys are left out.
  int take(int from, int to, LeafEntries& entries) const {
    const Item& first = items_[from];
    entries.leaf = {first.block, first.lsn};
    for (; from < to && entries.count < LeafEntries::kMax; ++from) {
      const Item& item = items_[from];
      if (item.block != first.block || item.lsn != first.lsn) break;
      entries.items[entries.count++] = {0, 0, item.is_sure, item.tid};
    }
    return from;
  }

  void clear() { items_.truncate(0); }
  void shrink() { items_.shrink(); }

 private:
  struct Item {
    XLogRecPtr lsn;
    uint64 arrival;
    BlockNumber block;
    uint32 rank;
    ItemPointerData tid;
    bool is_sure;
  };
  static_assert(sizeof(Item) == 32, "max_candidates counts on this");

  ScratchArray<Item> items_;
  uint64 arrivals_ = 0;
};

}  // namespace zrefine
