#include "executor/range_check.h"

#include "types/types.h"

namespace zrefine {

bool RangeCheck::serves(const ScanPlan& plan) {
  return !plan.settings.loose &&
         std::all_of(plan.steps.begin() + 1, plan.steps.end(), [&](const Step& step) {
           if (step.kind != Step::kCompare || step.comparison.strategy == kNotEqualStrategy)
             return false;
           const ScanPlan::ScaledColumn& column = plan.settings.scales[step.dim];
           return column.attribute > 0 &&
                  ordinals_compare(column.column_type, step.comparison.type);
         });
}

void RangeCheck::start(const ScanPlan& plan, const Operands& operands) {
  Assert(serves(plan));
  count_ = 0;
  for (const Step* step = plan.steps.begin() + 1; step != plan.steps.end(); ++step) {
    const ScanPlan::ScaledColumn& scale = plan.settings.scales[step->dim];
    Column* column = std::find_if(columns_.data(), columns_.data() + count_,
                                  [&](const Column& c) { return c.index == scale.attribute - 1; });
    if (column == columns_.data() + count_) {
      columns_[count_++] = {scale.attribute - 1, find_type(scale.column_type)->ordinal_of, {}};
      last_attribute_ = std::max(last_attribute_, scale.attribute);
    }
    const Comparison& comparison = step->comparison;
    const auto value = operands.evaluate(comparison.operand);
    column->allowed = overlap(
        column->allowed,
        value ? integers_where(comparison.strategy, find_type(comparison.type)->ordinal_of(*value))
              : kNoIntegers);
  }
}

bool RangeCheck::passes(TupleTableSlot* slot) const {
  slot_getsomeattrs(slot, last_attribute_);
  for (int i = 0; i < count_; ++i) {
    const Column& column = columns_[i];
    if (slot->tts_isnull[column.index]) return false;
    const int64 ordinal = column.ordinal_of(slot->tts_values[column.index]);
    if (ordinal < column.allowed.lo || ordinal > column.allowed.hi) return false;
  }
  return true;
}

}  // namespace zrefine
