#include "types/scale_bounds.h"

#include "types/scale_column.h"
#include "types/scale_datetime.h"

extern "C" {
#include "utils/lsyscache.h"
}

namespace zrefine {
namespace {

constexpr Places kNoPlaces{kMaxPlace, kMinPlace};

struct Comparison {
  bool bounds_below;
  bool bounds_above;
  bool strict;
};

Comparison comparison_of(StrategyNumber strategy) {
  return {strategy >= BTEqualStrategyNumber, strategy <= BTEqualStrategyNumber,
          strategy == BTLessStrategyNumber || strategy == BTGreaterStrategyNumber};
}

Places integer_places(const ColumnScale& scale, Comparison comparison, Position position) {
  const int step = comparison.strict || position.between ? 1 : 0;
  if (comparison.bounds_below && position.lo > scale.type.max - step) return kNoPlaces;
  if (comparison.bounds_above && position.hi < scale.type.min + step) return kNoPlaces;

  const int64 lo = comparison.bounds_below ? position.lo + step : scale.type.min;
  const int64 hi = comparison.bounds_above ? position.hi - step : scale.type.max;
  if (lo > hi) return kNoPlaces;
  return {comparison.bounds_below ? scale.place_integer(lo) : kMinPlace,
          comparison.bounds_above ? scale.place_integer(hi) : kMaxPlace};
}

// In PostgreSQL's order NaN follows infinity, and equals itself.
double next_up(double value) { return value == INFINITY ? NAN : std::nextafter(value, INFINITY); }
double next_down(double value) {
  return std::isnan(value) ? INFINITY : std::nextafter(value, -INFINITY);
}

Places real_places(const ColumnScale& scale, Comparison comparison, double value) {
  // Other numerics share their double with their neighbours, which a step would lose.
  const bool is_exact = scale.type.family == Family::kFloat || value == 0 || !std::isfinite(value);
  if (comparison.strict && is_exact) {
    if (comparison.bounds_below ? std::isnan(value) : value == -INFINITY) return kNoPlaces;
    value = comparison.bounds_below ? next_up(value) : next_down(value);
  }
  const Place place = scale.place_real(value);
  return {comparison.bounds_below ? place : kMinPlace, comparison.bounds_above ? place : kMaxPlace};
}

}  // namespace

bool scale_compares(Oid column_type, Oid value_type) {
  const ScaleType* column = find_scale_type(column_type);
  const ScaleType* value = find_scale_type(value_type);
  return column != nullptr && value != nullptr && column->family == value->family;
}

const ColumnScale* prepare_scale(Oid column_type, Datum knots) {
  const ColumnScale* scale = make_column_scale(knots, CurrentMemoryContext);
  if (scale->type.oid != column_type && scale->type.oid != getBaseType(column_type)) {
    elog(ERROR, "knots of type %u cannot scale a column of type %u", scale->type.oid, column_type);
  }
  return scale;
}

Places places_where(const ColumnScale* scale, StrategyNumber strategy, Datum value,
                    Oid value_type) {
  const ScaleType& type = *find_scale_type(value_type);
  const Comparison comparison = comparison_of(strategy);
  if (type.is_real()) return real_places(*scale, comparison, real_of(type, value));
  if (type.family == Family::kDateTime) {
    return integer_places(*scale, comparison, datetime_position(scale->type, type, value));
  }
  const int64 number = integer_of(type, value);
  return integer_places(*scale, comparison, {number, number});
}

Places null_places() { return {kNullPlace, kNullPlace}; }

Places non_null_places() { return {kMinPlace, kMaxPlace}; }

}  // namespace zrefine
