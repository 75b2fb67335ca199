// Pins a table's pages in turn, and has the disk read later ones meanwhile.
//
// It starts only once a page has had to be read, and a further one is asked for. So it costs
// nothing on a table in shared buffers, and reads nothing for a query that the first page
// satisfies.
//
// Pages enter shared buffers as for an index scan, unless there are more of them than buffers. None
// of those would still be there at the next pass, so they go through a small ring, as a sequential
// scan's do, and leave the others' pages in place.
#pragma once

#include "executor/advised_reader.h"
#include "executor/stream_reader.h"

namespace zrefine {

class ReadAhead {
 public:
  explicit ReadAhead(Relation table) : buffers_(table), reader_(table) {}

  /// Names the pages that pin() will be asked for, in that order. It must be stopped.
  void start(const UpcomingPages& pages) { pages_ = pages; }
  /// Pins the page of `tid`, which is the first of its run.
  Buffer pin(const Tid* tid);
  /// Lets go of the pages that were read ahead.
  void stop();

 private:
  BufferFinder buffers_;
  UpcomingPages pages_;
  bool has_missed_ = false;
  bool is_running_ = false;
  MemoryContext memory_ = CurrentMemoryContext;
  BufferAccessStrategy ring_ = nullptr;
#ifdef ZREFINE_READ_STREAMS
  StreamReader reader_;
#else
  AdvisedReader reader_;
#endif
};

}  // namespace zrefine
