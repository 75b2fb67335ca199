// What we can tell of one of the server's own scans that the server cannot: how wide its ranges
// will be, and where along its way the rows lie.
#pragma once

#include "planner/scan/timing.h"

namespace zrefine {

/// What the server's estimate for an index's clauses must be multiplied by: for all of them, and
/// for those that decide how much of it is read.
struct Correction {
  double all = 1;
  double read = 1;
};

/// A range of which nothing is known gets the benefit of the doubt, and is supposed to be narrow.
Correction correction_for(const Scenario& scenario, const IndexPath* path);

/// The shares of a scan that come before its first row and after its last. `order` describes the
/// index's first column.
HeapWindow rows_along(const Scenario& scenario, const IndexPath* path, const ColumnFacts& order);
/// The same for a sequential scan.
HeapWindow rows_along_heap(const Scenario& scenario);

/// How many times longer the scan takes to its first row than with average bounds. For some outer
/// rows its filter lets next to nothing through, and those take most of the time.
double unevenness(const Scenario& scenario, const IndexPath* path);

}  // namespace zrefine
