#include "planner/range_join/estimates.h"

#include "pg/versions.h"
#include "planner/clauses/selectivity.h"
#include "planner/clauses/z_index.h"

extern "C" {
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "utils/index_selfuncs.h"
}

namespace zrefine {
namespace {

/// Whether `clause` is `r.exact OR ...` on the join's own ranges.
bool skips_recheck(PlannerInfo* root, const RangeJoin& join, const RestrictInfo* clause) {
  if (!is_orclause(clause->clause)) return false;
  for (auto* arm : Each<Node>(NODE_AS(BoolExpr, clause->clause)->args)) {
    const auto field = as_range_field(root, arm);
    if (field && field->relid == join.ranges && field->column == RangeColumn::kExact) return true;
  }
  return false;
}

/// A semi-join or anti-join wants the share of its left side that has a match, not that of pairs.
Selectivity outer_join_selectivity(PlannerInfo* root, const RelOptInfo* rel,
                                   const JoinEstimate& estimate, Selectivity of_pairs) {
  for (const auto* special : Each<SpecialJoinInfo>(root->join_info_list)) {
    if (special->jointype != JOIN_SEMI && special->jointype != JOIN_ANTI) continue;
    const bool ranges_inside = bms_is_member(estimate.join->ranges, special->syn_righthand);
    if (ranges_inside != bms_is_member(rel->relid, special->syn_righthand)) {
      return std::min(1.0, of_pairs * (ranges_inside ? estimate.ranges : rel->rows));
    }
  }
  return of_pairs;
}

JoinEstimate estimate_join(PlannerInfo* root, RelOptInfo* rel, const RangeJoin* join) {
  // Inside a subquery, named and default arguments are not yet in place.
  auto* call = NODE_AS(FuncExpr, eval_const_expressions(nullptr, as_node(join->call)));
  const RefinementGuess boxes =
      call != nullptr ? guess_refinement(root, call) : RefinementGuess{{true, {}}, {true, {}}};
  JoinEstimate estimate{join, clamp_row_est(find_base_rel(root, join->ranges)->rows), 0, 0};
  estimate.covered = box_selectivity(root, join->key, rel->relid,
                                     boxes.widened.known ? boxes.widened : boxes.asked);

  // The table's own conditions usually repeat the box, so they and the ranges keep the same rows.
  // Multiplying their selectivities would count the box twice.
  const double rows = std::min(rel->rows, estimate.covered * rel->tuples);
  estimate.rows_per_range = rows / estimate.ranges;
  const Selectivity of_pairs = estimate.rows_per_range / clamp_row_est(rel->rows);
  join->lower->norm_selec = of_pairs;
  join->lower->outer_selec = outer_join_selectivity(root, rel, estimate, of_pairs);
  join->upper->norm_selec = join->upper->outer_selec = 1;

  for (auto* clause : Each<RestrictInfo>(rel->joininfo)) {
    if (!skips_recheck(root, *join, clause) || estimate.covered == 0) continue;
    const Selectivity asked = box_selectivity(root, join->key, rel->relid, boxes.asked);
    clause->norm_selec = clause->outer_selec = std::min(1.0, asked / estimate.covered);
  }
  return estimate;
}

const JoinEstimate* estimate_with_bound(const List* estimates, const RestrictInfo* clause) {
  for (const auto* estimate : Each<JoinEstimate>(estimates)) {
    if (clause == estimate->join->lower || clause == estimate->join->upper) return estimate;
  }
  return nullptr;
}

// The cost function of an index takes no argument of ours, so the estimates travel here. It is
// installed only while remake_index_paths runs.
const List* estimates_in_use = NIL;

/// btcostestimate, on a copy of the path in which the bounds carry their true selectivity.
void estimate_btree(PlannerInfo* root, IndexPath* path, double loops, Cost* startup, Cost* total,
                    Selectivity* selectivity, double* correlation, double* pages) {
  IndexPath corrected = *path;
  corrected.indexclauses = NIL;
  for (auto* clause : Each<IndexClause>(path->indexclauses)) {
    if (const JoinEstimate* estimate = estimate_with_bound(estimates_in_use, clause->rinfo)) {
      auto* bound = make<RestrictInfo>(*nth<RestrictInfo>(clause->indexquals, 0));
      // The server trusts a stored selectivity here only if the clause mentions this table alone.
      set_sole_relation(bound, path->path.parent);
      bound->norm_selec =
          clause->rinfo == estimate->join->lower ? estimate->covered / estimate->ranges : 1;
      clause = make<IndexClause>(*clause);
      clause->indexquals = lappend(NIL, bound);
    }
    corrected.indexclauses = lappend(corrected.indexclauses, clause);
  }
  btcostestimate(root, &corrected, loops, startup, total, selectivity, correlation, pages);
}

const JoinEstimate* estimate_within(const List* estimates, const ParamPathInfo* parameters) {
  return parameters != nullptr ? estimate_among(estimates, parameters->ppi_clauses) : nullptr;
}

void swap_cost_function(RelOptInfo* rel, decltype(&btcostestimate) from,
                        decltype(&btcostestimate) to) {
  for (auto* index : Each<IndexOptInfo>(rel->indexlist)) {
    using Stored = decltype(index->amcostestimate);
    if (index->amcostestimate == reinterpret_cast<Stored>(from)) {
      index->amcostestimate = reinterpret_cast<Stored>(to);
    }
  }
}

void remake_index_paths(PlannerInfo* root, RelOptInfo* rel, const List* estimates) {
  List* kept = NIL;
  for (auto* path : Each<Path>(rel->pathlist)) {
    // Where the table has lateral references, every path is parameterised and some must stay.
    const bool indexed = IsA(path, IndexPath) || IsA(path, BitmapHeapPath);
    if (!indexed || estimate_within(estimates, path->param_info) == nullptr) {
      kept = lappend(kept, path);
    }
  }
  rel->pathlist = kept;

  // Estimating can run a user's function, which may plan a query of its own.
  const List* enclosing = std::exchange(estimates_in_use, estimates);
  swap_cost_function(rel, btcostestimate, estimate_btree);
  PG_TRY();
  { create_index_paths(root, rel); }
  PG_FINALLY();
  { estimates_in_use = enclosing; }
  PG_END_TRY();
  swap_cost_function(rel, estimate_btree, btcostestimate);
}

}  // namespace

List* estimate_range_joins(PlannerInfo* root, RelOptInfo* rel) {
  if (rel->joininfo == NIL) return NIL;
  List* estimates = NIL;
  for (const auto* join : Each<RangeJoin>(find_range_joins(root, rel->joininfo, rel->relids))) {
    estimates = lappend(estimates, make<JoinEstimate>(estimate_join(root, rel, join)));
  }
  if (estimates == NIL) return NIL;

  for (auto* parameters : Each<ParamPathInfo>(rel->ppilist)) correct_rows(estimates, parameters);
  if (can_use_indexes(root, rel)) remake_index_paths(root, rel, estimates);
  return estimates;
}

const JoinEstimate* estimate_among(const List* estimates, const List* clauses) {
  for (const auto* estimate : Each<JoinEstimate>(estimates)) {
    if (list_member_ptr(clauses, estimate->join->lower) &&
        list_member_ptr(clauses, estimate->join->upper)) {
      return estimate;
    }
  }
  return nullptr;
}

void correct_rows(const List* estimates, ParamPathInfo* parameters) {
  if (const JoinEstimate* estimate = estimate_within(estimates, parameters)) {
    parameters->ppi_rows = clamp_row_est(estimate->rows_per_range);
  }
}

}  // namespace zrefine
