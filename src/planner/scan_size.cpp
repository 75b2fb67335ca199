#include "planner/scan_size.h"

#include "core/bits.h"
#include "planner/join_estimates.h"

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

/// Takes the leaves for a grid of equal cubes. Along each dimension, a box meets as many as its
/// length spans, and one more for its ends.
double leaves_met(PlannerInfo* root, const ZIndex& index, const ScanMatch& match, double leaves) {
  const int dims = index.dims > 0 ? index.dims : kUsualDims;
  const double side = std::pow(leaves, 1.0 / dims);
  double met = 1;
  for (int dim = 0; dim < dims; ++dim) {
    // The server pairs lower and upper bounds only if it sees them together.
    List* own_clauses = NIL;
    Selectivity length = 1;
    double pieces = 1;
    for (int i = 0; i < match.boxes.size(); ++i) {
      const BoxClause& box = match.boxes[i];
      if ((box.dims >> dim & 1) == 0) continue;
      Node* clause = nth<Node>(match.box_clauses, i);
      const int shared_by = pg_popcount32(box.dims & low_ones(dims));
      if (shared_by == 1) {
        own_clauses = lappend(own_clauses, clause);
        pieces *= box.boxes;
      } else {
        length *= std::pow(selectivity_of(root, index, lappend(NIL, clause)), 1.0 / shared_by);
        pieces *= std::pow(box.boxes, 1.0 / shared_by);
      }
    }
    length *= selectivity_of(root, index, own_clauses);
    met *= std::min(side, length * side + std::max(pieces, 1.0));
  }
  return met;
}

const JoinEstimate* range_join_of(const ScanMatch& match, const List* range_joins) {
  for (const auto* estimate : Each<JoinEstimate>(range_joins)) {
    if (list_member_ptr(match.key_clauses, estimate->join->lower) &&
        list_member_ptr(match.key_clauses, estimate->join->upper)) {
      return estimate;
    }
  }
  return nullptr;
}

}  // namespace

ScanSize estimate_size(PlannerInfo* root, const ZIndex& index, const ScanMatch& match,
                       const List* range_joins) {
  const IndexOptInfo* info = index.info;
  const Selectivity in_prefix = selectivity_of(root, index, match.prefix_clauses);
  const double leaves = std::max(1.0, in_prefix * info->pages);
  const double entries = in_prefix * info->tuples;
  const Selectivity in_boxes = selectivity_of(root, index, match.box_clauses);

  ScanSize size{};
  if (const JoinEstimate* join = range_join_of(match, range_joins)) {
    // The ranges are those of much the same box, so the two are not independent.
    size = {1 + leaves * join->covered / join->ranges,
            entries * std::min(in_boxes, join->covered) / join->ranges};
  } else {
    const Selectivity in_bounds = selectivity_of(root, index, match.key_clauses);
    size = {std::max(1.0, leaves_met(root, index, match, leaves) * in_bounds),
            entries * in_boxes * in_bounds};
  }
  if (match.plan.settings.null_keys) {
    const Selectivity nulls = nulltestsel(root, IS_NULL, index.key,
                                          static_cast<int>(info->rel->relid), JOIN_INNER, nullptr);
    size.leaves += leaves * nulls;
    size.entries += entries * nulls;
  }
  size.entries = clamp_row_est(size.entries);
  return size;
}

}  // namespace zrefine
