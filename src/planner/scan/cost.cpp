#include "planner/scan/cost.h"

#include "executor/batch_sizer.h"
#include "executor/memory_limits.h"
#include "executor/tid_map.h"
#include "planner/estimate/cells.h"

extern "C" {
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "utils/spccache.h"
}

namespace zrefine {
namespace {

// In comparisons, which cost cpu_operator_cost each. The first is the server's own figure.
constexpr double kIndexPageWork = 50;
constexpr double kHeapPageWork = 16;
constexpr double kBoxTestWork = 24;
constexpr double kSortWork = 24;

/// How many of one pass's `visits` to a relation's pages miss the cache.
double page_reads(PlannerInfo* root, const IndexOptInfo* index, double visits, double pages,
                  double loops) {
  return index_pages_fetched(visits * loops, static_cast<BlockNumber>(pages), index->pages, root) /
         loops;
}

/// As for a bitmap scan, the denser the reads, the nearer a page's cost comes to that in a
/// sequential scan.
Cost cost_heap(PlannerInfo* root, const IndexOptInfo* index, const HeapWork& heap, double loops) {
  if (heap.fetches <= 0) return 0;
  Cost random = 0;
  Cost sequential = 0;
  get_tablespace_page_costs(index->rel->reltablespace, &random, &sequential);
  // The server's formula for the cache expects visits in random order, and so gives too few reads
  // for a pass that comes to each page once.
  double reads = std::max(heap.pages, page_reads(root, index, heap.visits, heap.pages, 1));
  if (loops > 1) reads = std::min(reads, page_reads(root, index, reads, index->rel->pages, loops));
  const Cost seeks = std::max(reads * (1 - heap.density), std::min(reads, 1.0));
  return reads * sequential + seeks * (random - sequential);
}

/// The share of the entries that show all that the scan needs of their rows.
double share_in_index(const ZIndex& index, const ScanPlan& plan, const ScanSize& size) {
  if (!plan.settings.index_only) return 0;
  double share = plan.settings.rechecks_in_index ? 1 : size.sure;
  for (const ColumnSource& column : plan.columns) {
    if (column.kind == ColumnSource::kDimension)
      share *= share_of_lone_values(index, column.number);
  }
  return share;
}

/// A statement that writes or locks rows takes them in index order, not a page at a time.
bool keeps_index_order(const PlannerInfo* root) {
  for (; root != nullptr; root = root->parent_root) {
    const Query* query = root->parse;
    if (query->commandType != CMD_SELECT || query->hasModifyingCTE || query->rowMarks != NIL) {
      return true;
    }
  }
  return false;
}

}  // namespace

double pages_holding(double rows, double pages) {
  pages = std::max(pages, 1.0);
  return std::min(rows, 1 - pages * std::expm1(-std::max(rows - 1, 0.0) / pages) * (1 - 1 / pages));
}

bool is_dense(const RelOptInfo* rel, double pages) {
  return pages > pages_holding(BatchSizer::kDenseTids * rel->pages, rel->pages);
}

HeapWork heap_work(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
                   const ScanSize& size) {
  const RelOptInfo* rel = index.info->rel;
  const double fetches =
      size.entries * (1 - rel->allvisfrac * share_in_index(index, match.plan, size));
  if (fetches <= 0) return {0, 0, 0, 0};
  const double window = std::max(rel->pages * size.window.span(), 1.0);
  const double all_pages = pages_holding(fetches, window);
  const bool in_batches = !keeps_index_order(root) && match.plan.order.empty();
  const HeapWork scattered{fetches, all_pages, in_batches ? all_pages : fetches,
                           std::sqrt(all_pages / window)};

  // In key order, each leaf's rows lie together.
  const double runs = std::min(size.leaves, fetches);
  const double pages =
      std::min(scattered.pages, runs + rel->pages * fetches / std::max(rel->tuples, 1.0));
  const double density = std::max(scattered.density, 1 - std::sqrt(runs) / pages);
  const auto blend = [&](double from, double to) { return from + size.clustering * (to - from); };
  HeapWork work{fetches, blend(scattered.pages, pages), blend(scattered.visits, pages),
                blend(scattered.density, density)};
  if (in_batches && fetches > max_batch() && is_dense(rel, work.pages)) {
    // A lossy map gives all the rows of a page that share a bit with one that was found.
    const double per_page = rel->tuples / std::max<double>(rel->pages, 1);
    const int bits = 1 << TidMap::Layout::fit(rel->pages, max_map_bytes()).found;
    work.fetches = std::max(fetches, std::min(fetches * per_page / bits, work.pages * per_page));
  }
  return work;
}

ScanCost estimate_cost(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
                       const ScanSize& size, double loops) {
  const IndexOptInfo* info = index.info;
  const ScanPlan& plan = match.plan;
  QualCost operands;
  QualCost filter;
  cost_qual_eval(&operands, plan.operands, root);
  cost_qual_eval(&filter, match.filter, root);
  const HeapWork heap = heap_work(root, index, match, size);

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
  const ScanCost whole{
      descent + operands.startup + operands.per_tuple + filter.startup + cpu_operator_cost * boxes,
      leaf_reads * random + cost_heap(root, info, heap, loops),
      (size.leaves - 1) * descent + size.entries * per_entry +
          std::max(heap.fetches - size.entries, 0.0) * cpu_tuple_cost +
          (heap.visits * kHeapPageWork + size.box_tests * kBoxTestWork) * cpu_operator_cost,
      heap.pages};
  if (plan.order.empty()) return whole;

  // Rounds read many leaves twice, and each row is sorted and then found again in the cache.
  const Cost leaves = leaf_reads * random + (size.leaves - 1) * descent;
  const Cost rows = whole.disk + whole.cpu - leaves + size.entries * kSortWork * cpu_operator_cost;
  const double share = std::min(size.rows_at_start / size.entries, 1.0);
  return {whole.startup + leaves * size.leaves_at_start + rows * share, 0,
          leaves + rows * (1 - share), heap.pages};
}

}  // namespace zrefine
