// Index-only reads: rows made from index entries, where the heap page is visible to everyone.
#pragma once

#include "executor/heap.h"
#include "executor/leaves.h"

namespace zrefine {

class IndexRows {
 public:
  IndexRows(const ScanPlan& plan, Relation table, Relation index, Snapshot snapshot);

  /// Keeps the matches that need no visit to the heap, and gives `heap` the others. Requires that
  /// the leaf is still locked, and that the rows kept before are used up.
  void take(const LeafReader& leaf, HeapFetcher& heap);

  /// Stores the next row in `slot`, with NULL in the columns that the query does not use.
  bool next(TupleTableSlot* slot);

  /// Forgets the rows kept, and unpins the visibility map.
  void reset();

 private:
  bool all_visible(BlockNumber block);

  const ScanPlan& plan_;
  Relation table_;
  Relation index_;
  Snapshot snapshot_;
  bool decodes_ = false;

  /// TIDs come in no order, so a single pin would change pages all the time.
  std::array<Buffer, 8> map_pages_{};
  /// A copy of the leaf, or null where the key is all that we need.
  char* leaf_copy_ = nullptr;
  Match* rows_;
  int count_ = 0;
  int position_ = 0;
};

}  // namespace zrefine
