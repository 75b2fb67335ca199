#include "planner/range_join/range_field.h"

#include "keyspec/functions.h"

extern "C" {
#include "miscadmin.h"
#include "parser/parsetree.h"
}

namespace zrefine {
namespace {

/// The queries that enclose a range table entry, innermost first.
struct Scope {
  const Query* query;
  const Scope* inner_parent;
  /// The planner's own chain, which takes over where `inner_parent` is null.
  const PlannerInfo* planned_parent;

  Scope parent() const {
    if (inner_parent != nullptr) return *inner_parent;
    if (planned_parent == nullptr) return {nullptr, nullptr, nullptr};
    return {planned_parent->parse, nullptr, planned_parent->parent_root};
  }
};

/// Whether no row of the query's one input can appear twice in its output.
bool repeats_no_row(const Query* query) {
  return query->commandType == CMD_SELECT && query->setOperations == nullptr &&
         !query->hasTargetSRFs && query->groupingSets == NIL &&
         list_length(query->jointree->fromlist) == 1 &&
         IsA(linitial(query->jointree->fromlist), RangeTblRef);
}

std::optional<RangeField> trace_field(const Scope& scope, Node* expr);

std::optional<RangeField> trace_output(const Scope& owner, const Query* query, AttrNumber column) {
  if (query == nullptr || !repeats_no_row(query)) return std::nullopt;
  const TargetEntry* output = get_tle_by_resno(query->targetList, column);
  if (output == nullptr) return std::nullopt;
  return trace_field({query, &owner, nullptr}, as_node(output->expr));
}

std::optional<RangeField> trace_cte(Scope scope, const RangeTblEntry* entry, AttrNumber column) {
  for (Index up = 0; up < entry->ctelevelsup && scope.query != nullptr; ++up) {
    scope = scope.parent();
  }
  if (scope.query == nullptr) return std::nullopt;
  for (const auto* cte : Each<CommonTableExpr>(scope.query->cteList)) {
    if (strcmp(cte->ctename, entry->ctename) == 0) {
      return trace_output(scope, NODE_AS(Query, cte->ctequery), column);
    }
  }
  return std::nullopt;
}

std::optional<RangeField> trace_field(const Scope& scope, Node* expr) {
  check_stack_depth();
  const Var* var = NODE_AS(Var, expr);
  if (var == nullptr || var->varlevelsup != 0 || var->varattno < 1) return std::nullopt;
  const RangeTblEntry* entry = rt_fetch(var->varno, scope.query->rtable);

  std::optional<RangeField> field;
  if (entry->rtekind == RTE_SUBQUERY) {
    field = trace_output(scope, entry->subquery, var->varattno);
  } else if (entry->rtekind == RTE_CTE && !entry->self_reference) {
    field = trace_cte(scope, entry, var->varattno);
  } else if (entry->rtekind == RTE_FUNCTION && list_length(entry->functions) == 1) {
    Node* call = nth<RangeTblFunction>(entry->functions, 0)->funcexpr;
    const PGFunction function = entry_point(call);
    if (function == zrefine_ranges || function == zcover) {
      field = {0, static_cast<RangeColumn>(var->varattno), NODE_AS(FuncExpr, call)};
    }
  }
  if (field) field->relid = var->varno;
  return field;
}

}  // namespace

std::optional<RangeField> as_range_field(PlannerInfo* root, Node* expr) {
  return trace_field({root->parse, nullptr, root->parent_root}, expr);
}

}  // namespace zrefine
