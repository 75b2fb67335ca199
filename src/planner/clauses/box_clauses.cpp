#include "planner/clauses/box_clauses.h"

#include "executor/memory_limits.h"
#include "keyspec/formula.h"
#include "keyspec/functions.h"
#include "pg/versions.h"
#include "planner/clauses/expressions.h"

extern "C" {
#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "utils/fmgroids.h"
}

namespace zrefine {
namespace {

// A larger clause is left to the filter, so that planning stays quick and the plan small.
constexpr int kMaxSteps = 50000;
constexpr uint32 kAllDims = (1U << kMaxDims) - 1;

Expr* as_expr(void* node) { return static_cast<Expr*>(node); }

}  // namespace

std::optional<BoxClause> BoxMatcher::match_clause(Node* clause) {
  const int links = plan_.links.size();
  const auto matched = match(clause, 0);
  if (!matched || matched->dims != 0) return matched;
  take_back(matched->first_step, links, matched->first_operand);
  return std::nullopt;
}

std::optional<BoxClause> BoxMatcher::match(Node* clause, int depth) {
  const int steps = plan_.steps.size();
  const int links = plan_.links.size();
  const int operands = list_length(plan_.operands);
  if (depth > kMaxNesting || steps > kMaxSteps) return std::nullopt;
  auto matched = match_any_kind(clause, depth);
  if (matched) {
    matched->first_step = steps;
    matched->end_step = plan_.steps.size();
    matched->first_operand = operands;
    matched->end_operand = list_length(plan_.operands);
  } else {
    take_back(steps, links, operands);
  }
  return matched;
}

void BoxMatcher::take_back(int steps, int links, int operands) {
  plan_.steps.truncate(steps);
  plan_.links.truncate(links);
  plan_.operands = list_truncate(plan_.operands, operands);
}

std::optional<BoxClause> BoxMatcher::match_any_kind(Node* clause, int depth) {
  if (is_andclause(clause)) return match_and(NODE_AS(BoolExpr, clause), depth);
  if (is_orclause(clause)) return match_or(NODE_AS(BoolExpr, clause), depth);
  if (FuncExpr* call = as_call_of(clause, zwithin)) return match_within(call);
  if (index_.kind == KeyKind::kOpaque) return std::nullopt;

  if (depth > 0 && is_operand(root_, index_.info->rel, clause)) {
    plan_.steps.push_back(
        {Step::kWhen, 0, 0, {InvalidStrategy, plan_.add_operand(clause), BOOLOID}});
    return BoxClause{as_expr(clause), true, 0, 0, 1};
  }
  if (FuncExpr* call = NODE_AS(FuncExpr, clause)) {
    if (const auto matched = match_range_test(call)) return matched;
  }
  if (const auto matched = match_spatial(clause)) return matched;
  if (const auto compared = as_comparison(root_, index_.info->rel, clause)) {
    if (const auto matched = match_comparison(clause, *compared)) return matched;
    if (const auto matched = match_spatial(clause, *compared)) return matched;
  }
  if (const NullTest* test = NODE_AS(NullTest, clause); test != nullptr && !test->argisrow) {
    const bool is_null = test->nulltesttype == IS_NULL;
    if (const auto matched = match_null_test(clause, as_node(test->arg), is_null)) return matched;
    if (const auto matched = match_null_point(clause, as_node(test->arg), is_null)) return matched;
  }
  if (const auto matched = match_comparison(clause, as_boolean_comparison(clause))) return matched;
  if (BooleanTest* test = NODE_AS(BooleanTest, clause)) {
    if (const auto matched = match_boolean_test(test)) return matched;
  }
  return match_spelling(clause, depth);
}

std::optional<BoxClause> BoxMatcher::match_and(BoolExpr* clause, int depth) {
  const int parent = plan_.steps.size();
  plan_.steps.push_back(Step::joining(Step::kAnd, 0));
  BoxClause all{nullptr, true, 0, 0, 1};
  List* conditions = NIL;
  for (auto* term : Each<Node>(clause->args)) {
    const auto one = match(term, depth + 1);
    all.whole &= one && one->whole;
    if (!one) continue;
    conditions = lappend(conditions, one->condition);
    all.include(*one);
    all.non_null |= one->non_null;
    all.boxes = std::min<double>(all.boxes * one->boxes, max_boxes());
  }
  if (conditions == NIL) return std::nullopt;
  plan_.steps[parent].children = list_length(conditions);
  all.condition = make_ands_explicit(conditions);
  return all;
}

std::optional<BoxClause> BoxMatcher::match_or(BoolExpr* clause, int depth) {
  plan_.steps.push_back(Step::joining(Step::kOr, list_length(clause->args)));
  BoxClause any{nullptr, true, 0, kAllDims, 0};
  List* conditions = NIL;
  for (auto* arm : Each<Node>(clause->args)) {
    const auto one = match(arm, depth + 1);
    if (!one) return std::nullopt;
    conditions = lappend(conditions, one->condition);
    any.whole &= one->whole;
    any.include(*one);
    any.non_null &= one->non_null;
    any.boxes += one->boxes;
  }
  any.condition = make_orclause(conditions);
  return any;
}

std::optional<BoxClause> BoxMatcher::match_within(FuncExpr* call) {
  Node* lo = nth<Node>(call->args, 1);
  Node* hi = nth<Node>(call->args, 2);
  const RelOptInfo* rel = index_.info->rel;
  // Its corners are those of a regular shape, which zkey need not have.
  if (index_.kind == KeyKind::kSpecified || !index_.is_key(nth<Node>(call->args, 0)) ||
      !is_operand(root_, rel, lo) || !is_operand(root_, rel, hi)) {
    return std::nullopt;
  }
  plan_.steps.push_back(
      {Step::kWithin, 0, 0, {InvalidStrategy, plan_.add_operand(lo), InvalidOid}});
  plan_.add_operand(hi);
  return BoxClause{as_expr(call), true, kAllDims, kAllDims, 1};
}

std::optional<BoxClause> BoxMatcher::match_comparison(Node* clause, const Compared& compared) {
  auto dim = index_.dimension_of(compared.column);
  // A `char` that is compared with text has its blanks cut off, as its own equality would.
  const FuncExpr* cast = dim ? nullptr : NODE_AS(FuncExpr, strip_casts(compared.column));
  const bool is_trimmed = cast != nullptr && cast->funcid == F_TEXT_BPCHAR;
  if (is_trimmed) dim = index_.dimension_of(nth<Node>(cast->args, 0));
  if (!dim) return std::nullopt;
  const Dimension& dimension = index_.dimensions[*dim];
  auto ordering = ordering_of(compared.op);
  if (!ordering || !ruler_compares(dimension.type, ordering->column_type, ordering->value_type,
                                   ordering->strategy, compared.collation)) {
    return std::nullopt;
  }
  if (is_trimmed) {
    if (ordering->strategy != BTEqualStrategyNumber || ordering->value_type != TEXTOID) {
      return std::nullopt;
    }
    ordering->value_type = BPCHAROID;
  }
  const Comparison comparison{ordering->strategy, plan_.add_operand(compared.value),
                              ordering->value_type};
  plan_.steps.push_back(
      Step::on(*dim, compared.any ? Step::kCompareAny : Step::kCompare, comparison));
  double boxes = compared.any ? guess_array_length(root_, compared.value) : 1;
  if (ordering->strategy == kNotEqualStrategy) boxes *= 2;
  // A recheck of `x::int2` could fail on a row that another clause is there to remove.
  const bool narrows = is_lossy(index_.kind) && strip_casts(compared.column) != compared.column &&
                       !is_harmless(compared.column);
  const bool exact = !is_trimmed && !narrows && dimension.part == Dimension::kWhole;
  return BoxClause{as_expr(clause), true, 1U << *dim, 1U << *dim, boxes, exact};
}

std::optional<BoxClause> BoxMatcher::match_null_test(Node* clause, Node* value, bool is_null) {
  auto dim = index_.dimension_of(value);
  // The bound of an empty or unbounded range is NULL too, and the key shows those otherwise.
  if (dim && index_.dimensions[*dim].part != Dimension::kWhole) return std::nullopt;
  const bool exact = dim.has_value();
  if (!dim && is_null) dim = index_.bound_of(value, Dimension::kLower);
  if (!dim) return std::nullopt;
  plan_.steps.push_back(Step::on(*dim, is_null ? Step::kIsNull : Step::kIsNotNull));
  return BoxClause{as_expr(clause), true, 1U << *dim, is_null ? 0 : 1U << *dim, 1, exact};
}

std::optional<BoxClause> BoxMatcher::match_range_test(FuncExpr* call) {
  const Oid test = call->funcid;
  if (test != F_ISEMPTY_ANYRANGE && test != F_LOWER_INF_ANYRANGE && test != F_UPPER_INF_ANYRANGE) {
    return std::nullopt;
  }
  const auto dim =
      index_.bound_of(nth<Node>(call->args, 0),
                      test == F_UPPER_INF_ANYRANGE ? Dimension::kUpper : Dimension::kLower);
  if (!dim) return std::nullopt;
  plan_.steps.push_back(
      Step::on(*dim, test == F_ISEMPTY_ANYRANGE ? Step::kIsEmpty : Step::kIsUnbounded));
  return BoxClause{as_expr(call), true, 1U << *dim, 0, 1, false};
}

std::optional<BoxClause> BoxMatcher::match_boolean_test(BooleanTest* test) {
  Node* clause = as_node(test);
  Node* value = as_node(test->arg);
  const BoolTestType type = test->booltesttype;
  const auto dim = index_.dimension_of(value);
  if (!dim || index_.dimensions[*dim].part != Dimension::kWhole) return std::nullopt;
  if (type == IS_NOT_TRUE || type == IS_NOT_FALSE) {
    plan_.steps.push_back(Step::joining(Step::kOr, 2));
    Node* wanted = makeBoolConst(type == IS_NOT_FALSE, false);
    if (!match_comparison(clause, {value, wanted, BooleanEqualOperator, InvalidOid, false})) {
      plan_.steps.truncate(plan_.steps.size() - 1);
      return std::nullopt;
    }
  } else if (type != IS_UNKNOWN && type != IS_NOT_UNKNOWN) {
    return std::nullopt;
  }
  return match_null_test(clause, value, type != IS_NOT_UNKNOWN);
}

}  // namespace zrefine
