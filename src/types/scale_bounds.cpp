#include "types/scale_bounds.h"

#include "types/column_scale.h"

namespace zrefine {
namespace {

constexpr Places kNoPlaces{kMaxPlace, kMinPlace};

/// The sides from which a comparison bounds its column.
struct Sides {
  bool below;
  bool above;
  bool strict;
};

Sides sides_of(StrategyNumber strategy) {
  Assert(strategy >= BTLessStrategyNumber && strategy <= BTGreaterStrategyNumber);
  return {strategy >= BTEqualStrategyNumber, strategy <= BTEqualStrategyNumber,
          strategy == BTLessStrategyNumber || strategy == BTGreaterStrategyNumber};
}

Places integer_places(const ColumnScale& scale, Sides sides, Position position) {
  const int step = sides.strict || position.between ? 1 : 0;
  if (sides.below && position.lo > scale.type.max - step) return kNoPlaces;
  if (sides.above && position.hi < scale.type.min + step) return kNoPlaces;

  const int64 lo = sides.below ? position.lo + step : scale.type.min;
  const int64 hi = sides.above ? position.hi - step : scale.type.max;
  if (lo > hi) return kNoPlaces;
  return {sides.below ? scale.place_integer(lo) : kMinPlace,
          sides.above ? scale.place_integer(hi) : kMaxPlace};
}

// In PostgreSQL's order NaN follows infinity, and equals itself.
double next_up(double value) { return value == INFINITY ? NAN : std::nextafter(value, INFINITY); }
double next_down(double value) {
  return std::isnan(value) ? INFINITY : std::nextafter(value, -INFINITY);
}

Places real_places(const ColumnScale& scale, Sides sides, double value) {
  // A step would lose the other values that have the same real.
  const auto is_one_value = scale.type.family->is_one_value;
  if (sides.strict && (is_one_value == nullptr || is_one_value(value))) {
    if (sides.below ? std::isnan(value) : value == -INFINITY) return kNoPlaces;
    value = sides.below ? next_up(value) : next_down(value);
  }
  const Place place = scale.place_real(value);
  return {sides.below ? place : kMinPlace, sides.above ? place : kMaxPlace};
}

}  // namespace

bool scale_compares(Oid column_type, Oid value_type) {
  const ColumnType* column = find_scale_type(column_type);
  const ColumnType* value = find_scale_type(value_type);
  return column != nullptr && value != nullptr && column->family == value->family;
}

Places places_where(const ColumnScale* scale, StrategyNumber strategy, Datum value,
                    Oid value_type) {
  Assert(scale_compares(scale->type.oid, value_type));
  const ColumnType& type = *find_scale_type(value_type);
  const Sides sides = sides_of(strategy);
  if (type.is_real()) return real_places(*scale, sides, type.real_of(value));
  if (type.family->position != nullptr) {
    return integer_places(*scale, sides, type.family->position(scale->type, type, value));
  }
  const int64 number = type.integer_of(value);
  return integer_places(*scale, sides, {number, number});
}

Places null_places() { return {kNullPlace, kNullPlace}; }

Places non_null_places() { return {kMinPlace, kMaxPlace}; }

}  // namespace zrefine
