// How long the server's own scans would take.
#include "planner/scan/cost.h"
#include "planner/scan/rival_bounds.h"
#include "planner/scan/work.h"

extern "C" {
#include "catalog/pg_am.h"
#include "miscadmin.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "utils/spccache.h"
}

namespace zrefine {
namespace {

/// The plain comparisons, for a row that passes. Where a range may be wide open or narrow, the
/// rival gets the benefit of the doubt.
double time_conditions(const Scenario& scenario) {
  return scenario.forecast.has(Knowledge::kUnknown) ? 0 : kCondition * scenario.match.boxes.size();
}

/// Testing a row that another index has found. `path` is null where several have. Most rows
/// that a spatial index finds pass, and so get the whole test.
double time_rival_tests(const Scenario& scenario, const IndexPath* path) {
  const bool is_lossy = path != nullptr && path->indexclauses != NIL &&
                        path->indexinfo->relam != BTREE_AM_OID &&
                        nth<IndexClause>(path->indexclauses, 0)->lossy;
  return time_expressions(scenario) / (is_lossy ? 1 : 2) + time_conditions(scenario);
}

/// What some indexes do towards finding the rows.
struct Search {
  double time;
  /// The shares of the table's rows that they find, and of its pages among which those lie.
  Selectivity found;
  double span;
  /// Of the first column, where there is one index.
  ColumnFacts order;
};

/// Going through the part of an index that the server has charged for. It charges for each row, but
/// a B-tree keeps equal keys in one tuple, which is tested once.
double time_in_index(const IndexPath* path) {
  const IndexOptInfo* info = path->indexinfo;
  Cost random = 0;
  get_tablespace_page_costs(info->reltablespace, &random, nullptr);
  const double rows_per_page = info->tuples / std::max<double>(info->pages, 1);
  const Cost per_row = cpu_index_tuple_cost + cpu_operator_cost * list_length(path->indexclauses);
  const double pages = path->indextotalcost / std::max(random + rows_per_page * per_row, 1e-6);
  // Of a leaf's bytes, each row takes a TID, and each tuple about 14 more.
  const double tuples_per_page =
      std::min(rows_per_page, std::max(0.9 * BLCKSZ - 6 * rows_per_page, 0.0) / 14);
  if (info->relam == GIST_AM_OID) {
    // It calls a function for each tuple of each page, those on the way down included.
    const double visited = kGistOverlap * pages + std::max(info->tree_height, 0);
    const double tuple =
        figure_of(info->opcintype[0]) == Figure::kGeography ? kGeographyTuple : kGistTuple;
    return visited * (kIndexPage + rows_per_page * tuple) + time_reads(info->rel, pages, 1);
  }
  return pages * (kIndexPage + tuples_per_page * kIndexTuple) + time_reads(info->rel, pages, 1);
}

Search search_by(const Scenario& scenario, const IndexPath* path) {
  const IndexOptInfo* info = path->indexinfo;
  const Correction correction = correction_for(scenario, path);
  const Selectivity found = std::min(path->indexselectivity * correction.all, 1.0);
  Node* first = as_node(nth<TargetEntry>(info->indextlist, 0)->expr);
  const ColumnFacts order = facts_of(scenario.root, info->rel, first);
  const bool bounds_first_alone =
      path->indexclauses == NIL ||
      static_cast<IndexClause*>(llast(path->indexclauses))->indexcol == 0;
  return {kIndexStart + time_in_index(path) * correction.read, found,
          bounds_first_alone ? std::min(found + order.disorder(), 1.0) : 1, order};
}

Search search_by_bitmap(const Scenario& scenario, Path* path) {
  check_stack_depth();
  if (IsA(path, IndexPath)) {
    Search search = search_by(scenario, reinterpret_cast<IndexPath*>(path));
    search.time += search.found * path->parent->tuples * kBitmapEntry;
    return search;
  }
  const BitmapAndPath* all = NODE_AS(BitmapAndPath, path);
  Search total{0, all != nullptr ? 1.0 : 0.0, all != nullptr ? 1.0 : 0.0, {}};
  const List* parts = all ? all->bitmapquals : reinterpret_cast<BitmapOrPath*>(path)->bitmapquals;
  for (auto* part : Each<Path>(parts)) {
    const Search one = search_by_bitmap(scenario, part);
    total.time += one.time;
    total.found = all != nullptr ? total.found * one.found : std::min(total.found + one.found, 1.0);
    total.span =
        all != nullptr ? std::min(total.span, one.span) : std::min(total.span + one.span, 1.0);
  }
  return total;
}

/// Whatever the server believes, a scan finds at least the rows that pass.
double rows_found(const Scenario& scenario, const Search& search) {
  return std::max(search.found * scenario.index.info->rel->tuples, rows_passing(scenario));
}

/// For a scan that comes to so many `rows`. Another index may have spared it some of ZScan's.
double time_filtering(const Scenario& scenario, double rows) {
  return std::min(rows, scenario.size.matches) * time_filter(scenario);
}

Work work_of(const Scenario& scenario, const BitmapHeapPath* path) {
  const RelOptInfo* rel = path->path.parent;
  const Search search = search_by_bitmap(scenario, path->bitmapqual);
  const double rows = rows_found(scenario, search);
  const double window = std::max(rel->pages * search.span, 1.0);
  const double pages = pages_holding(rows, window);
  return {search.time,
          rows * (kBitmapRow + time_rival_tests(scenario, NODE_AS(IndexPath, path->bitmapqual))) +
              time_filtering(scenario, rows) + pages * kBitmapVisit +
              time_reads(rel, pages, 1 - std::sqrt(pages / window))};
}

Work work_of(const Scenario& scenario, const IndexPath* path) {
  const RelOptInfo* rel = path->path.parent;
  const Search search = search_by(scenario, path);
  const double rows = rows_found(scenario, search);
  const double fetches = rows * (path->path.pathtype == T_IndexOnlyScan ? 1 - rel->allvisfrac : 1);
  const double in_order = std::pow(search.order.correlation, 2);
  const double visits =
      fetches * ((1 - in_order) + in_order * rel->pages / std::max(rel->tuples, 1.0));
  Work work{kIndexStart, search.time - kIndexStart +
                             rows * (kIndexRow + time_rival_tests(scenario, path)) +
                             time_filtering(scenario, rows) + visits * kIndexVisit +
                             time_reads(rel, visits, 1 - in_order)};
  work.unevenness = unevenness(scenario, path);
  if (path->indexorderbys == NIL) {
    work.rows = rows_along(scenario, path, search.order);
  } else {
    work.start += kGistStartDistances * time_score(scenario.size);
    work.run += kGistRowDistances * time_score(scenario.size) * rows;
  }
  return work;
}

std::optional<Work> work_of(const Scenario& scenario, Path* path) {
  if (const IndexPath* index = NODE_AS(IndexPath, path)) return work_of(scenario, index);
  if (const BitmapHeapPath* bitmap = NODE_AS(BitmapHeapPath, path))
    return work_of(scenario, bitmap);
  if (path->pathtype != T_SeqScan) return std::nullopt;
  const RelOptInfo* rel = path->parent;
  // A row that fails is turned away after about half of the conditions. One that passes gets all.
  const double run = rel->tuples * (kSequentialRow + time_expressions(scenario) / 2) +
                     scenario.size.matches * time_conditions(scenario) / 2 +
                     time_filtering(scenario, rel->tuples) + rel->pages * kSequentialPage +
                     time_reads(rel, rel->pages, 0);
  // Rows are seldom spread quite evenly. A few microseconds are a fair price for not having to
  // count on finding some near the start.
  const bool are_rare = rel->rows < rel->tuples / 20;
  const double hedge = scenario.runs_once && are_rare ? std::min(kHedge, run / 100) : 0;
  return Work{hedge, run, rows_along_heap(scenario)};
}

}  // namespace

std::optional<double> time_rival(const Scenario& scenario, Path* path) {
  const auto work = work_of(scenario, path);
  if (!work) return std::nullopt;
  const double time = time_taken(scenario, path, *work);
  return path->parallel_workers > 0 ? kWorkerStart + time_shared(time, path->parallel_workers)
                                    : time;
}

}  // namespace zrefine
