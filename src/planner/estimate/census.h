// Counts what a scan would read, from a few pages of the index itself.
//
// Column statistics describe each column alone. The index describes them together: its inner pages
// tell which leaves a box meets, and their separators are a sample of the keys, one for each leaf.
// The leaves are looked at only where that sample contradicts what was expected.
#pragma once

#include "btree/page_copy.h"
#include "executor/key_set.h"

namespace zrefine {

struct Census {
  double leaves;
  /// Entries whose keys are in the set. Absent where the index bears out the number expected.
  std::optional<double> entries;
};

/// `page` is set up for the index and its prefix. With nothing `expected`, the entries are always
/// counted. Reads at most 8 pages of each inner level, and 16 leaves.
Census take_census(PageCopy& page, KeySet keys, std::optional<double> expected,
                   double entries_per_leaf);

}  // namespace zrefine
