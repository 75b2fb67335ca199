#include "executor/fixed_operands.h"

#include "pg/versions.h"

extern "C" {
#include "nodes/makefuncs.h"
}

namespace zrefine {

FixedOperands::FixedOperands(const ScanPlan& plan, const Operands& operands)
    : expressions_(plan.operands), operands_(operands) {
  const auto [first, count] = plan.order[0].score;
  for (int i = first; i < first + count; ++i) {
    const Operand operand = plan.terms[i].source;
    if (operand == Term::kNone) continue;
    const Node* expr = nth<Node>(expressions_, operand);
    if (!IsA(expr, Const) && !IsA(expr, Param)) chosen_.push_back(operand);
  }
  if (chosen_.empty()) return;
  TupleDesc type = CreateTemplateTupleDesc(chosen_.size());
  for (int i = 0; i < chosen_.size(); ++i) {
    TupleDescInitEntry(type, static_cast<AttrNumber>(i + 1), nullptr,
                       exprType(nth<Node>(expressions_, chosen_[i])), -1, 0);
  }
  row_ = MakeSingleTupleTableSlot(type, &TTSOpsVirtual);
}

Expr* FixedOperands::put_into(Expr* score) {
  return row_ != nullptr ? reinterpret_cast<Expr*>(replace(as_node(score), this)) : score;
}

Node* FixedOperands::replace(Node* expr, void* self) {
  const auto& fixed = *static_cast<FixedOperands*>(self);
  for (int i = 0; i < fixed.chosen_.size(); ++i) {
    if (!equal(expr, nth<Node>(fixed.expressions_, fixed.chosen_[i]))) continue;
    return as_node(
        makeVar(INNER_VAR, static_cast<AttrNumber>(i + 1), exprType(expr), -1, InvalidOid, 0));
  }
  return with_changed_children(expr, replace, self);
}

void FixedOperands::supply(ExprContext* context) {
  if (row_ == nullptr) return;
  context->ecxt_innertuple = row_;
  if (!TTS_EMPTY(row_)) return;
  for (int i = 0; i < chosen_.size(); ++i) {
    const auto value = operands_.evaluate(chosen_[i]);
    row_->tts_values[i] = value.value_or(0);
    row_->tts_isnull[i] = !value;
  }
  ExecStoreVirtualTuple(row_);
}

void FixedOperands::forget() {
  if (row_ != nullptr) ExecClearTuple(row_);
}

}  // namespace zrefine
