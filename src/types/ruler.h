// Which coordinates of one dimension a condition's values can have, for every kind of key.
#pragma once

#include "core/box.h"
#include "core/enclosure.h"
#include "pg/vector.h"
#include "types/key_type.h"

extern "C" {
#include "access/stratnum.h"
}

namespace zrefine {

/// Follows the B-tree's five strategies.
inline constexpr int kNotEqualStrategy = BTMaxStrategyNumber + 1;

/// The strategy that holds for two values exactly where this one does not.
constexpr int negation_of(int strategy) {
  if (strategy == BTEqualStrategyNumber) return kNotEqualStrategy;
  if (strategy == kNotEqualStrategy) return BTEqualStrategyNumber;
  return strategy < BTEqualStrategyNumber ? strategy + 3 : strategy - 3;
}

/// Stretches of coordinates in no order. They may overlap, be empty or reach beyond the axis.
using Stretches = Vector<Interval>;

/// Whether rulers for `column_type` serve the built-in comparison of these two base types.
bool ruler_compares(Oid column_type, Oid left_type, Oid right_type, int strategy, Oid collation);

/// A value, and a coordinate that it has.
struct LoneValue {
  int64 coordinate;
  Datum value;
};

/// Its answers may hold too many coordinates, never too few, and it raises no error over a value.
class Ruler {
 public:
  /// Adds the coordinates of every c with `c <strategy> value`, and never NULL's. Depends on what
  /// the comparison does, such as TimeZone or an enum's labels.
  virtual void add_where(int strategy, Datum value, Oid type, Stretches& found) const = 0;

  /// The coordinates of the values whose numbers lie in a span. All of them, where values have
  /// none.
  virtual Interval between(Span /*numbers*/) const { return {}; }

  /// The reverse: the numbers of the values that have these coordinates.
  Enclosure values_in(Interval coordinates) const {
    const auto [lo, hi] = numbers_in(coordinates);
    const bool has_null = null_ && coordinates.lo <= *null_ && *null_ <= coordinates.hi;
    if (std::isnan(lo)) return {INFINITY, -INFINITY, std::isnan(hi), has_null};
    return {lo, std::isnan(hi) ? INFINITY : hi, std::isnan(hi), has_null};
  }

  /// Adds coordinates that only values c with `c <strategy> value` have. These may be too few.
  void add_surely_where(int strategy, Datum value, Oid type, Stretches& found) const;

  /// Whether only such values have the coordinates in `found`, which it leaves as they were.
  bool are_sure(int strategy, Datum value, Oid type, Stretches& found) const;

  /// Whether all values with this coordinate are equal in their type's order.
  virtual bool has_one_value(int64 coordinate) const { return coordinate == null_; }
  /// The integer_of the only value with this coordinate, which is also its Datum. Other numbers can
  /// be equal and yet differ, as 1.0 and 1.00 do. A coordinate that no value has may give any.
  virtual std::optional<int64> lone_integer(int64 /*coordinate*/) const { return std::nullopt; }
  /// Labels whose coordinates no label but these has, made in the current memory context.
  virtual Vector<LoneValue> lone_labels() const { return {}; }

  /// Absent where a NULL makes the whole key NULL.
  std::optional<int64> null_coordinate() const { return null_; }

  /// Adds all coordinates but NULL's.
  void add_values(Stretches& found) const {
    if (null_) found.push_back({Interval{}.lo, *null_ - 1});
    found.push_back({null_ ? *null_ + 1 : Interval{}.lo, Interval{}.hi});
  }

 protected:
  explicit Ruler(std::optional<int64> null) : null_(null) {}
  // Not virtual: a memory context frees a ruler.
  ~Ruler() = default;

  static constexpr Span kNoNumbers{INFINITY, -INFINITY};
  /// Behind values_in. The coordinates are on the axis.
  virtual Span numbers_in(Interval /*coordinates*/) const { return {-INFINITY, NAN}; }

 private:
  std::optional<int64> null_;
};

struct ColumnScale;

// Each of these makes a ruler in the current memory context. What it is given must outlive that.

/// For a coordinate of zencode.
const Ruler* integer_ruler();
/// For a zscale in zorder.
const Ruler* place_ruler(const ColumnScale& scale, Axis axis);
/// For a dimension of zkey that holds numbers, or one bound of ranges. `modifier` is the
/// type modifier that all its values obey, or -1.
const Ruler* number_ruler(const ColumnType& type, int32 modifier, const NumberCells& cells,
                          Axis axis);
/// For one that holds labels, or an enum's.
const Ruler* label_ruler(const KeyType& type, const LabelCells& cells, Axis axis);

}  // namespace zrefine
