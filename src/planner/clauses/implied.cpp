#include "planner/clauses/implied.h"

#include "links/functions.h"
#include "pg/arrays.h"
#include "planner/clauses/comparison.h"

extern "C" {
#include "access/nbtree.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/fmgroids.h"
}

namespace zrefine {
namespace {

// Each value of a NOT IN splits a box, and a long list leaves out too little to be worth it.
constexpr int kMaxExcluded = 32;

/// (a, b) < (x, y) implies a <= x AND (a < x OR b < y).
Node* by_rows(PlannerInfo* root, const RelOptInfo* rel, const RowCompareExpr* rows) {
  const auto field = [=](int position, bool or_equal) {
    const Oid family = list_nth_oid(rows->opfamilies, position);
    const auto ordering = ordering_in(family, list_nth_oid(rows->opnos, position));
    if (!ordering) return truth(true);
    const int16 less = or_equal ? BTLessEqualStrategyNumber : BTLessStrategyNumber;
    const Oid op = get_opfamily_member(
        family, ordering->column_type, ordering->value_type,
        ordering->strategy < BTEqualStrategyNumber ? less : BTCommuteStrategyNumber(less));
    return OidIsValid(op)
               ? test_of(op, nth<Node>(rows->largs, position), nth<Node>(rows->rargs, position),
                         list_nth_oid(rows->inputcollids, position))
               : truth(true);
  };
  return all_of(
      {field(0, true), any_of({field(0, false), unless_risky(root, rel, field(1, true))})});
}

Node* by_distinction(const DistinctExpr* test, bool differ) {
  Node* a = nth<Node>(test->args, 0);
  Node* b = nth<Node>(test->args, 1);
  Node* equal = test_of(test->opno, a, b, test->inputcollid);
  if (!differ) return any_of({equal, all_of({is_null(a), is_null(b)})});
  return any_of({negation(equal), all_of({is_null(a), is_not_null(b)}),
                 all_of({is_not_null(a), is_null(b)})});
}

Node* by_boolean_test(const BooleanTest* test) {
  Node* value = as_node(test->arg);
  switch (test->booltesttype) {
    case IS_TRUE:
      return value;
    case IS_FALSE:
      return negation(value);
    case IS_NOT_TRUE:
      return any_of({negation(value), is_null(value)});
    case IS_NOT_FALSE:
      return any_of({value, is_null(value)});
    case IS_UNKNOWN:
      return is_null(value);
    default:
      return is_not_null(value);
  }
}

/// For `x <op> ALL (…)`, where the plan shows the values.
Node* by_all(const ScalarArrayOpExpr* test) {
  Node* array = nth<Node>(test->args, 1);
  List* values = NIL;
  if (const Const* constant = NODE_AS(Const, array);
      constant != nullptr && !constant->constisnull) {
    ArrayType* flat = DatumGetArrayTypeP(constant->constvalue);
    if (ArrayGetNItems(ARR_NDIM(flat), ARR_DIMS(flat)) > kMaxExcluded) return nullptr;
    int16 length = 0;
    bool by_value = false;
    get_typlenbyval(ARR_ELEMTYPE(flat), &length, &by_value);
    const Elements elements = elements_of(flat);
    for (int i = 0; i < elements.count; ++i) {
      values = lappend(values, makeConst(ARR_ELEMTYPE(flat), -1, constant->constcollid, length,
                                         elements.values[i], elements.nulls[i], by_value));
    }
  } else if (const ArrayExpr* list = NODE_AS(ArrayExpr, array);
             list != nullptr && !list->multidims) {
    values = list->elements;
  }
  if (values == NIL || list_length(values) > kMaxExcluded) return nullptr;
  List* tests = NIL;
  for (auto* value : Each<Node>(values)) {
    tests = lappend(tests, test_of(test->opno, nth<Node>(test->args, 0), value, test->inputcollid));
  }
  return all_of(tests);
}

/// Whether it gives NULL just where an argument is NULL.
bool passes_nulls(const Call& call) {
  for (int position = 0; position < list_length(call.args); ++position) {
    // Most fields of an infinite date are NULL.
    if (const auto kind = link_of(call.function, call.op, position)) return kind != Link::kExtract;
  }
  const auto ordering = ordering_of(call.op);
  return ordering && find_type(ordering->column_type) != nullptr;
}

Node* by_null_test(const NullTest* test) {
  Node* value = without_domains(as_node(test->arg));
  const bool wants_null = test->nulltesttype == IS_NULL;
  const auto call = as_call(value);
  if (test->argisrow || !call || !passes_nulls(*call)) return nullptr;
  List* tests = NIL;
  for (auto* arg : Each<Node>(call->args)) {
    tests = lappend(tests, wants_null ? is_null(arg) : is_not_null(arg));
  }
  return wants_null ? any_of(tests) : all_of(tests);
}

/// OVERLAPS puts each period's ends in order, and takes one whose other end is NULL for its start.
Node* by_overlaps(const Call& call) {
  const auto end = [&](int period, MinMaxOp which) {
    auto* extreme = makeNode(MinMaxExpr);
    extreme->minmaxtype = base_type_of(call.arg(0));
    extreme->op = which;
    extreme->args = lappend(lappend(NIL, call.arg(2 * period)), call.arg(2 * period + 1));
    extreme->location = -1;
    return as_node(extreme);
  };
  return all_of({comparison_of(end(0, IS_LEAST), BTLessEqualStrategyNumber, end(1, IS_GREATEST)),
                 comparison_of(end(1, IS_LEAST), BTLessEqualStrategyNumber, end(0, IS_GREATEST))});
}

/// A point in a polygon is in its box, but for an error that the box's link allows for. The server
/// may also find a point inside if one coordinate is NaN, whatever the other is.
Node* by_polygon(Node* point, Node* polygon) {
  const auto made = as_call(point);
  if (!made || made->function != F_POINT_FLOAT8_FLOAT8) return nullptr;
  Node* nan = as_node(makeConst(FLOAT8OID, -1, InvalidOid, 8, Float8GetDatum(NAN), false, true));
  return any_of({call_of(F_ON_PB, BOOLOID, {point, call_of(F_BOX_POLYGON, BOXOID, {polygon})}),
                 comparison_of(made->arg(0), BTEqualStrategyNumber, nan),
                 comparison_of(made->arg(1), BTEqualStrategyNumber, nan)});
}

Node* by_call(const Call& call) {
  switch (call.function) {
    case F_OVERLAPS_TIME_TIME_TIME_TIME:
    case F_OVERLAPS_TIMESTAMP_TIMESTAMP_TIMESTAMP_TIMESTAMP:
    case F_OVERLAPS_TIMESTAMPTZ_TIMESTAMPTZ_TIMESTAMPTZ_TIMESTAMPTZ:
      return by_overlaps(call);
    case F_PT_CONTAINED_POLY:
      return by_polygon(call.arg(0), call.arg(1));
    case F_POLY_CONTAIN_PT:
      return by_polygon(call.arg(1), call.arg(0));
    default:
      return nullptr;
  }
}

Node* by_kind(PlannerInfo* root, const RelOptInfo* rel, Node* clause) {
  if (const auto* rows = NODE_AS(RowCompareExpr, clause)) return by_rows(root, rel, rows);
  if (const auto* test = NODE_AS(DistinctExpr, clause)) return by_distinction(test, true);
  if (const auto* test = NODE_AS(BooleanTest, clause)) return by_boolean_test(test);
  if (const auto* test = NODE_AS(NullTest, clause)) return by_null_test(test);
  if (const auto* test = NODE_AS(ScalarArrayOpExpr, clause)) {
    return test->useOr ? nullptr : by_all(test);
  }
  if (is_notclause(clause)) {
    const auto* test = NODE_AS(DistinctExpr, get_notclausearg(clause));
    return test != nullptr ? by_distinction(test, false) : nullptr;
  }
  const auto call = as_call(clause);
  return call ? by_call(*call) : nullptr;
}

}  // namespace

Node* implied_by(PlannerInfo* root, const ZIndex& index, Node* clause) {
  Node* implied = by_kind(root, index.info->rel, clause);
  if (implied == nullptr) implied = implied_by_range(root, index, clause);
  if (implied == nullptr) implied = implied_by_choice(root, index.info->rel, clause);
  return implied != nullptr ? eval_const_expressions(root, implied) : nullptr;
}

}  // namespace zrefine
