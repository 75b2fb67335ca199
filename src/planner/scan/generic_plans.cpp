#include "planner/scan/generic_plans.h"

#include "pg/versions.h"

extern "C" {
#include "optimizer/optimizer.h"
#include "optimizer/planner.h"
#include "utils/plancache.h"
}

namespace zrefine {
namespace {

// A larger join may take longer to plan anew than a better scan would save.
constexpr int kMaxTables = 4;

planner_hook_type earlier_hook = nullptr;
/// For the statement being planned. An error may leave a stale figure, which the next one ignores.
Cost surcharge = 0;

bool has_statement_parameter(Node* expr, void* /*context*/) {
  const Param* parameter = NODE_AS(Param, expr);
  return (parameter != nullptr && parameter->paramkind == PARAM_EXTERN) ||
         any_child(expr, has_statement_parameter);
}

int count_tables(const PlannedStmt* plan) {
  int tables = -list_length(plan->appendRelations);
  for (const auto* entry : Each<RangeTblEntry>(plan->rtable)) {
    tables += entry->rtekind == RTE_RELATION && entry->relkind != RELKIND_VIEW;
  }
  return tables;
}

PlannedStmt* plan_statement(Query* query, const char* text, int options, ParamListInfo values) {
  const Cost enclosing = std::exchange(surcharge, 0);
  PlannedStmt* plan = earlier_hook != nullptr ? earlier_hook(query, text, options, values)
                                              : standard_planner(query, text, options, values);
  const Cost added = std::exchange(surcharge, enclosing);
  const bool is_a_choice =
      plan_cache_mode == PLAN_CACHE_MODE_AUTO && (options & CURSOR_OPT_GENERIC_PLAN) == 0;
  if (added > 0 && is_a_choice && count_tables(plan) <= kMaxTables) {
    plan->planTree->total_cost += added;
  }
  return plan;
}

}  // namespace

void watch_generic_plans() { earlier_hook = std::exchange(planner_hook, plan_statement); }

void discourage_generic_plan(const PlannerInfo* root, const RelOptInfo* rel, List* operands) {
  if (root->glob->boundParams != nullptr || !has_statement_parameter(as_node(operands), nullptr)) {
    return;
  }
  surcharge += rel->pages * seq_page_cost + rel->tuples * (cpu_tuple_cost + cpu_operator_cost);
}

}  // namespace zrefine
