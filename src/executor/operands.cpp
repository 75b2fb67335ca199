#include "executor/operands.h"

#include "types/types.h"

extern "C" {
#include "executor/executor.h"
#include "nodes/nodeFuncs.h"
#include "utils/lsyscache.h"
}

namespace zrefine {

Operands::Operands(List* expressions, PlanState* parent)
    : expressions_(expressions),
      compiled_(allocate<ExprState*>(list_length(expressions))),
      context_(CreateExprContext(parent->state)) {
  ExprState** compiled = compiled_;
  for (auto* expression : Each<Expr>(expressions)) {
    *compiled++ = IsA(expression, Const) ? nullptr : ExecInitExpr(expression, parent);
  }
}

std::optional<Datum> Operands::evaluate(Operand operand) const {
  if (const Const* constant = NODE_AS(Const, nth<Node>(expressions_, operand))) {
    if (constant->constisnull) return std::nullopt;
    return constant->constvalue;
  }
  Assert(compiled_ != nullptr);
  bool is_null = false;
  const Datum value = ExecEvalExprSwitchContext(compiled_[operand], context_, &is_null);
  if (is_null) return std::nullopt;
  return value;
}

std::optional<Datum> Operands::evaluate_flat(Operand operand) const {
  const auto value = evaluate(operand);
  if (!value || get_typlen(exprType(nth<Node>(expressions_, operand))) != -1) return value;
  return PointerGetDatum(PG_DETOAST_DATUM(*value));
}

Interval integers_where(int strategy, Datum value, Oid type) {
  Assert(is_integer(type));
  return integers_where(strategy, find_type(type)->integer_of(value));
}

Interval integers_where(int strategy, int64 bound) {
  constexpr Interval kAll;
  switch (strategy) {
    case BTLessStrategyNumber:
      return bound == kAll.lo ? kNoIntegers : Interval{kAll.lo, bound - 1};
    case BTLessEqualStrategyNumber:
      return {kAll.lo, bound};
    case BTGreaterEqualStrategyNumber:
      return {bound, kAll.hi};
    case BTGreaterStrategyNumber:
      return bound == kAll.hi ? kNoIntegers : Interval{bound + 1, kAll.hi};
    default:
      return {bound, bound};
  }
}

}  // namespace zrefine
