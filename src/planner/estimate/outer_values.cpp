#include "planner/estimate/outer_values.h"

#include "types/types.h"

extern "C" {
#include "access/transam.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "parser/parsetree.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

constexpr int kMaxListedRows = 1000;

std::optional<double> constant_measure(Node* expr) {
  const Const* constant = NODE_AS(Const, expr);
  if (constant == nullptr || constant->constisnull) return std::nullopt;
  return measure_of(constant->consttype, constant->constvalue);
}

/// Looks the column up directly: an enclosing query may not have got as far as its relations.
const Spread* spread_of_column(const RangeTblEntry* table, AttrNumber column) {
  HeapTuple statistics = SearchSysCache3(STATRELATTINH, ObjectIdGetDatum(table->relid),
                                         Int16GetDatum(column), BoolGetDatum(table->inh));
  if (!HeapTupleIsValid(statistics)) return nullptr;
  const Spread* spread = Spread::of_statistics(statistics);
  ReleaseSysCache(statistics);
  return spread;
}

const Spread* spread_of_list(const List* rows, AttrNumber column) {
  Vector<double> measures;
  const int stride = list_length(rows) / kMaxListedRows + 1;
  for (int row = 0; row < list_length(rows); row += stride) {
    const auto measure = constant_measure(nth<Node>(nth<List>(rows, row), column - 1));
    if (measure) measures.push_back(*measure);
  }
  return Spread::of_quantiles(measures);
}

const Spread* spread_of_series(const List* functions) {
  const FuncExpr* call = NODE_AS(FuncExpr, nth<RangeTblFunction>(functions, 0)->funcexpr);
  if (call == nullptr || call->funcid >= FirstNormalObjectId ||
      strcmp(get_func_name(call->funcid), "generate_series") != 0) {
    return nullptr;
  }
  const auto first = constant_measure(nth<Node>(call->args, 0));
  const auto last = constant_measure(nth<Node>(call->args, 1));
  if (!first || !last) return nullptr;
  std::array<double, 2> ends = {*first, *last};
  return Spread::of_quantiles(Vector<double>(ends.data(), ends.size()));
}

const Spread* spread_of_output(PlannerInfo* root, Var* var) {
  if (root->simple_rel_array == nullptr || root->simple_rel_array[var->varno] == nullptr) {
    return nullptr;
  }
  VariableStatData variable;
  examine_variable(root, as_node(var), 0, &variable);
  const Spread* spread = variable.acl_ok ? Spread::of_statistics(variable.statsTuple) : nullptr;
  ReleaseVariableStats(variable);
  return spread;
}

const Spread* spread_of(PlannerInfo* root, Node* expr);

/// A subquery sees the columns of the queries around it as parameters.
const Spread* spread_of_parameter(const PlannerInfo* root, const Param* parameter) {
  if (parameter->paramkind != PARAM_EXEC) return nullptr;
  for (PlannerInfo* outer = root->parent_root; outer != nullptr; outer = outer->parent_root) {
    for (const auto* passed : Each<PlannerParamItem>(outer->plan_params)) {
      if (passed->paramId == parameter->paramid) return spread_of(outer, passed->item);
    }
  }
  return nullptr;
}

const Spread* spread_of(PlannerInfo* root, Node* expr) {
  if (const Param* parameter = NODE_AS(Param, expr)) return spread_of_parameter(root, parameter);
  Var* var = NODE_AS(Var, expr);
  if (var == nullptr || var->varlevelsup != 0 || var->varattno < 1) return nullptr;
  const RangeTblEntry* source = rt_fetch(var->varno, root->parse->rtable);
  switch (source->rtekind) {
    case RTE_RELATION:
      return source->securityQuals == NIL ? spread_of_column(source, var->varattno) : nullptr;
    case RTE_VALUES:
      return spread_of_list(source->values_lists, var->varattno);
    case RTE_FUNCTION:
      return var->varattno == 1 ? spread_of_series(source->functions) : nullptr;
    default:
      return spread_of_output(root, var);
  }
}

}  // namespace

void Sum::add(Node* expr, double factor) {
  check_stack_depth();
  if (const auto measure = constant_measure(expr)) {
    constant_ += factor * *measure;
    return;
  }
  if (const RelabelType* cast = NODE_AS(RelabelType, expr)) return add(as_node(cast->arg), factor);
  if (const PlaceHolderVar* held = NODE_AS(PlaceHolderVar, expr)) {
    return add(as_node(held->phexpr), factor);
  }
  const FuncExpr* call = NODE_AS(FuncExpr, expr);
  if (call != nullptr && add_call(call->funcid, call->args, call->funcresulttype, factor)) return;
  const OpExpr* op = NODE_AS(OpExpr, expr);
  if (op != nullptr && add_call(op->opfuncid, op->args, op->opresulttype, factor)) return;

  for (Term& term : terms_) {
    if (!equal(term.expr, expr)) continue;
    term.factor += factor;
    return;
  }
  terms_.push_back({expr, factor, std::nullopt});
}

bool Sum::add_call(Oid function, const List* arguments, Oid type, double factor) {
  if (arguments != NIL && keeps_measure(function)) {
    add(nth<Node>(arguments, 0), factor);
    return true;
  }
  if (list_length(arguments) != 2) return false;
  Node* left = nth<Node>(arguments, 0);
  Node* right = nth<Node>(arguments, 1);
  if (const int sign = sign_of_addend(function)) {
    add(left, factor);
    add(right, factor * sign * (is_integer(exprType(right)) ? measure_of_step(type) : 1));
    return true;
  }
  if (IsA(right, Const)) std::swap(left, right);
  const auto multiple = constant_measure(left);
  if (!multiple || !multiplies(function)) return false;
  add(right, factor * *multiple);
  return true;
}

template <typename Value>
std::optional<double> Sum::total(Value value_of) {
  double sum = constant_;
  for (Term& term : terms_) {
    if (term.factor == 0) continue;
    if (!term.spread) term.spread = spread_of(root_, term.expr);
    if (*term.spread == nullptr) return std::nullopt;
    sum += term.factor * value_of(**term.spread);
  }
  return std::isfinite(sum) ? std::optional(sum) : std::nullopt;
}

std::optional<double> Sum::mean() {
  return total([](const Spread& spread) { return spread.mean(); });
}

std::optional<double> Sum::at_quantile(double share) {
  return total([=](const Spread& spread) { return spread.quantile(share); });
}

}  // namespace zrefine
