#include "planner/scan/rival_bounds.h"

#include "planner/estimate/late_ranges.h"
#include "planner/estimate/probe.h"

extern "C" {
#include "catalog/pg_am.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
}

namespace zrefine {
namespace {

/// An unknown range is narrow if it holds this much of what the server guesses.
constexpr double kNarrow = 0.02;
/// The share of an index scan in which we look for its first rows.
constexpr double kStart = 0.25;

bool fixes_column(const IndexPath* path, int column) {
  for (const auto* clause : Each<IndexClause>(path->indexclauses)) {
    const OpExpr* op = NODE_AS(OpExpr, clause->rinfo->clause);
    if (clause->indexcol == column && (op == nullptr || get_oprrest(op->opno) == F_EQSEL)) {
      return true;
    }
  }
  return false;
}

/// For the ranges on one column of an index whose bounds come later.
double correction_along(const Scenario& scenario, const IndexPath* path, int column) {
  // ZScan was sized on the server's guess for a window, and for a range of the key itself.
  Node* value = as_node(nth<TargetEntry>(path->indexinfo->indextlist, column)->expr);
  if (scenario.index.point_of(value)) return 1;
  List* clauses = NIL;
  for (const auto* clause : Each<IndexClause>(path->indexclauses)) {
    if (clause->indexcol == column && !list_member_ptr(scenario.match.key_clauses, clause->rinfo)) {
      clauses = lappend(clauses, clause->rinfo);
    }
  }
  return late_range_factor(scenario.root, scenario.index, value, clauses).value_or(kNarrow);
}

Node* first_column(const IndexPath* path) {
  return as_node(nth<TargetEntry>(path->indexinfo->indextlist, 0)->expr);
}

bool ascends(const IndexPath* path) {
  const bool* reversed = path->indexinfo->reverse_sort;
  return ScanDirectionIsBackward(path->indexscandir) == (reversed != nullptr && reversed[0]);
}

/// Whether the z index shows no row in the first part of the scan.
bool starts_empty(const Scenario& scenario, const IndexPath* path) {
  const auto dim = scenario.index.dimension_of(first_column(path));
  if (!dim || !scenario.forecast.ranges.empty()) return false;
  Assert(may_probe(scenario.root, scenario.index, scenario.match, scenario.forecast));
  const RelOptInfo* rel = scenario.index.info->rel;
  const Spread* values = spread_of(scenario.root, rel, scenario.index.dimensions[*dim]);
  if (values == nullptr) return false;
  const Stretch all = stretch_of(scenario.root, rel, first_column(path));
  const double cut =
      values->quantile(all.below + all.length * (ascends(path) ? kStart : 1 - kStart));
  TypicalRange start{*dim, 0, 0, {}};
  start.examples[0] = {ascends(path) ? -INFINITY : cut, ascends(path) ? cut : INFINITY, 0};
  Forecast narrower = scenario.forecast;
  narrower.ranges = {&start, 1};
  const auto census = probe(scenario.index, scenario.match, narrower, 0, std::nullopt);
  return census && census->entries && *census->entries < std::max(scenario.size.matches / 100, 1.0);
}

}  // namespace

Correction correction_for(const Scenario& scenario, const IndexPath* path) {
  Correction correction;
  // Up to the first column that has no equality, the bounds decide where a scan starts and ends.
  bool bounds_scan = true;
  for (int column = 0; column < path->indexinfo->nkeycolumns; ++column) {
    const double factor = correction_along(scenario, path, column);
    correction.all *= factor;
    if (bounds_scan) correction.read *= factor;
    bounds_scan &= fixes_column(path, column) || path->indexinfo->relam != BTREE_AM_OID;
  }
  // PostGIS's statistics are too coarse for a small window in a crowd, and the z index has shown by
  // how much.
  if (path->indexclauses != NIL && figure_of(path->indexinfo->opcintype[0])) {
    correction.all *= std::max(scenario.size.relation, 1.0);
    correction.read *= std::max(scenario.size.relation, 1.0);
  }
  return correction;
}

HeapWindow rows_along(const Scenario& scenario, const IndexPath* path, const ColumnFacts& order) {
  if (!scenario.demand.stops_early(&path->path)) return {};
  // Where the columns are related, the rows may be bunched at one end of the scan. Without an order
  // to keep, ZScan is soon at its first row too, so little is lost by supposing the far end.
  if (scenario.size.is_bunched && !scenario.demand.needs_order()) return {0.5, 0};
  if (const double relation = scenario.size.relation; relation < 0.5 || relation > 2) {
    if (starts_empty(scenario, path)) return {kStart, 0};
    // The few rows that there are may then all lie at the start.
    if (relation < 1 && scenario.index.dimension_of(first_column(path))) return {0, 1 - relation};
  }
  if (path->indexclauses != NIL) return {};

  // It walks the table from one end, more or less.
  HeapWindow window = scenario.size.window;
  if ((order.correlation > 0) != ascends(path)) std::swap(window.before, window.after);
  return {std::max(window.before - order.disorder(), 0.0),
          std::max(window.after - order.disorder(), 0.0)};
}

double unevenness(const Scenario& scenario, const IndexPath* path) {
  const auto searched = scenario.index.dimension_of(first_column(path));
  double factor = 1;
  for (const TypicalRange& range : scenario.forecast.ranges) {
    if (range.dim != searched)
      factor *= std::sqrt(range.share / std::max(range.least_share, 1e-12));
  }
  return factor;
}

HeapWindow rows_along_heap(const Scenario& scenario) {
  HeapWindow narrowest = scenario.size.window;
  if (scenario.demand.takes_all()) return narrowest;
  const RelOptInfo* rel = scenario.index.info->rel;
  for (const auto* clause : Each<RestrictInfo>(scenario.match.filter)) {
    const auto compared = as_comparison(scenario.root, rel, as_node(clause->clause));
    if (!compared || !IsA(compared->column, Var)) continue;
    const HeapWindow window = window_of(facts_of(scenario.root, rel, compared->column),
                                        stretch_of(scenario.root, rel, compared->column));
    if (window.span() < narrowest.span()) narrowest = window;
  }
  return narrowest;
}

}  // namespace zrefine
