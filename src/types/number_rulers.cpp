// The rulers of numbers and times, for each kind of key.
#include "types/bisection.h"
#include "types/column_scale.h"
#include "types/ordered_ruler.h"

extern "C" {
#include "catalog/pg_type.h"
}

namespace zrefine {
namespace {

class IntegerRuler final : public OrderedRuler {
 public:
  IntegerRuler() : OrderedRuler(*find_type(INT8OID), PG_INT64_MAX, std::nullopt) {}

 private:
  int64 of_integer(int64 integer) const override { return integer; }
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
  Span numbers_without_search(int64 coordinate) const final {
    const uint32 cell = axis_.bias(coordinate);
    if (!lower_.holds(cell)) lower_ = cells_.piece_around(cell);
    if (!lower_.holds(cell)) return OrderedRuler::numbers_without_search(coordinate);
    return {lower_.least(cell), lower_.greatest(cell)};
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
