#include "planner/clauses/calls.h"

#include "core/count.h"
#include "core/cover.h"
#include "core/widen.h"
#include "sql/arguments.h"
#include "sql/functions.h"

extern "C" {
#include "access/transam.h"
#include "miscadmin.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
}

namespace zrefine {
namespace {

Const* guess_constant(PlannerInfo* root, Node* expr) {
  return NODE_AS(Const, IsA(expr, Const) ? expr : estimate_expression_value(root, expr));
}

/// The length of a corner, or 0 where box_argument would refuse it.
int usable_length(Datum corner) {
  ArrayType* array = DatumGetArrayTypeP(corner);
  return ARR_NDIM(array) == 1 && ARR_DIMS(array)[0] <= kMaxDims ? ARR_DIMS(array)[0] : 0;
}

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

PGFunction entry_point(Node* expr) {
  const FuncExpr* call = NODE_AS(FuncExpr, expr);
  if (call == nullptr || call->funcid < FirstNormalObjectId) return nullptr;
  // This also keeps us from loading some other library just to learn an address.
  if (!OidIsValid(get_func_support(call->funcid))) return nullptr;
  FmgrInfo info;
  fmgr_info(call->funcid, &info);
  return info.fn_addr;
}

FuncExpr* as_call_of(Node* expr, PGFunction function) {
  return entry_point(expr) == function ? NODE_AS(FuncExpr, expr) : nullptr;
}

int count_withins(const List* clauses) {
  check_stack_depth();
  int count = 0;
  for (auto* clause : Each<Node>(clauses)) {
    if (const RestrictInfo* info = NODE_AS(RestrictInfo, clause)) clause = as_node(info->clause);
    if (const BoolExpr* terms = NODE_AS(BoolExpr, clause)) count += count_withins(terms->args);
    if (as_call_of(clause, zwithin) != nullptr) ++count;
  }
  return count;
}

BoxGuess guess_box(PlannerInfo* root, Node* lo, Node* hi) {
  const Const* lower = guess_constant(root, lo);
  const Const* upper = guess_constant(root, hi);
  if (lower == nullptr || upper == nullptr) return {};
  if (lower->constisnull || upper->constisnull) return {true, std::nullopt};
  const int length = usable_length(lower->constvalue);
  if (length == 0 || length != usable_length(upper->constvalue)) return {};
  return {true, box_argument(lower->constvalue, upper->constvalue).box};
}

RefinementGuess guess_refinement(PlannerInfo* root, FuncExpr* call) {
  const BoxGuess asked = guess_box(root, nth<Node>(call->args, 0), nth<Node>(call->args, 1));
  if (!asked.box) return {asked, asked};
  const bool covers = entry_point(as_node(call)) == zcover;
  const Const* third = guess_constant(root, nth<Node>(call->args, 2));
  const int32 limit =
      third == nullptr || third->constisnull ? -1 : DatumGetInt32(third->constvalue);
  if (limit < (covers ? 1 : 0)) return {asked, {}};

  // A cover is no box, but the box that is widened to as many ranges holds about the same rows.
  const bool exact = covers && count_ranges(*asked.box) <= static_cast<uint64_t>(limit);
  const Box widened = exact ? *asked.box : widen(*asked.box, limit);
  const uint64_t ranges = covers ? count_cover_ranges(*asked.box, limit) : count_ranges(widened);
  return {asked, {true, widened}, ranges};
}

std::optional<RangeField> as_range_field(PlannerInfo* root, Node* expr) {
  return trace_field({root->parse, nullptr, root->parent_root}, expr);
}

}  // namespace zrefine
