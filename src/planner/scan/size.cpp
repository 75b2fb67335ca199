#include "planner/scan/size.h"

#include "core/bits.h"
#include "executor/budget.h"
#include "planner/range_join/estimates.h"

extern "C" {
#include "optimizer/optimizer.h"
#include "port/pg_bitutils.h"
#include "utils/selfuncs.h"
}

namespace zrefine {
namespace {

// For a key of unknown shape. The estimate depends little on it.
constexpr int kUsualDims = 3;

Selectivity selectivity_of(PlannerInfo* root, const ZIndex& index, List* clauses) {
  if (clauses == NIL) return 1;
  return clauselist_selectivity(root, clauses, static_cast<int>(index.info->rel->relid), JOIN_INNER,
                                nullptr);
}

/// Such a clause gets a sieve.
bool is_list(const BoxClause& box) { return IsA(box.condition, ScalarArrayOpExpr); }

/// How the boxes lie along one dimension.
struct Extent {
  /// The share of the rows that they span.
  Selectivity length = 1;
  double pieces = 1;
};

Extent extent_along(PlannerInfo* root, const ZIndex& index, const ScanMatch& match, int dim,
                    int dims) {
  // The server pairs lower and upper bounds only if it sees them together.
  List* own_clauses = NIL;
  Extent extent;
  for (int i = 0; i < match.boxes.size(); ++i) {
    const BoxClause& box = match.boxes[i];
    if ((box.dims >> dim & 1) == 0) continue;
    Node* clause = nth<Node>(match.box_clauses, i);
    const int shared_by = pg_popcount32(box.dims & low_ones(dims));
    if (shared_by == 1) {
      own_clauses = lappend(own_clauses, clause);
      extent.pieces *= is_list(box)
                           ? std::min<double>(box.boxes, useful_slabs(index.info->tuples, dims, 1))
                           : box.boxes;
    } else {
      extent.length *= std::pow(selectivity_of(root, index, lappend(NIL, clause)), 1.0 / shared_by);
      extent.pieces *= std::pow(box.boxes, 1.0 / shared_by);
    }
  }
  extent.length *= selectivity_of(root, index, own_clauses);
  return extent;
}

/// Takes the leaves for a grid of equal cubes, and likewise the blocks of keys within them. Along
/// each dimension, a box meets as many as its length spans, and one more for its ends.
ScanSize cubes_met(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
                   const ScanSize& all) {
  const int dims = index.dims > 0 ? index.dims : kUsualDims;
  const double leaves = std::pow(all.leaves, 1.0 / dims);
  const double blocks = slices_of(all.entries, dims);
  ScanSize met{1, 0, 1};
  for (int dim = 0; dim < dims; ++dim) {
    const Extent extent = extent_along(root, index, match, dim, dims);
    const double pieces = std::clamp<double>(extent.pieces, 1, max_boxes());
    met.leaves *= std::min(leaves, extent.length * leaves + pieces);
    met.box_tests *= std::min(pieces * blocks, extent.length * blocks + pieces);
  }
  return met;
}

/// The share of the table that the scan takes in by merging boxes, where it has too many. Each
/// clause loses its narrowest gaps, whose widths we take to be exponentially distributed.
Selectivity added_by_merging(const ScanMatch& match) {
  double boxes = 1;
  int clauses = 0;
  for (const BoxClause& box : match.boxes) {
    if (box.boxes <= (is_list(box) ? max_boxes() : 1)) continue;
    boxes *= box.boxes;
    ++clauses;
  }
  if (boxes <= max_boxes()) return 0;
  const double kept = std::max(std::pow(max_boxes() / boxes, 1.0 / clauses), 1e-9);
  return std::pow(1 - kept + kept * std::log(kept), clauses);
}

}  // namespace

ScanSize estimate_size(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
                       const List* range_joins) {
  const IndexOptInfo* info = index.info;
  const Selectivity in_prefix = selectivity_of(root, index, match.prefix_clauses) / match.prefixes;
  const double leaves = std::max(1.0, in_prefix * info->pages);
  const double entries = in_prefix * info->tuples;
  const Selectivity in_boxes =
      std::max(selectivity_of(root, index, match.box_clauses), added_by_merging(match));

  ScanSize size{};
  if (const JoinEstimate* join = estimate_among(range_joins, match.key_clauses)) {
    // The ranges are those of much the same box, so the two are not independent.
    size = {1 + leaves * join->covered / join->ranges,
            entries * std::min(in_boxes, join->covered) / join->ranges, 1};
  } else {
    const Selectivity in_bounds = selectivity_of(root, index, match.key_clauses);
    const ScanSize met = cubes_met(root, index, match, {leaves, entries, 0});
    size = {std::max(1.0, met.leaves * in_bounds), entries * in_boxes * in_bounds,
            met.box_tests * in_bounds};
  }
  if (match.plan.settings.null_keys) {
    const Selectivity nulls = nulltestsel(root, IS_NULL, index.key,
                                          static_cast<int>(info->rel->relid), JOIN_INNER, nullptr);
    size.leaves += leaves * nulls;
    size.entries += entries * nulls;
  }
  return {size.leaves * match.prefixes, clamp_row_est(size.entries * match.prefixes),
          size.box_tests * match.prefixes};
}

}  // namespace zrefine
