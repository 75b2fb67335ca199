// Reads a few rows of the table that a join takes its bounds from, while the query is planned.
//
// Statistics cannot say how wide a range from one column to another is, in the rows that the query
// picks. Yet that decides between ZScan and a B-tree by factors of hundreds.
#pragma once

#include "pg/nodes.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace zrefine {

/// One column's measures in each of the example rows. A row may appear several times.
using Examples = std::array<double, 9>;

/// From rows that meet the conditions on `rel`, and the same rows for each column. Absent if none
/// can be found quickly, or without a trace: running a function that could fail, reading rows that
/// are hidden from the user, or taking part in a serializable transaction's conflicts.
std::optional<Examples> examples_of(PlannerInfo* root, const RelOptInfo* rel, AttrNumber column);

/// `measure_in` takes a row's position, from 0 to `rows`. A row that gives nothing is stood in for.
template <typename Measure>
std::optional<Examples> examples_among(int rows, Measure measure_in) {
  Examples examples{};
  std::optional<double> last;
  // The second round fills the places before the first row that has a measure.
  for (size_t i = 0; i < 2 * examples.size() && rows > 0; ++i) {
    const size_t place = i % examples.size();
    if (const auto measure = measure_in((2 * place + 1) * rows / (2 * examples.size()))) {
      last = measure;
    }
    examples[place] = last.value_or(0);
  }
  return last ? std::optional(examples) : std::nullopt;
}

}  // namespace zrefine
