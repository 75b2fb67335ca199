#include "types/ordered_ruler.h"

#include "types/bisection.h"

namespace zrefine {
namespace {

// In PostgreSQL's order NaN follows infinity, and equals itself.
double next_up(double value) { return value == INFINITY ? NAN : std::nextafter(value, INFINITY); }
double next_down(double value) {
  return std::isnan(value) ? INFINITY : std::nextafter(value, -INFINITY);
}

/// The doubles from -infinity to infinity as consecutive integers, with one for both zeros.
constexpr int64 kInfinityOrdinal = 0x7FF0000000000000;
double real_at(int64 ordinal) {
  const int64 bits = std::abs(ordinal);
  double size = 0;
  std::memcpy(&size, &bits, sizeof size);
  return ordinal < 0 ? -size : size;
}

/// The integer whose product with `step` is in `span`, if there is clearly one only.
std::optional<int64> sole_multiple(Span span, double step) {
  if (std::abs(span.hi) >= 0x1p52) return std::nullopt;
  auto last = static_cast<int64>(span.hi / step);
  last -= last * step > span.hi ? 1 : 0;
  if (last * step < span.lo || (last - 1) * step >= span.lo) return std::nullopt;
  return last;
}

}  // namespace

void OrderedRuler::add_where(int strategy, Datum value, Oid value_type, Stretches& found) const {
  if (strategy == kNotEqualStrategy) {
    add_where(BTLessStrategyNumber, value, value_type, found);
    add_where(BTGreaterStrategyNumber, value, value_type, found);
    return;
  }
  const ColumnType& other = *find_type(value_type);
  Assert(other.family == type_.family);
  const Sides sides = sides_of(strategy);
  if (other.is_real()) return found.push_back(reals_where(sides, real_of(other, value)));
  const int64 integer = other.integer_of(value);
  const auto position = other.family->position;
  found.push_back(integers_where(
      sides, position != nullptr ? position(type_, other, value) : Position{integer, integer}));
}

Interval OrderedRuler::between(Span numbers) const {
  if (type_.is_real()) return {of_real(numbers.lo), of_real(numbers.hi)};
  const int64 lo = integer_near(numbers.lo, -1);
  const int64 hi = integer_near(numbers.hi, 1);
  if (lo > hi) return kNoIntegers;
  return {numbers.lo == -INFINITY ? Interval{}.lo : of_integer(lo),
          numbers.hi < INFINITY ? of_integer(hi) : top_};
}

bool OrderedRuler::has_one_value(int64 coordinate) const {
  if (Ruler::has_one_value(coordinate)) return true;
  if (!type_.is_real()) return lone_integer(coordinate).has_value();
  // The ordinal after infinity's is a NaN.
  const auto ordinal = only_one(-kInfinityOrdinal, kInfinityOrdinal + 1, coordinate,
                                [this](int64 at) { return of_real(real_at(at)); });
  const auto is_one_value = type_.family->is_one_value;
  return ordinal && (is_one_value == nullptr || is_one_value(real_at(*ordinal)));
}

/// An index-only scan asks for each row, and a search of the whole type takes a microsecond.
std::optional<int64> OrderedRuler::lone_integer(int64 coordinate) const {
  if (type_.is_real()) return std::nullopt;
  const auto rising = [this](int64 at) { return of_integer(at); };
  const Span numbers = numbers_without_search(coordinate);
  if (const auto sole = sole_multiple(numbers, type_.step)) {
    Assert(only_one(type_.min, type_.max, coordinate, rising) == sole ||
           rising(first_reaching(type_.min, type_.max, coordinate, rising)) != coordinate);
    return sole;
  }
  const auto [lo, hi] = std::isfinite(numbers.hi)
                            ? Interval{integer_near(numbers.lo, -1), integer_near(numbers.hi, 1)}
                            : narrow_around(last_lone_, {type_.min, type_.max}, coordinate, rising);
  const auto lone = lo <= hi ? only_one(lo, hi, coordinate, rising) : std::nullopt;
  Assert(lone == only_one(type_.min, type_.max, coordinate, rising));
  last_lone_ = lone.value_or(last_lone_);
  return lone;
}

Span OrderedRuler::numbers_in(Interval coordinates) const {
  const auto [first, last] = overlap(coordinates, {Interval{}.lo, top_});
  if (first > last) return kNoNumbers;
  return {numbers_at(first).lo, numbers_at(last).hi};
}

Span OrderedRuler::numbers_at(int64 coordinate) const {
  Searched& known = searched_[static_cast<uint64>(coordinate) * 0x9E3779B97F4A7C15 >> 57];
  if (known.coordinate == coordinate) return known.numbers;
  if (type_.is_real()) {
    const auto [lo, hi] = all_giving(-kInfinityOrdinal, kInfinityOrdinal + 1, coordinate,
                                     [this](int64 at) { return of_real(real_at(at)); });
    known = {coordinate, {real_at(lo), real_at(hi)}};
  } else {
    const auto [lo, hi] =
        all_giving(type_.min, type_.max, coordinate, [this](int64 at) { return of_integer(at); });
    known = {coordinate, {number_of_integer(type_, lo), number_of_integer(type_, hi)}};
  }
  return known.numbers;
}

Interval OrderedRuler::integers_where(Sides sides, Position position) const {
  const int step = sides.strict || position.between ? 1 : 0;
  if (sides.below && position.lo > type_.max - step) return kNoIntegers;
  if (sides.above && position.hi < type_.min + step) return kNoIntegers;

  const int64 lo = sides.below ? position.lo + step : type_.min;
  const int64 hi = sides.above ? position.hi - step : type_.max;
  if (lo > hi) return kNoIntegers;
  return {sides.below ? of_integer(lo) : Interval{}.lo, sides.above ? of_integer(hi) : top_};
}

Interval OrderedRuler::reals_where(Sides sides, double value) const {
  // A step would lose the other values that have the same real.
  const auto is_one_value = type_.family->is_one_value;
  if (sides.strict && (is_one_value == nullptr || is_one_value(value))) {
    if (sides.below ? std::isnan(value) : value == -INFINITY) return kNoIntegers;
    value = sides.below ? next_up(value) : next_down(value);
  }
  const int64 coordinate = of_real(value);
  return {sides.below ? coordinate : Interval{}.lo, sides.above ? coordinate : top_};
}

/// The last of the type's integers inside a span that ends at `number`, on the side `direction`.
int64 OrderedRuler::integer_near(double number, int direction) const {
  if (std::isnan(number)) return type_.max;
  // From here on, several integers may have one number.
  if (std::abs(number) >= 0x1p52) number = nudged(number, direction, 0x1p-50);
  const double steps = number / type_.step;
  return DatumGetInt64(
      nearest_in_range(type_, direction > 0 ? std::floor(steps) : std::ceil(steps)));
}

}  // namespace zrefine
