// Reads ahead where the server has no read streams: by advice to the kernel.
#pragma once

#include "executor/upcoming_pages.h"
#include "pg/buffer_finder.h"
#include "pg/page_spacing.h"

namespace zrefine {

class AdvisedReader {
 public:
  explicit AdvisedReader(Relation table) : table_(table), buffers_(table) {}

  /// `pages` must last until end(). `ring` may be null.
  void begin(UpcomingPages& pages, BufferAccessStrategy ring);
  /// Pins the next of them.
  Buffer next(BlockNumber block);
  void end() {}

 private:
  void advise();
  Buffer read(BlockNumber block) const;

  Relation table_;
  BufferFinder buffers_;
  UpcomingPages* pages_ = nullptr;
  BufferAccessStrategy ring_ = nullptr;
  PageSpacing spacing_;
  /// The last page taken from pages_, and by how many pages that leads the scan.
  BlockNumber last_ = 0;
  int lead_ = 0;
  /// The lead to keep, which grows to the tablespace's I/O concurrency.
  int distance_ = 0;
  int max_distance_ = 0;
  /// For how many more pages to give advice, and for how many after the next slow read.
  int credit_ = 64;
  int next_credit_ = 256;
};

}  // namespace zrefine
