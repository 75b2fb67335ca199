// Fetches the rows of a batch of TIDs from the heap.
#pragma once

#include "executor/page_finder.h"
#include "executor/shared.h"

extern "C" {
#include "access/htup_details.h"
#include "executor/tuptable.h"
#include "utils/snapshot.h"
}

namespace zrefine {

class HeapFetcher {
 public:
  HeapFetcher(Relation table, Snapshot snapshot, ScanCounters& counters);

  /// Makes room for `count` more TIDs, which the caller writes to the place returned. Requires that
  /// the last batch is finished, and that this one stays within max_batch().
  Tid* extend(int count);
  /// TIDs added since the last batch was started.
  int pending() const { return pending_; }

  /// Starts on the TIDs added. With `reorder`, their rows may come in any order.
  void start_batch(bool reorder);

  /// Stores the batch's next visible row in `slot`, a buffer heap slot. False when none is left.
  bool next(TupleTableSlot* slot);

  /// Forgets all TIDs, and unpins the current page.
  void reset();
  /// Frees large arrays, or each partition of a table would keep its own. Requires no TID left.
  void shrink();

 private:
  struct Row {
    HeapTupleHeader data;
    uint16 length;
    OffsetNumber offset;
  };

  void read_page();
  void unpin();

  Relation table_;
  Snapshot snapshot_;
  ScanCounters& counters_;
  MemoryContext memory_;
  PageFinder finder_;

  Tid* tids_ = nullptr;
  Tid* spare_ = nullptr;
  int capacity_ = 0;
  int pending_ = 0;
  int count_ = 0;
  int position_ = 0;

  // The visible rows of one page. Our pin keeps them in place: pruning needs the only pin.
  Buffer buffer_ = InvalidBuffer;
  std::array<Row, MaxHeapTuplesPerPage> rows_;
  int row_count_ = 0;
  int next_row_ = 0;
  HeapTupleData tuple_{};
};

}  // namespace zrefine
