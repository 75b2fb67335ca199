// TIDs on their way from the index to the heap, and the way back for those whose rows are dead.
#pragma once

#include "btree/leaf_entries.h"
#include "executor/scratch_array.h"
#include "pg/tid.h"

namespace zrefine {

/// Each TID is tagged with the number of its leaf. So however the batch is sorted, only the leaves
/// that have a dead row are read again. Its flag is set if its entry is sure. No leaf may be added
/// once a row has been fetched.
class TidBatch {
 public:
  /// It holds at most about `limit` TIDs.
  TidBatch(Relation table, Relation index, int limit)
      : table_(table), index_(index), max_tids_(std::max(limit - LeafEntries::kMax, 1)) {}

  int size() const { return tids_.size(); }
  const Tid* tids() const { return tids_.begin(); }
  /// Whether another leaf might not fit.
  bool full() const { return size() >= max_tids_ || leaves_.size() >= max_leaves_; }

  void add(const LeafEntries& entries);
  /// Brings the TIDs of each page together, if there are enough for that to pay.
  void sort_by_block();

  /// Notes that no snapshot can see the row at `position`. Overwrites TIDs up to there.
  void note_dead(int position) {
    Assert(dead_ <= position);
    tids_[dead_++] = tids_[position] & ~kTidFlag;
  }

  /// Flags the index entries of the dead rows, and empties the batch.
  void finish();
  /// Gives back most of an empty batch's memory.
  void shrink();

 private:
  static int max_leaves();
  void flag_dead();

  Relation table_;
  Relation index_;
  int max_tids_;
  int max_leaves_ = max_leaves();
  ScratchArray<Tid> tids_;
  ScratchArray<Tid> spare_;
  ScratchArray<LeafVersion> leaves_;
  /// So many at the front of tids_ are dead.
  int dead_ = 0;
};

}  // namespace zrefine
