// Reads some of a target's rows, with the right user's rights.
#pragma once

#include "zindex/target.h"

extern "C" {
#include "tcop/dest.h"
}

namespace zrefine {

/// Which of the key's columns to read, from about how many pages.
struct Pass {
  int first;
  int count;
  double pages;
  /// For a pass over one column: rows without a value may be dropped in the scan, which is faster.
  bool skip_nulls;
};

/// For zindex, this is a query of the caller's, under row security. For CREATE INDEX it sees what
/// the index's build will see, and as there, expressions run as the table's owner and restricted.
void read_rows(const Target& target, const Pass& pass, DestReceiver* receiver);

}  // namespace zrefine
