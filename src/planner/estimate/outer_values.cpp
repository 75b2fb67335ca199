#include "planner/estimate/outer_values.h"

#include "planner/estimate/spread.h"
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
  VariableStatData variable;
  examine_variable(root, as_node(var), 0, &variable);
  const Spread* spread = variable.acl_ok ? Spread::of_statistics(variable.statsTuple) : nullptr;
  ReleaseVariableStats(variable);
  return spread;
}

/// A column, and the query level that it belongs to.
struct Origin {
  PlannerInfo* root;
  Var* var;
};

/// A subquery sees the columns of the queries around it as parameters.
std::optional<Origin> origin_of(PlannerInfo* root, Node* expr) {
  if (Var* var = NODE_AS(Var, expr)) {
    return var->varlevelsup == 0 && var->varattno > 0 ? std::optional(Origin{root, var})
                                                      : std::nullopt;
  }
  const Param* parameter = NODE_AS(Param, expr);
  if (parameter == nullptr || parameter->paramkind != PARAM_EXEC) return std::nullopt;
  for (PlannerInfo* outer = root->parent_root; outer != nullptr; outer = outer->parent_root) {
    for (const auto* passed : Each<PlannerParamItem>(outer->plan_params)) {
      if (passed->paramId == parameter->paramid) return origin_of(outer, passed->item);
    }
  }
  return std::nullopt;
}

std::optional<Likeness> likeness_of(const std::optional<Examples>& examples) {
  if (!examples) return std::nullopt;
  Likeness likeness{Likeness::kRows, *examples, 0};
  for (const double example : *examples) likeness.mean += example / examples->size();
  return likeness;
}

std::optional<Likeness> likeness_of(const Spread* spread, Likeness::Source source) {
  if (spread == nullptr) return std::nullopt;
  Likeness likeness{source, {}, spread->mean()};
  const int count = likeness.examples.size();
  for (int i = 0; i < count; ++i) likeness.examples[i] = spread->quantile((i + 0.5) / count);
  return likeness;
}

std::optional<Likeness> likeness_of(const Origin& origin) {
  PlannerInfo* root = origin.root;
  Var* var = origin.var;
  const RangeTblEntry* entry = rt_fetch(var->varno, root->parse->rtable);
  // An enclosing query plans the subqueries in its expressions before it looks at its tables.
  const RelOptInfo* rel = root->simple_rel_array ? root->simple_rel_array[var->varno] : nullptr;
  const bool takes_all =
      rel != nullptr ? rel->baserestrictinfo == NIL : root->parse->jointree->quals == nullptr;
  const auto source = takes_all ? Likeness::kStatistics : Likeness::kWiderTable;
  switch (entry->rtekind) {
    case RTE_RELATION:
      if (entry->securityQuals != NIL) return std::nullopt;
      if (const auto rows = rel ? examples_of(root, rel, var->varattno) : std::nullopt) {
        return likeness_of(rows);
      }
      return likeness_of(spread_of_column(entry, var->varattno), source);
    case RTE_VALUES:
      return likeness_of(examples_among(list_length(entry->values_lists), [&](int row) {
        return constant_measure(nth<Node>(nth<List>(entry->values_lists, row), var->varattno - 1));
      }));
    case RTE_FUNCTION:
      return likeness_of(var->varattno == 1 ? spread_of_series(entry->functions) : nullptr, source);
    default:
      return likeness_of(rel != nullptr ? spread_of_output(root, var) : nullptr,
                         Likeness::kWiderTable);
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
  terms_.push_back({expr, factor});
}

bool Sum::add_call(Oid function, const List* arguments, Oid type, double factor) {
  if (arguments == NIL) return false;
  if (keeps_measure(function)) {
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

std::optional<Likeness> Sum::likeness(PlannerInfo* root) const {
  Likeness sum;
  sum.examples.fill(sum.mean = constant_);
  for (const Term& term : terms_) {
    if (term.factor == 0) continue;
    const auto origin = origin_of(root, term.expr);
    const auto one = origin ? likeness_of(*origin) : std::nullopt;
    if (!one) return std::nullopt;
    sum.source = std::min(sum.source, one->source);
    sum.mean += term.factor * one->mean;
    for (size_t i = 0; i < sum.examples.size(); ++i) {
      sum.examples[i] += term.factor * one->examples[i];
    }
  }
  const auto is_finite = [](double number) { return std::isfinite(number); };
  if (!is_finite(sum.mean) || !std::all_of(sum.examples.begin(), sum.examples.end(), is_finite)) {
    return std::nullopt;
  }
  return sum;
}

}  // namespace zrefine
