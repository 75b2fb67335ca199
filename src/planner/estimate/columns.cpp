#include "planner/estimate/columns.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_statistic.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"
}

namespace zrefine {

Selectivity selectivity_of(PlannerInfo* root, const RelOptInfo* rel, List* clauses) {
  if (clauses == NIL) return 1;
  return clauselist_selectivity(root, clauses, static_cast<int>(rel->relid), JOIN_INNER, nullptr);
}

ColumnFacts facts_of(PlannerInfo* root, const RelOptInfo* rel, Node* column) {
  VariableStatData variable;
  examine_variable(root, column, static_cast<int>(rel->relid), &variable);
  ColumnFacts facts;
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

const Spread* spread_of(PlannerInfo* root, const RelOptInfo* rel, const Dimension& dimension) {
  VariableStatData variable;
  examine_variable(root, dimension.value, static_cast<int>(rel->relid), &variable);
  const Spread* spread = Spread::of_statistics(variable.statsTuple);
  ReleaseVariableStats(variable);
  if (spread != nullptr || dimension.knots == nullptr) return spread;
  return Spread::of_quantiles(dimension.knots->constvalue);
}

}  // namespace zrefine
