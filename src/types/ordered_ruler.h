// What the rulers have in common whose coordinates never decrease as their values grow.
#pragma once

#include "types/ruler.h"

namespace zrefine {

/// The sides from which a comparison bounds its column.
struct Sides {
  bool below;
  bool above;
  bool strict;
};

inline Sides sides_of(int strategy) {
  Assert(strategy >= BTLessStrategyNumber && strategy <= BTGreaterStrategyNumber);
  return {strategy >= BTEqualStrategyNumber, strategy <= BTEqualStrategyNumber,
          strategy == BTLessStrategyNumber || strategy == BTGreaterStrategyNumber};
}

/// Moves a number by a share of its size, up or down as `direction` is 1 or -1.
inline double nudged(double number, int direction, double share) {
  return number * (1 + (number < 0 ? -direction : direction) * share);
}

class OrderedRuler : public Ruler {
 public:
  void add_where(int strategy, Datum value, Oid value_type, Stretches& found) const override;
  Interval between(Span numbers) const override;
  bool has_one_value(int64 coordinate) const override;
  std::optional<int64> lone_integer(int64 coordinate) const final;

 protected:
  /// No value's coordinate is above `top`.
  OrderedRuler(const ColumnType& type, int64 top, std::optional<int64> null)
      : Ruler(null), type_(type), top_(top) {}

  // Not pure: this class's table of virtual functions would then name one of the C++ library's.
  virtual int64 of_integer(int64 /*integer*/) const { pg_unreachable(); }
  virtual int64 of_real(double /*real*/) const { pg_unreachable(); }
  /// What of_real takes for a value.
  virtual double real_of(const ColumnType& type, Datum value) const { return type.real_of(value); }

  Span numbers_in(Interval coordinates) const override;
  /// No value with this coordinate or a later one has a number below `lo`, and none with this or an
  /// earlier one has one above `hi`.
  virtual Span numbers_at(int64 coordinate) const;
  /// The same where arithmetic alone gives it, and else all numbers.
  virtual Span numbers_without_search(int64 /*coordinate*/) const { return {-INFINITY, INFINITY}; }

  const ColumnType& type_;
  int64 top_;

 private:
  struct Searched {
    int64 coordinate = PG_INT64_MIN;
    Span numbers{};
  };

  Interval integers_where(Sides sides, Position position) const;
  Interval reals_where(Sides sides, double value) const;
  int64 integer_near(double number, int direction) const;

  /// A search takes microseconds, and a scan asks about the same coordinates over and over.
  mutable std::array<Searched, 128> searched_{};
  /// Rows that follow each other in the index have near values.
  mutable int64 last_lone_ = 0;
};

}  // namespace zrefine
