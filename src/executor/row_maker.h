// Turns index entries into rows, from the index where it may and otherwise from the heap.
//
// It knows nothing of where the entries come from. A source hands it those of one leaf at a
// time, whenever next() has run out. Those for the heap wait in a batch, and what outgrows
// a batch goes into a sweep.
#pragma once

#include "executor/batch_sizer.h"
#include "executor/heap_rows.h"
#include "executor/heap_sweep.h"
#include "executor/index_rows.h"
#include "executor/tid_batch.h"

namespace zrefine {

/// For which entries the heap may be skipped.
enum class HeapSkipping { kNone, kSure, kAll };

class RowMaker {
 public:
  /// `key` is null for an opaque key.
  RowMaker(const ScanPlan& plan, const KeySpec* key, Relation table, Relation index, EState* estate,
           ScanCounters& counters);

  /// Starts a pass. One of several processes passes the rows that it is expected to return, and any
  /// sweep that they share, before it claims a key.
  void start(RowOrder order, std::optional<double> parallel_share = {},
             SharedSweep* shared = nullptr);

  /// Takes the entries of a leaf that `source` has locked, and releases that. With no source, the
  /// heap may not be skipped.
  void take(LeafEntries& entries, HeapSkipping skipping, LeafCursor* source);
  /// Follows the last leaf. False if no entry is left to make a row of.
  bool after_last_leaf();

  /// Stores the next row in `slot`. False if that takes more entries.
  bool next(TupleTableSlot* slot) {
    if (index_rows_ != nullptr && !index_rows_->empty()) {
      next_beside_index_rows(slot);
      return true;
    }
    return next_heap_row(slot, fetching_) || next_after_array(slot);
  }

  /// Passes over the rows that are ready without the heap, where their order is free. Returns how
  /// many.
  int skip_index_rows() { return order_ == RowOrder::kAny ? index_rows_->skip_rest() : 0; }

  /// Whether that row's entry was sure.
  bool is_sure() const { return is_sure_; }

  /// Whether the index may not have led to that row at all.
  bool is_lossy() const { return sweep_.is_lossy(); }

  const HeapSweep& sweep() const { return sweep_; }

  /// Ends a pass at any point. Flags the dead entries found, and drops all pins and most memory.
  void stop();

 private:
  bool next_heap_row(TupleTableSlot* slot, int end) {
    if (!heap_rows_.next(slot, end)) return false;
    is_sure_ = heap_rows_.is_sure();
    return true;
  }
  void next_beside_index_rows(TupleTableSlot* slot);
  bool next_after_array(TupleTableSlot* slot);
  void consider_sweep();
  void start_batch(int count);
  void finish_batch(int done);
  bool start_stretch();
  bool continue_sweep();

  const ScanPlan& plan_;
  BatchSizer sizer_;
  TidBatch batch_;
  HeapSweep sweep_;
  HeapRows heap_rows_;
  /// Null unless the plan is index-only.
  IndexRows* index_rows_ = nullptr;

  RowOrder order_ = RowOrder::kAny;
  /// The size of the batch, or the piece of a sweep, being fetched; 0 while one is being gathered.
  int fetching_ = 0;
  bool is_sure_ = false;
};

}  // namespace zrefine
