// The list of families, and the questions that are answered by looking through it.
#include "types/types.h"

#include "types/ruler.h"

extern "C" {
#include "utils/lsyscache.h"
}

namespace zrefine {

extern const Family kIntegers, kFloats, kNumerics, kDateTimes, kTimes, kBooleans, kIntervals,
    kMoney, kNetworks, kTexts, kByteStrings, kUuids, kEnums;

namespace {

constexpr const Family* kFamilies[] = {
    &kIntegers, &kFloats, &kNumerics,  &kDateTimes, &kTexts,    &kTimes,      &kBooleans,
    &kEnums,    &kUuids,  &kIntervals, &kMoney,     &kNetworks, &kByteStrings};

}  // namespace

const char* scale_type_names() {
  return "smallint, integer, bigint, real, double precision, numeric, date, time, timestamp, "
         "timestamptz and boolean";
}

const ColumnType* find_type(Oid type) {
  for (const Family* family : kFamilies) {
    for (const ColumnType& candidate : family->types) {
      if (candidate.oid == type) return &candidate;
    }
  }
  return nullptr;
}

const ColumnType* find_scale_type(Oid type) {
  const ColumnType* found = find_type(type);
  return found != nullptr && found->family->knot_text != nullptr ? found : nullptr;
}

double number_of(const ColumnType& type, Datum value) {
  if (!type.is_real()) return number_of_integer(type, type.integer_of(value));
  return type.number_of != nullptr ? type.number_of(value) : type.real_of(value);
}

double number_of_integer(const ColumnType& type, int64 integer) {
  if (type.family->ends_are_infinite && integer == type.min) return -INFINITY;
  if (type.family->ends_are_infinite && integer == type.max) return INFINITY;
  return static_cast<double>(integer) * type.step;
}

bool is_finite(const ColumnType& type, Datum value) {
  if (type.is_real()) return std::isfinite(type.real_of(value));
  if (!type.family->ends_are_infinite) return true;
  const int64 number = type.integer_of(value);
  return number != type.min && number != type.max;
}

bool is_integer(Oid type) {
  const ColumnType* found = find_type(type);
  return found != nullptr && found->family == &kIntegers;
}

bool keeps_value(Oid cast_function) {
  return std::any_of(std::begin(kFamilies), std::end(kFamilies), [&](const Family* family) {
    const auto& casts = family->exact_casts;
    return std::find(casts.begin(), casts.end(), cast_function) != casts.end();
  });
}

bool ruler_compares(Oid column_type, Oid left_type, Oid right_type, int strategy, Oid collation) {
  const ColumnType* column = find_type(column_type);
  for (const ColumnType* side : {find_type(left_type), find_type(right_type)}) {
    if (column == nullptr || side == nullptr || side->family != column->family) return false;
  }
  if (column->label_of == nullptr) return true;
  if (strategy != BTEqualStrategyNumber && strategy != kNotEqualStrategy) return false;
  return column->family != &kTexts ||
         (OidIsValid(collation) && get_collation_isdeterministic(collation));
}

bool comparison_reorders(Oid column_type, Oid value_type) {
  const ColumnType* value = find_type(value_type);
  return value != nullptr && value->family->reorders != nullptr &&
         value->family->reorders(column_type, *value);
}

}  // namespace zrefine
