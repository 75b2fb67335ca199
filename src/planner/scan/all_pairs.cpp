#include "planner/scan/all_pairs.h"

#include "planner/scan/incumbent.h"
#include "planner/scan/outer_relations.h"

extern "C" {
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
}

namespace zrefine {
namespace {

// In nanoseconds, and allowing for parallel workers.
constexpr double kPair = 15;
// In a plan with two workers, the server expects each process to do this much.
constexpr double kParallelShare = 1 / 2.4;

/// Whether these are all the table's join clauses, and none is an equality.
bool joins_by_ranges_alone(const RelOptInfo* rel, const List* clauses) {
  return !has_equality(clauses) && !rel->has_eclass_joins &&
         list_length(rel->joininfo) == list_length(clauses);
}

/// A parallel nested loop reads its inner side anew for each row, which only a list makes cheap.
bool is_a_list(const PlannerInfo* root, Relids outer) {
  int id = 0;
  if (!bms_get_singleton_member(outer, &id)) return false;
  const RTEKind kind = root->simple_rte_array[id]->rtekind;
  return kind == RTE_FUNCTION || kind == RTE_VALUES;
}

}  // namespace

std::optional<Cost> cost_to_beat_all_pairs(const Scenario& scenario, const Path* zscan,
                                           const Path* faster) {
  PlannerInfo* root = scenario.root;
  const RelOptInfo* rel = zscan->parent;
  const ParamPathInfo* parameters = zscan->param_info;
  if (parameters == nullptr || rel->lateral_relids != nullptr || !scenario.demand.takes_all() ||
      root->tuple_fraction > 0 || !joins_by_ranges_alone(rel, parameters->ppi_clauses) ||
      time_zscan(scenario, zscan) > rel->rows * kPair) {
    return std::nullopt;
  }
  const Path* whole = find_incumbent(scenario.demand, rel->pathlist, nullptr);
  if (whole == nullptr) return std::nullopt;

  QualCost test;
  cost_qual_eval(&test, parameters->ppi_clauses, root);
  const double loops = estimate_loops(root, parameters->ppi_req_outer);
  const Cost pairs = rel->rows * (cpu_tuple_cost + test.per_tuple);
  const Cost serial = whole->total_cost / loops + pairs;
  Cost cheapest = serial;
  if (rel->partial_pathlist != NIL && is_a_list(root, parameters->ppi_req_outer)) {
    const Cost shared = nth<Path>(rel->partial_pathlist, 0)->total_cost + parallel_setup_cost;
    // Reading a row of the list costs as much again as joining it.
    cheapest =
        std::min(serial, shared / loops + (pairs + rel->rows * cpu_tuple_cost) * kParallelShare);
  }
  if (faster != nullptr && faster->total_cost + faster->rows * cpu_tuple_cost < cheapest) {
    return std::nullopt;
  }
  return serial * kParallelShare / 2;
}

bool matches_at_once(const Scenario& scenario, const Path* zscan) {
  const RelOptInfo* rel = zscan->parent;
  if (zscan->param_info == nullptr || !whole_table(scenario.root, rel)->consider_param_startup ||
      scenario.forecast.ranges.empty() || scenario.forecast.has(Knowledge::kUnknown) ||
      scenario.size.is_bunched || scenario.match.filter != NIL ||
      find_incumbent(scenario.demand, rel->pathlist, rel->lateral_relids) == nullptr) {
    return false;
  }
  Selectivity share = 1;
  for (const TypicalRange& range : scenario.forecast.ranges) share *= range.least_share;
  return 4 * kPair < share * time_zscan(scenario, zscan);
}

bool stops_at_bunched_match(const PlannerInfo* root, const RelOptInfo* rel,
                            const ParamPathInfo* parameters) {
  return parameters != nullptr && whole_table(root, rel)->consider_param_startup &&
         joins_by_ranges_alone(rel, parameters->ppi_clauses);
}

}  // namespace zrefine
