#include "planner/scan/work.h"

#include "planner/estimate/late_ranges.h"

extern "C" {
#include "miscadmin.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "utils/spccache.h"
}

namespace zrefine {

double time_reads(const RelOptInfo* rel, double pages, double scattered) {
  Cost random = 0;
  Cost sequential = 0;
  get_tablespace_page_costs(rel->reltablespace, &random, &sequential);
  // Its indexes need room too.
  const double size = 1.5 * std::max<double>(rel->pages, 1);
  const auto misses = [=](double room) { return std::max(1 - room / size, kLeastMisses); };
  return pages * kPageRead *
         (misses(NBuffers) * sequential +
          misses(effective_cache_size) * scattered * (random - sequential));
}

double time_expressions(const Scenario& scenario) {
  uint32 restricted = 0;
  double known = 0;
  List* others = list_copy(scenario.match.plan.conditions);
  for (const BoxClause& box : scenario.match.boxes) {
    known += box.test_time;
    if (box.test_time > 0) {
      others = list_delete_ptr(others, box.condition);
    } else {
      restricted |= box.dims;
    }
  }
  bool computes = scenario.match.plan.settings.loose;
  for (int dim = 0; dim < scenario.index.dims; ++dim) {
    computes |= (restricted >> dim & 1) != 0 && !IsA(scenario.index.dimensions[dim].value, Var);
  }
  if (!computes || cpu_operator_cost <= 0) return known;
  QualCost cost;
  cost_qual_eval(&cost, others, scenario.root);
  return known + cost.per_tuple / cpu_operator_cost * kExpressionStep;
}

double time_filter(const Scenario& scenario) {
  QualCost cost;
  cost_qual_eval(&cost, scenario.match.filter, scenario.root);
  return cost.per_tuple * kCostUnit;
}

double time_score(const ScanSize& size) {
  double time = 0;
  for (const Term& term : size.score != nullptr ? size.score->terms : Vector<Term>()) {
    time += term.kind > Term::kPlaneDistance    ? kSphereDistance
            : term.kind == Term::kPlaneDistance ? kPlaneDistance
                                                : kTerm;
  }
  return time;
}

double rows_passing(const Scenario& scenario) {
  return scenario.size.matches *
         share_passing(scenario.root, scenario.index, scenario.match.filter);
}

double time_taken(const Scenario& scenario, const Path* path, const Work& work) {
  if (scenario.demand.takes_all()) return work.start + work.run;
  const double rows = rows_passing(scenario);
  if (!scenario.demand.stops_early(path)) {
    return work.start + work.run +
           (scenario.demand.sort_cost(path) > 0 ? rows * (kSortedRow + time_score(scenario.size))
                                                : 0);
  }
  const double share = scenario.demand.share_needed(rows / work.unevenness);
  const double luck = scenario.demand.needs_order() ? kLuck : 1;
  return work.start +
         work.run * (share < 1 ? work.rows.before + share * luck * work.rows.span() : 1);
}

}  // namespace zrefine
