#include "planner/estimate/columns.h"

#include "keyspec/formula.h"
#include "planner/clauses/expressions.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_statistic.h"
#include "optimizer/optimizer.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"
}

namespace zrefine {

Selectivity selectivity_of(PlannerInfo* root, const RelOptInfo* rel, List* clauses) {
  if (clauses == NIL) return 1;
  return clauselist_selectivity(root, clauses, static_cast<int>(rel->relid), JOIN_INNER, nullptr);
}

Node* present_value(PlannerInfo* root, const Compared& compared) {
  if (IsA(compared.value, Const)) return compared.value;
  const Oid estimator = get_oprrest(compared.op);
  const bool is_estimated = estimator == F_EQSEL || estimator == F_SCALARLTSEL ||
                            estimator == F_SCALARLESEL || estimator == F_SCALARGTSEL ||
                            estimator == F_SCALARGESEL;
  if (!is_estimated && may_fail(root, compared.value)) return compared.value;
  return estimate_expression_value(root, compared.value);
}

ColumnFacts facts_of(PlannerInfo* root, const RelOptInfo* rel, Node* column) {
  VariableStatData variable;
  examine_variable(root, column, static_cast<int>(rel->relid), &variable);
  ColumnFacts facts;
  bool is_guess = false;
  facts.distinct = get_variable_numdistinct(&variable, &is_guess);
  if (is_guess) facts.distinct = std::max(rel->tuples, 1.0);
  if (!HeapTupleIsValid(variable.statsTuple)) return facts;
  facts.analysed = true;
  facts.nulls = reinterpret_cast<Form_pg_statistic>(GETSTRUCT(variable.statsTuple))->stanullfrac;
  AttStatsSlot slot;
  if (get_attstatsslot(&slot, variable.statsTuple, STATISTIC_KIND_CORRELATION, InvalidOid,
                       ATTSTATSSLOT_NUMBERS)) {
    facts.correlation = slot.numbers[0];
    free_attstatsslot(&slot);
  }
  ReleaseVariableStats(variable);
  return facts;
}

Stretch stretch_of(PlannerInfo* root, const RelOptInfo* rel, Node* column) {
  double from = 0;
  double to = 1;
  for (auto* clause : Each<RestrictInfo>(rel->baserestrictinfo)) {
    const auto compared = as_comparison(root, rel, as_node(clause->clause));
    if (!compared || compared->any || !equal(strip_casts(compared->column), column) ||
        !IsA(present_value(root, *compared), Const)) {
      continue;
    }
    const Oid estimator = get_oprrest(compared->op);
    const Selectivity passes = selectivity_of(root, rel, lappend(NIL, clause));
    if (estimator == F_SCALARLTSEL || estimator == F_SCALARLESEL) to = std::min(to, passes);
    if (estimator == F_SCALARGTSEL || estimator == F_SCALARGESEL) from = std::max(from, 1 - passes);
  }
  return {from, std::max(to - from, 0.0)};
}

HeapWindow window_of(const ColumnFacts& column, Stretch range) {
  if (column.disorder() > 0.5) return {};
  const double blur = column.disorder() / 2;
  HeapWindow window{std::max(range.below - blur, 0.0),
                    std::max(1 - range.length - range.below - blur, 0.0)};
  if (column.correlation < 0) std::swap(window.before, window.after);
  return window;
}

const Spread* spread_of(PlannerInfo* root, const RelOptInfo* rel, const Dimension& dimension) {
  VariableStatData variable;
  examine_variable(root, dimension.value, static_cast<int>(rel->relid), &variable);
  const Spread* spread = Spread::of_statistics(variable.statsTuple);
  ReleaseVariableStats(variable);
  if (spread != nullptr) return spread;
  if (dimension.knots != nullptr) return Spread::of_quantiles(dimension.knots->constvalue);
  Vector<double> knots;
  for (int i = 0; dimension.numbers != nullptr && i < dimension.numbers->knot_count(); ++i) {
    knots.push_back(dimension.numbers->knots()[i]);
  }
  return Spread::of_quantiles(knots);
}

}  // namespace zrefine
