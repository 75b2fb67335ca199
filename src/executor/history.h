// Lets a cursor move backward over a scan that only goes forward.
#pragma once

#include "executor/scan.h"

extern "C" {
#include "utils/tuplestore.h"
}

namespace zrefine {

/// Remembers the TID of each row returned, and fetches the row again when the cursor comes back.
/// The snapshot keeps those versions in place.
class History {
 public:
  History(ScanState* node, Scan& scan);

  /// Stores the next row in the executor's direction in the node's scan slot.
  bool move();

  void reset();
  /// Closes the temporary file, if the TIDs needed one.
  void end() { tuplestore_end(tids_); }

 private:
  bool replay(bool forward);

  ScanState* node_;
  Scan& scan_;
  Tuplestorestate* tids_;
  TupleTableSlot* tid_slot_;
  bool scan_ended_ = false;
};

}  // namespace zrefine
