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
  /// The leaves that the set meets.
  double leaves;
  /// The entries whose keys are in it. Absent where the index bears out the number expected.
  std::optional<double> entries;
};

/// `page` is set up for the index and its prefix. With no entries `expected`, they are always
/// counted. It takes some tens of microseconds, however large the set is.
Census take_census(PageCopy& page, KeySet keys, std::optional<double> expected,
                   double entries_per_leaf);

}  // namespace zrefine
