#include "planner/scan/cost.h"

#include "executor/budget.h"

extern "C" {
#include "catalog/pg_statistic.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"
#include "utils/spccache.h"
}

namespace zrefine {
namespace {

// In comparisons, which cost cpu_operator_cost each. The first is the server's own figure.
constexpr double kIndexPageWork = 50;
constexpr double kHeapPageWork = 16;
constexpr double kBoxTestWork = 24;
// With fewer rows, their order cannot change the cost enough to be worth looking up.
constexpr double kFewRows = 32;

/// From 0 to 1: how far the table is stored in key order.
double clustering(PlannerInfo* root, const ZIndex& index) {
  if (index.column > 0) return 0;
  VariableStatData key;
  examine_variable(root, index.key, static_cast<int>(index.info->rel->relid), &key);
  double correlation = 0;
  AttStatsSlot slot;
  if (HeapTupleIsValid(key.statsTuple) &&
      get_attstatsslot(&slot, key.statsTuple, STATISTIC_KIND_CORRELATION, InvalidOid,
                       ATTSTATSSLOT_NUMBERS)) {
    correlation = slot.numbers[0];
    free_attstatsslot(&slot);
  }
  ReleaseVariableStats(key);
  return correlation * correlation;
}

/// How many of one pass's `visits` to a relation's pages miss the cache.
double page_reads(PlannerInfo* root, const IndexOptInfo* index, double visits, BlockNumber pages,
                  double loops) {
  return index_pages_fetched(visits * loops, pages, index->pages, root) / loops;
}

struct HeapCost {
  Cost disk;
  double visits;
};

HeapCost cost_heap(PlannerInfo* root, const ZIndex& index, const ScanSize& size, double fetches,
                   double loops) {
  const RelOptInfo* rel = index.info->rel;
  if (fetches <= 0) return {0, 0};
  Cost random = 0;
  Cost sequential = 0;
  get_tablespace_page_costs(rel->reltablespace, &random, &sequential);
  const double table = std::max<double>(rel->pages, 1);

  // Each batch is read in block order. As for a bitmap scan, the denser it is, the nearer a page's
  // cost comes to that in a sequential scan.
  const double batch = std::min<double>(fetches, max_batch());
  const double batch_pages = -table * std::expm1(-batch / table);
  const Cost per_page = random - (random - sequential) * std::sqrt(batch_pages / table);
  const HeapCost scattered{page_reads(root, index.info, fetches, rel->pages, loops) * per_page,
                           batch_pages * fetches / batch};
  if (fetches < kFewRows) return scattered;

  // In key order, each leaf's rows lie together.
  const double runs = std::min(size.leaves, fetches);
  const double pages = std::min(table, runs + table * fetches / std::max(rel->tuples, 1.0));
  const Cost seeks = std::sqrt(runs) * (random - sequential);
  const HeapCost ordered{std::min(scattered.disk, pages * sequential + seeks), pages};
  const double weight = clustering(root, index);
  return {scattered.disk + weight * (ordered.disk - scattered.disk),
          scattered.visits + weight * (ordered.visits - scattered.visits)};
}

}  // namespace

ScanCost estimate_cost(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
                       const ScanSize& size, double loops) {
  const IndexOptInfo* info = index.info;
  const ScanPlan& plan = match.plan;
  QualCost operands;
  QualCost filter;
  cost_qual_eval(&operands, plan.operands, root);
  cost_qual_eval(&filter, match.filter, root);
  const double fetches = size.entries * (plan.settings.index_only ? 1 - info->rel->allvisfrac : 1);
  const HeapCost heap = cost_heap(root, index, size, fetches, loops);

  Cost random = 0;
  get_tablespace_page_costs(info->reltablespace, &random, nullptr);
  const double leaf_reads =
      loops > 1 ? page_reads(root, info, size.leaves, info->pages, loops) : size.leaves;
  const Cost descent = cpu_operator_cost * (std::log2(std::max(info->tuples, 2.0)) +
                                            kIndexPageWork * (std::max(info->tree_height, 0) + 1));
  double boxes = 0;
  for (const BoxClause& box : match.boxes) boxes += box.boxes;

  // An entry is charged for each condition, as in the server's index scans. An exact key decides
  // them for less, but a box that holds nearly every row should go to a sequential scan.
  const Cost per_entry = cpu_index_tuple_cost + cpu_tuple_cost + filter.per_tuple +
                         cpu_operator_cost * list_length(plan.conditions);
  return {
      descent + operands.startup + operands.per_tuple + filter.startup + cpu_operator_cost * boxes,
      leaf_reads * random + heap.disk,
      (size.leaves - 1) * descent + size.entries * per_entry +
          (heap.visits * kHeapPageWork + size.box_tests * kBoxTestWork) * cpu_operator_cost,
      std::min<double>(heap.visits, info->rel->pages)};
}

}  // namespace zrefine
