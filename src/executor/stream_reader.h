// Reads ahead through a read stream, on the servers that have them.
#pragma once

#include "executor/upcoming_pages.h"
#include "pg/buffer_finder.h"
#include "pg/versions.h"

#ifdef ZREFINE_READ_STREAMS

namespace zrefine {

class StreamReader {
 public:
  explicit StreamReader(Relation table) : table_(table), buffers_(table) {}

  /// `pages` must last until end(). `ring` may be null.
  void begin(UpcomingPages& pages, BufferAccessStrategy ring);
  /// Pins one of them, and passes over those before it.
  Buffer next(BlockNumber block);
  /// Lets go of the pages that were read ahead.
  void end();

 private:
  Relation table_;
  BufferFinder buffers_;
  ReadStream* stream_ = nullptr;
};

}  // namespace zrefine

#endif
