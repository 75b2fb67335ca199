// Turns index entries into rows, from the index where it may and otherwise from the heap.
//
// It knows nothing of where the entries come from. A source hands it those of one locked leaf at a
// time, whenever next() has run out.
#pragma once

#include "executor/heap_rows.h"
#include "executor/index_rows.h"

namespace zrefine {

/// How closely the rows follow the entries.
enum class RowOrder {
  /// Large batches are sorted by page, and index-only rows overtake them.
  kAny,
  /// The rows come in the entries' order, whatever the visibility map says.
  kEntries,
  /// The same, and no leaf or row is read before it is needed, since reading it locks it.
  kOneByOne,
};

class RowMaker {
 public:
  RowMaker(const ScanPlan& plan, Relation table, Relation index, Snapshot snapshot,
           ScanCounters& counters);

  /// Starts a pass. One of several processes passes the rows that it is expected to return.
  void start(RowOrder order, std::optional<double> parallel_share);

  /// Takes the entries of a locked leaf. With `index_only`, the heap may be skipped for them.
  void take(LeafEntries& entries, bool index_only);
  /// Follows take() once the leaf is unlocked.
  void after_leaf();
  /// Follows the last leaf. False if no entry is left to make a row of.
  bool after_last_leaf();

  /// Stores the next row in `slot`. False if that takes more entries.
  bool next(TupleTableSlot* slot) {
    if (index_rows_ != nullptr && !index_rows_->empty()) {
      next_beside_index_rows(slot);
      return true;
    }
    if (heap_rows_.next(slot, fetching_)) return true;
    // The slot may point into the copy of a leaf that is about to be overwritten.
    ExecClearTuple(slot);
    if (fetching_ > 0) finish_batch();
    return false;
  }

  /// Ends a pass at any point. Flags the dead entries found, and drops all pins and most memory.
  void stop();

 private:
  void next_beside_index_rows(TupleTableSlot* slot);
  void start_batch();
  void finish_batch();

  ScanCounters& counters_;
  TidBatch batch_;
  HeapRows heap_rows_;
  /// Null unless the plan is index-only.
  IndexRows* index_rows_ = nullptr;

  RowOrder order_ = RowOrder::kAny;
  std::optional<double> parallel_share_;
  /// A batch starts once it has this many TIDs.
  int64 batch_goal_ = 0;
  /// The size of the batch being fetched; 0 while one is being gathered.
  int fetching_ = 0;
};

}  // namespace zrefine
