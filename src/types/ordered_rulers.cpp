// The rulers of dimensions whose coordinates never decrease as their values grow.
#include "types/column_scale.h"
#include "types/ruler.h"

extern "C" {
#include "catalog/pg_type.h"
}

namespace zrefine {
namespace {

/// The sides from which a comparison bounds its column.
struct Sides {
  bool below;
  bool above;
  bool strict;
};

Sides sides_of(int strategy) {
  Assert(strategy >= BTLessStrategyNumber && strategy <= BTGreaterStrategyNumber);
  return {strategy >= BTEqualStrategyNumber, strategy <= BTEqualStrategyNumber,
          strategy == BTLessStrategyNumber || strategy == BTGreaterStrategyNumber};
}

// In PostgreSQL's order NaN follows infinity, and equals itself.
double next_up(double value) { return value == INFINITY ? NAN : std::nextafter(value, INFINITY); }
double next_down(double value) {
  return std::isnan(value) ? INFINITY : std::nextafter(value, -INFINITY);
}

/// Moves a number by a share of its size, up or down as `direction` is 1 or -1.
double nudged(double number, int direction, double share) {
  return number * (1 + (number < 0 ? -direction : direction) * share);
}

/// The doubles from -infinity to infinity as consecutive integers, with one for both zeros.
constexpr int64 kInfinityOrdinal = 0x7FF0000000000000;
double real_at(int64 ordinal) {
  const int64 bits = std::abs(ordinal);
  double size = 0;
  std::memcpy(&size, &bits, sizeof size);
  return ordinal < 0 ? -size : size;
}

/// The first integer from `lo` for which `rising`, which never decreases, gives `wanted` or more.
/// If none before `hi` does, `hi`.
template <typename Rising>
int64 first_reaching(int64 lo, int64 hi, int64 wanted, Rising rising) {
  while (lo < hi) {
    const int64 middle = lo + static_cast<int64>((static_cast<uint64>(hi) - lo) / 2);
    if (rising(middle) < wanted) {
      lo = middle + 1;
    } else {
      hi = middle;
    }
  }
  return lo;
}

/// The only integer from `lo` to `hi` for which it gives `wanted`.
template <typename Rising>
std::optional<int64> only_one(int64 lo, int64 hi, int64 wanted, Rising rising) {
  lo = first_reaching(lo, hi, wanted, rising);
  if (rising(lo) != wanted || (lo < hi && rising(lo + 1) == wanted)) return std::nullopt;
  return lo;
}

/// The first and the last for which it does. If there is none, two that lie beside where it would.
template <typename Rising>
Interval all_giving(int64 lo, int64 hi, int64 wanted, Rising rising) {
  const int64 first = first_reaching(lo, hi, wanted, rising);
  const int64 after = first_reaching(first, hi, wanted + 1, rising);
  return {first, after > lo && rising(after) > wanted ? after - 1 : after};
}

class OrderedRuler : public Ruler {
 public:
  void add_where(int strategy, Datum value, Oid value_type, Stretches& found) const override {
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

  Interval between(Span numbers) const override {
    if (type_.is_real()) return {of_real(numbers.lo), of_real(numbers.hi)};
    const int64 lo = integer_near(numbers.lo, -1);
    const int64 hi = integer_near(numbers.hi, 1);
    if (lo > hi) return kNoIntegers;
    return {numbers.lo == -INFINITY ? Interval{}.lo : of_integer(lo),
            numbers.hi < INFINITY ? of_integer(hi) : top_};
  }

  bool has_one_value(int64 coordinate) const override {
    if (Ruler::has_one_value(coordinate)) return true;
    if (!type_.is_real()) return lone_integer(coordinate).has_value();
    // The ordinal after infinity's is a NaN.
    const auto ordinal = only_one(-kInfinityOrdinal, kInfinityOrdinal + 1, coordinate,
                                  [this](int64 at) { return of_real(real_at(at)); });
    const auto is_one_value = type_.family->is_one_value;
    return ordinal && (is_one_value == nullptr || is_one_value(real_at(*ordinal)));
  }

  std::optional<int64> lone_integer(int64 coordinate) const final {
    if (type_.is_real()) return std::nullopt;
    return only_one(type_.min, type_.max, coordinate, [this](int64 at) { return of_integer(at); });
  }

 protected:
  /// No value's coordinate is above `top`.
  OrderedRuler(const ColumnType& type, int64 top, std::optional<int64> null)
      : Ruler(null), type_(type), top_(top) {}

  virtual int64 of_integer(int64 integer) const = 0;
  virtual int64 of_real(double real) const = 0;
  /// What of_real takes for a value.
  virtual double real_of(const ColumnType& type, Datum value) const { return type.real_of(value); }

  Span numbers_in(Interval coordinates) const override {
    const auto [first, last] = overlap(coordinates, {Interval{}.lo, top_});
    if (first > last) return kNoNumbers;
    return {numbers_at(first).lo, numbers_at(last).hi};
  }

  /// No value with this coordinate or a later one has a number below `lo`, and none with this or an
  /// earlier one has one above `hi`.
  virtual Span numbers_at(int64 coordinate) const {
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

  const ColumnType& type_;
  int64 top_;

 private:
  struct Searched {
    int64 coordinate = PG_INT64_MIN;
    Span numbers{};
  };

  Interval integers_where(Sides sides, Position position) const {
    const int step = sides.strict || position.between ? 1 : 0;
    if (sides.below && position.lo > type_.max - step) return kNoIntegers;
    if (sides.above && position.hi < type_.min + step) return kNoIntegers;

    const int64 lo = sides.below ? position.lo + step : type_.min;
    const int64 hi = sides.above ? position.hi - step : type_.max;
    if (lo > hi) return kNoIntegers;
    return {sides.below ? of_integer(lo) : Interval{}.lo, sides.above ? of_integer(hi) : top_};
  }

  Interval reals_where(Sides sides, double value) const {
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
  int64 integer_near(double number, int direction) const {
    if (std::isnan(number)) return type_.max;
    // From here on, several integers may have one number.
    if (std::abs(number) >= 0x1p52) number = nudged(number, direction, 0x1p-50);
    const double steps = number / type_.step;
    return DatumGetInt64(
        nearest_in_range(type_, direction > 0 ? std::floor(steps) : std::ceil(steps)));
  }

  /// A search takes microseconds, and a scan asks about the same coordinates over and over.
  mutable std::array<Searched, 128> searched_{};
};

class IntegerRuler final : public OrderedRuler {
 public:
  IntegerRuler() : OrderedRuler(*find_type(INT8OID), PG_INT64_MAX, std::nullopt) {}

 private:
  int64 of_integer(int64 integer) const override { return integer; }
  int64 of_real(double /*real*/) const override { pg_unreachable(); }
  Span numbers_at(int64 coordinate) const override {
    return {static_cast<double>(coordinate), static_cast<double>(coordinate)};
  }
};

class PlaceRuler final : public OrderedRuler {
 public:
  PlaceRuler(const ColumnScale& scale, Axis axis)
      : OrderedRuler(scale.type, axis.coordinate_of(kMaxPlace), axis.coordinate_of(kNullPlace)),
        scale_(scale),
        axis_(axis) {}

  Interval between(Span numbers) const override {
    if (type_.number_of == nullptr) return OrderedRuler::between(numbers);
    return {of_number(numbers.lo, -1), of_number(numbers.hi, 1)};
  }

 private:
  int64 of_integer(int64 integer) const override {
    return axis_.coordinate_of(scale_.place_integer(integer));
  }
  int64 of_real(double real) const override { return axis_.coordinate_of(scale_.place_real(real)); }

  Span numbers_at(int64 coordinate) const override {
    const Span reals = OrderedRuler::numbers_at(coordinate);
    if (type_.number_of == nullptr) return reals;
    return {nudged(reals.lo, -1, 1e-13), nudged(reals.hi, 1, 1e-13)};
  }

  /// Where a value's real is not its number, this goes by way of a value a little further out.
  int64 of_number(double number, int direction) const {
    number = nudged(number, direction, 1e-13);
    return of_real(std::isfinite(number) ? type_.real_of(type_.family->nearest_value(type_, number))
                                         : number);
  }

  const ColumnScale& scale_;
  Axis axis_;
};

class NumberRuler : public OrderedRuler {
 public:
  NumberRuler(const ColumnType& type, const NumberCells& cells, Axis axis)
      : OrderedRuler(type, axis.unbias(cells.cell(NAN)), axis.unbias(cells.null_cell())),
        cells_(cells),
        axis_(axis) {}

 protected:
  int64 of_integer(int64 integer) const override {
    return of_real(number_of_integer(type_, integer));
  }
  int64 of_real(double real) const override { return axis_.unbias(cells_.cell(real)); }
  Span numbers_in(Interval coordinates) const final {
    const uint32 first = axis_.bias(coordinates.lo);
    const uint32 last = axis_.bias(coordinates.hi);
    if (!lower_.holds(first)) lower_ = cells_.piece_around(first);
    if (!upper_.holds(last)) upper_ = cells_.piece_around(last);
    if (first == cells_.null_cell()) return kNoNumbers;
    const Span numbers{
        lower_.holds(first) ? lower_.least(first) : numbers_at(coordinates.lo).lo,
        upper_.holds(last) ? upper_.greatest(last) : numbers_at(std::min(coordinates.hi, top_)).hi};
    return type_.is_real() ? numbers : Span{std::ceil(numbers.lo), std::floor(numbers.hi)};
  }
  double real_of(const ColumnType& type, Datum value) const override {
    return number_of(type, value);
  }

 private:
  const NumberCells& cells_;
  Axis axis_;
  /// Around the ends that were last asked about.
  mutable NumberCells::Piece lower_;
  mutable NumberCells::Piece upper_;
};

/// For values that are whole numbers of steps, as those of numeric(3, 1) are. A cell that has one
/// step then has one value, which a real alone never shows.
class FixedPointRuler final : public NumberRuler {
 public:
  FixedPointRuler(const ColumnType& type, double steps_per_unit, const NumberCells& cells,
                  Axis axis)
      : NumberRuler(type, cells, axis), steps_per_unit_(steps_per_unit) {}

  void add_where(int strategy, Datum value, Oid value_type, Stretches& found) const override {
    const double real = real_of(type_, value);
    const bool is_near = std::abs(real * steps_per_unit_) < kMaxSteps;
    if (strategy == kNotEqualStrategy || !is_near) {
      return NumberRuler::add_where(strategy, value, value_type, found);
    }
    const Sides sides = sides_of(strategy);
    const int64 step = std::llround(real * steps_per_unit_);
    // A long value may have the step's real and yet lie on either side of it.
    const bool skips = real_of_step(step) == real && sides.strict && type_.family->is_short(value);
    const int64 lo = step + (skips || real_of_step(step) < real ? 1 : 0);
    const int64 hi = step - (skips || real_of_step(step) > real ? 1 : 0);
    if (sides.below && sides.above && lo > hi) return;
    found.push_back(
        {sides.below ? of_step(lo) : Interval{}.lo, sides.above ? of_step(hi) : of_real(NAN)});
  }

  bool has_one_value(int64 coordinate) const override {
    const auto step =
        only_one(-kMaxSteps, kMaxSteps, coordinate, [this](int64 at) { return of_step(at); });
    return (step && std::abs(*step) < kMaxSteps) || NumberRuler::has_one_value(coordinate);
  }

 private:
  /// Up to here, each step has a real of its own.
  static constexpr int64 kMaxSteps = 100'000'000'000'000;

  /// Both operands are exact, so this is the nearest double, as the value's number is.
  double real_of_step(int64 step) const { return static_cast<double>(step) / steps_per_unit_; }
  int64 of_step(int64 step) const { return of_real(real_of_step(step)); }

  double steps_per_unit_;
};

}  // namespace

const Ruler* integer_ruler() { return make<IntegerRuler>(); }

const Ruler* place_ruler(const ColumnScale& scale, Axis axis) {
  return make<PlaceRuler>(scale, axis);
}

const Ruler* number_ruler(const ColumnType& type, int32 modifier, const NumberCells& cells,
                          Axis axis) {
  const auto steps_per_unit = type.family->steps_per_unit;
  if (const double steps = steps_per_unit != nullptr ? steps_per_unit(modifier) : 0; steps > 0) {
    return make<FixedPointRuler>(type, steps, cells, axis);
  }
  return make<NumberRuler>(type, cells, axis);
}

}  // namespace zrefine
