// Lets a cursor move backward over a scan that only goes forward.
#pragma once

#include "executor/scan.h"

extern "C" {
#include "utils/tuplestore.h"
}

namespace zrefine {

/// Most cursors that may move backward never do, so until one does, its rows are only counted. Then
/// the scan is repeated up to that row: one snapshot gives the same rows in the same order. From
/// there on each row's TID is kept, to fetch it again, and in an index-only plan its columns
/// instead.
class ScrollBuffer {
 public:
  explicit ScrollBuffer(const ScanSetup& setup) : setup_(setup) {}

  /// Stores the next row in the executor's direction in the node's scan slot.
  bool move(Scan& scan);

  /// Forgets the rows, and closes the temporary file if they needed one.
  void reset();

 private:
  void start_keeping(Scan& scan);
  void keep();
  bool replay(bool forward);

  const ScanSetup& setup_;
  int64 rows_read_ = 0;
  bool scan_ended_ = false;
  /// Null until the first move backward.
  Tuplestorestate* kept_ = nullptr;
  /// The TID, then the plan's index-only columns.
  TupleTableSlot* record_ = nullptr;
};

}  // namespace zrefine
