#include "executor/range_check.h"

extern "C" {
#include "catalog/pg_type.h"
}

namespace zrefine {
namespace {

/// Types whose ordinals can be compared have the same scale. InvalidOid for those without any.
Oid ordinal_scale(Oid type) {
  switch (type) {
    case INT2OID:
    case INT4OID:
    case INT8OID:
      return INT8OID;
    case FLOAT4OID:
    case FLOAT8OID:
      return FLOAT8OID;
    case BOOLOID:
    case DATEOID:
    case TIMEOID:
    case TIMESTAMPOID:
    case TIMESTAMPTZOID:
      return type;
    default:
      return InvalidOid;
  }
}

/// In the server's order, -0 equals 0, and every NaN is one value above infinity.
int64 ordinal_of_real(double value) {
  if (std::isnan(value)) return PG_INT64_MAX;
  int64 bits = 0;
  memcpy(&bits, &value, sizeof bits);
  return bits < 0 ? -(bits & PG_INT64_MAX) : bits;
}

/// An integer that sorts as `value` does.
inline int64 ordinal_of(Datum value, Oid type) {
  if (type == INT4OID || type == DATEOID) return DatumGetInt32(value);
  if (type == FLOAT8OID) return ordinal_of_real(DatumGetFloat8(value));
  if (type == FLOAT4OID) return ordinal_of_real(DatumGetFloat4(value));
  if (type == INT2OID) return DatumGetInt16(value);
  if (type == BOOLOID) return DatumGetBool(value) ? 1 : 0;
  return DatumGetInt64(value);
}

}  // namespace

bool RangeCheck::serves(const ScanPlan& plan) {
  return std::all_of(plan.steps.begin() + 1, plan.steps.end(), [&](const Step& step) {
    if (step.kind != Step::kCompare) return false;
    const ScanPlan::Scale& column = plan.settings.scales[step.number];
    const Oid scale = ordinal_scale(column.column_type);
    return column.attribute > 0 && OidIsValid(scale) &&
           scale == ordinal_scale(step.comparison.type);
  });
}

void RangeCheck::start(const ScanPlan& plan, const Operands& operands) {
  count_ = 0;
  for (const Step* step = plan.steps.begin() + 1; step != plan.steps.end(); ++step) {
    const ScanPlan::Scale& scale = plan.settings.scales[step->number];
    Column* column = std::find_if(columns_.data(), columns_.data() + count_,
                                  [&](const Column& c) { return c.index == scale.attribute - 1; });
    if (column == columns_.data() + count_) {
      columns_[count_++] = {scale.attribute - 1, scale.column_type, {}};
      last_attribute_ = std::max(last_attribute_, scale.attribute);
    }
    const Comparison& comparison = step->comparison;
    const auto value = operands.evaluate(comparison.operand);
    column->allowed =
        overlap(column->allowed,
                value ? integers_where(comparison.strategy, ordinal_of(*value, comparison.type))
                      : kNoIntegers);
  }
}

bool RangeCheck::passes(TupleTableSlot* slot) const {
  slot_getsomeattrs(slot, last_attribute_);
  for (int i = 0; i < count_; ++i) {
    const Column& column = columns_[i];
    if (slot->tts_isnull[column.index]) return false;
    const int64 ordinal = ordinal_of(slot->tts_values[column.index], column.type);
    if (ordinal < column.allowed.lo || ordinal > column.allowed.hi) return false;
  }
  return true;
}

}  // namespace zrefine
