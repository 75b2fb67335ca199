// Index-only reads: rows made from index entries, where the heap page is visible to everyone.
#pragma once

#include "btree/leaf_cursor.h"
#include "executor/cell_values.h"
#include "executor/counters.h"
#include "executor/plan.h"
#include "executor/scratch_array.h"

extern "C" {
#include "executor/tuptable.h"
}

namespace zrefine {

class IndexRows {
 public:
  IndexRows(const ScanPlan& plan, const KeySpec* key, Relation table, Relation index,
            Snapshot snapshot, ScanCounters& counters);

  /// Takes out of `entries` those that need no visit to the heap. `leaf` is still locked on
  /// their page, and is released.
  /// `waiting` TIDs from earlier leaves are on their way to the heap.
  void take(LeafEntries& entries, LeafCursor& leaf, int waiting, bool only_sure);

  bool empty() const { return position_ == rows_.size(); }
  /// How many of the TIDs for the heap come before the next row in index order.
  int tids_before() const { return tids_before_[position_]; }

  /// Takes the next row's predicate lock.
  void lock_next();
  /// Stores the next row in `slot`, with NULL in the columns that the query does not use. Returns
  /// whether its entry is sure.
  bool next(TupleTableSlot* slot);

  /// Passes over the rows that are left, and returns how many they are.
  int skip_rest() {
    const int end = rows_.size();
    return end - std::exchange(position_, end);
  }

  /// Forgets the rows, gives back most memory, and unpins the visibility map.
  void reset();

 private:
  /// A pinned page of the visibility map.
  struct MapPage {
    Buffer buffer = InvalidBuffer;
    BlockNumber number = InvalidBlockNumber;
    const volatile uint8* flags = nullptr;
  };

  bool find_values(int64 key, NullableDatum* out);
  bool all_visible(BlockNumber block);
  void copy_tuples(const LeafEntries& entries);
  void take_visible(LeafEntries& entries, int waiting, bool only_sure);
  void take_on_standby(LeafEntries& entries, const LeafCursor& leaf, int waiting, bool only_sure);

  const ScanPlan& plan_;
  Relation table_;
  Relation index_;
  Snapshot snapshot_;
  ScanCounters& counters_;
  /// Any will do for an opaque key, which is never taken apart.
  const Shape& shape_;
  bool decodes_ = false;
  /// For each of a lossy key's dimensions that the plan takes values from, in the plan's order.
  Vector<CellValues> cell_values_;
  bool needs_tuples_ = false;

  /// TIDs come in no order, so a single pin would change pages all the time.
  std::array<MapPage, 8> map_pages_{};
  ScratchArray<IndexEntry> rows_;
  ScratchArray<int> tids_before_;
  /// What cell_values_ gave, row after row.
  ScratchArray<NullableDatum> values_;
  int position_ = 0;
  /// The stretch of the leaf that holds the rows' tuples, and where in the leaf it starts.
  ScratchArray<char> tuples_;
  int tuples_start_ = 0;
};

}  // namespace zrefine
