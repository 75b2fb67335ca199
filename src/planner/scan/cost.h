// ZScan's cost, in the units of the server's own scans.
#pragma once

#include "planner/estimate/size.h"

namespace zrefine {

/// What one pass does in the table.
struct HeapWork {
  double fetches;
  /// The different pages that it needs.
  double pages;
  /// How often it comes to a page: once, unless the rows must keep an order.
  double visits;
  /// From 0 to 1: how near the reads come to being sequential.
  double density;
};

HeapWork heap_work(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
                   const ScanSize& size);

/// Whether a scan that needs so many `pages` would come back to many, if it went batch by batch.
bool is_dense(const RelOptInfo* rel, double pages);

/// How many different pages `rows` rows lie on, if they are scattered over `pages`.
double pages_holding(double rows, double pages);

/// The server takes costs within 1% for equal, so this is what it takes to be the cheaper.
inline constexpr double kJustBelow = 0.98;

struct ScanCost {
  Cost startup;
  /// Reading pages, which the server takes to be no faster with more processes.
  Cost disk;
  Cost cpu;
  double heap_pages;

  ScanCost times(double factor) const {
    return {startup * factor, disk * factor, cpu * factor, heap_pages};
  }
};

/// The cost of one pass of `loops`, without that of computing the output columns.
ScanCost estimate_cost(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
                       const ScanSize& size, double loops);

}  // namespace zrefine
