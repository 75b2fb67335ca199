// Starts to load a table's pages before they are needed.
//
// Reading a row that is in memory is a chain of cache misses: the buffer table, the buffer's
// descriptor, the page's header, the line pointer, the row. Each address comes from the miss
// before, but the chains of different rows are independent. So the steps below run some rows ahead
// of one another, and their misses overlap.
#pragma once

#include "pg/buffer_finder.h"
#include "pg/tid.h"

namespace zrefine {

class HeapPrefetcher {
 public:
  explicit HeapPrefetcher(Relation table);

  /// Call when about to read tids[position], for each position of an array in turn or with gaps.
  void run_ahead(const Tid* tids, int position, int count);
  /// Call before moving to another array.
  void restart() { steps_done_ = {}; }

  Buffer pin(BlockNumber block) const { return buffers_.pin(block); }

 private:
  void load_descriptor(Tid tid) const;
  void load_header(Tid tid);
  void load_row(Tid tid) const;

  Relation table_;
  BufferFinder buffers_;
  bool may_start_reads_;
  /// The last block that we asked the server to find or read.
  BlockNumber last_sought_ = InvalidBlockNumber;
  /// How far along the array each step has come.
  std::array<int, 4> steps_done_{};
};

}  // namespace zrefine
