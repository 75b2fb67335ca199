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

/// For which entries the heap may be skipped.
enum class HeapSkipping { kNone, kSure, kAll };

class RowMaker {
 public:
  /// `key` is null for an opaque key.
  RowMaker(const ScanPlan& plan, const KeySpec* key, Relation table, Relation index,
           Snapshot snapshot, ScanCounters& counters);

  /// Starts a pass. One of several processes passes the rows that it is expected to return.
  void start(RowOrder order, std::optional<double> parallel_share);

  /// Takes the entries of a locked leaf.
  void take(LeafEntries& entries, HeapSkipping skipping);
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
    if (next_heap_row(slot, fetching_)) return true;
    // The slot may point into the copy of a leaf that is about to be overwritten.
    ExecClearTuple(slot);
    if (fetching_ > 0) finish_batch();
    return false;
  }

  /// Passes over the rows that are ready without the heap, where their order is free. Returns how
  /// many.
  int skip_index_rows() { return order_ == RowOrder::kAny ? index_rows_->skip_rest() : 0; }

  /// Whether that row's entry was sure.
  bool is_sure() const { return is_sure_; }

  /// Ends a pass at any point. Flags the dead entries found, and drops all pins and most memory.
  void stop();

 private:
  bool next_heap_row(TupleTableSlot* slot, int end) {
    if (!heap_rows_.next(slot, end)) return false;
    is_sure_ = heap_rows_.is_sure();
    return true;
  }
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
  bool is_sure_ = false;
};

}  // namespace zrefine
