#include "planner/scan/timing.h"

#include "planner/scan/cost.h"
#include "planner/scan/work.h"

extern "C" {
#include "port/pg_bitutils.h"
}

namespace zrefine {
namespace {

/// Sifting one leaf by that score. The more dimensions, the fewer keys are ruled out together.
double time_sifting(const ScanSize& size) {
  if (size.score == nullptr) return 0;
  const double judgements = std::min(8 * std::exp2(0.7 * pg_popcount32(size.score->dims)), 600.0);
  return judgements * kJudgedTerm * (size.score->terms.size() + 4);
}

/// What the values of one row take, where they come from the key.
double time_cell_values(const Scenario& scenario) {
  // The scan remembers about so many.
  constexpr double kFewValues = 200;
  const ZIndex& index = scenario.index;
  double time = 0;
  for (const ColumnSource& column : scenario.match.plan.columns) {
    if (column.kind != ColumnSource::kDimension || !is_lossy(index.kind)) continue;
    const Dimension& dimension = index.dimensions[column.number];
    if (dimension.is_ordered() &&
        facts_of(scenario.root, index.info->rel, dimension.value).distinct > kFewValues) {
      time += kCellValue;
    }
  }
  return time;
}

}  // namespace

double time_zscan(const Scenario& scenario, const Path* path) {
  const ScanSize& size = scenario.size;
  const HeapWork heap = heap_work(scenario.root, scenario.index, scenario.match, size);
  // A scan that is left early has fetched small batches, and the last of them partly in vain.
  const bool is_left =
      scenario.demand.stops_early(path) && scenario.demand.share_needed(size.matches) < 0.1;
  const double recheck = (1 - size.sure) * time_expressions(scenario);
  const double filter = time_filter(scenario);
  if (!scenario.match.plan.order.empty()) {
    const double leaves = size.leaves * (kLeaf + time_sifting(size)) + size.box_tests * kBoxTest +
                          time_reads(path->parent, size.leaves, 1);
    const double row = kEntry + kFetch + recheck + filter + kVisit + kOrderedRow + time_score(size);
    // Without luck, as the box has done the searching.
    return time_taken(scenario, path,
                      {kOrderStart + leaves * size.leaves_at_start + size.rows_at_start * row,
                       (leaves + size.entries * row + time_reads(path->parent, heap.pages, 1)) /
                           (scenario.demand.needs_order() ? kLuck : 1),
                       {},
                       scenario.match.filter != NIL ? kFilterDoubt : 1});
  }
  const double visits = is_left ? 1.5 * heap.fetches : heap.visits;
  const double run = size.leaves * kLeaf + size.box_tests * kBoxTest +
                     size.entries * (kEntry + time_cell_values(scenario)) + size.matches * filter +
                     heap.fetches * (kFetch + recheck) + visits * kVisit +
                     time_reads(path->parent, size.leaves, 1) +
                     time_reads(path->parent, heap.pages, 1 - heap.density);
  // A batch comes in the table's order, so the rows that pass a filter may be the last in it.
  const bool may_waste = scenario.demand.stops_early(path) && scenario.match.filter != NIL;
  return time_taken(scenario, path, {kScanStart, may_waste ? 2 * run : run});
}

}  // namespace zrefine
