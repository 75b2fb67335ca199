// All that the rest of zrefine knows of column types. Each family of types fills in one Family, in
// a file of its own, and types.cpp lists them. Every type named here is a base type, not a domain.
#pragma once

#include <initializer_list>
#include <limits>

#include "pg/server.h"

namespace zrefine {

struct Family;

/// One SQL type. A key sees its values as integers, as reals or as labels, so it sets at most one
/// of integer_of, real_of and label_of. The first two never decrease in the type's own order.
struct ColumnType {
  Oid oid = InvalidOid;
  const Family* family = nullptr;
  int64 (*integer_of)(Datum value) = nullptr;
  double (*real_of)(Datum value) = nullptr;
  /// Where zkey's number is not zscale's real.
  double (*number_of)(Datum value) = nullptr;
  /// Equal values have the same bytes, and no others do, under a deterministic collation.
  std::string_view (*label_of)(Datum value) = nullptr;
  /// Its comparisons ignore trailing blanks.
  bool is_padded = false;
  /// The extremes of integer_of.
  int64 min = 0;
  int64 max = 0;
  /// What a scale with a single knot takes for its span. Stored keys depend on it.
  int64 unit = 1;
  /// The measure of one step of integer_of.
  double step = 1;
  /// An array of knots, to show a user how they are written.
  const char* example_knots = "{0,1000}";

  bool is_real() const { return real_of != nullptr; }
  bool has_number() const { return integer_of != nullptr || is_real(); }
};

/// The numbers from `lo` to `hi`, inclusive. As in PostgreSQL's order, NaN is above infinity.
struct Span {
  double lo;
  double hi;
};

/// A result of integer_of or of real_of, whichever its type has.
union Number {
  int64 integer;
  double real;
};

/// Where a value falls among a column's integers. Those below `lo` compare less than it, and those
/// above `hi` greater. Those up to `lo` are never greater, and those from `hi` on never less.
struct Position {
  int64 lo;
  int64 hi;
  /// Set if `lo` is known to be less than the value, and `hi` greater.
  bool between = false;
};

/// What a family's values measure. Casts between families on one line keep the measure.
enum class Line : uint8 {
  kNone,
  kNumber,
  kTruth,
  kInstant,
  kTimeOfDay,
  kDuration,
  kMoney,
  kAddress
};

/// Types that PostgreSQL's B-tree operators compare with one another.
struct Family {
  std::initializer_list<ColumnType> types;
  Line line = Line::kNone;

  /// Set if zscale takes its types: a knot as an element of an array literal. Neither the text nor
  /// what it means depends on a setting, which rules out the types' output functions.
  const char* (*knot_text)(const ColumnType& type, Number knot) = nullptr;
  /// Set if its values have a measure: the finite one that is nearest to `number`, which is not
  /// NaN, and counts steps.
  Datum (*nearest_value)(const ColumnType& type, double number) = nullptr;

  // A family sets the rest only where it needs to.

  /// The casts between its types that keep the value or raise an error.
  std::initializer_list<Oid> exact_casts = {};
  /// Set if each type's `min` and `max` stand for its infinities.
  bool ends_are_infinite = false;

  /// If equal values of two of its types have different integers: where `value` falls among those
  /// of `column`. Raises no error.
  Position (*position)(const ColumnType& column, const ColumnType& type, Datum value) = nullptr;
  /// If a column's own order is not always the order in which it compares with one of these types:
  /// whether that is so for this pair.
  bool (*reorders)(Oid column_type, const ColumnType& type) = nullptr;

  /// If different values may have the same real: the type's own order, and whether this real
  /// belongs to one value only.
  bool (*less)(Datum a, Datum b) = nullptr;
  bool (*is_one_value)(double real) = nullptr;

  /// If a type modifier can confine finite values to whole multiples of 1/n: that n, or else 0. And
  /// whether a value has so few digits that no other such multiple has its number.
  double (*steps_per_unit)(int32 modifier) = nullptr;
  bool (*is_short)(Datum value) = nullptr;

  /// If a value's measure is not its number: measure_of, with NaN for a value that has none.
  double (*measure)(Datum value) = nullptr;
};

/// Null unless a family lists the type.
const ColumnType* find_type(Oid type);

/// Null unless zscale takes the type.
const ColumnType* find_scale_type(Oid type);

/// The types that zscale takes, as words for an error message.
const char* scale_type_names();

/// A value's place on the line that zkey's knots are on, which never decreases in the type's own
/// order. Dates and times count microseconds, and their infinities are infinite.
double number_of(const ColumnType& type, Datum value);

/// The same from its integer_of.
double number_of_integer(const ColumnType& type, int64 integer);

/// False for NaN and for the infinities, those of dates and timestamps included.
bool is_finite(const ColumnType& type, Datum value);

/// Whether zencode's coordinates and the key compare with this type by its integer_of, and a
/// sign-extended Datum is a value of it.
bool is_integer(Oid type);

/// Whether this cast keeps the value or raises an error.
bool keeps_value(Oid cast_function);

/// Whether a B-tree on `column_type` may be out of order as seen by comparisons with `value_type`.
bool comparison_reorders(Oid column_type, Oid value_type);

// Measures put values on their family's Line. They are for estimates only, and raise no error.

/// Numbers are themselves, and booleans 0 and 1. Dates, timestamps, times and intervals count
/// microseconds, with 30 days to an interval's month. Absent for other types, NaN and infinities.
std::optional<double> measure_of(Oid type, Datum value);

/// What adding the integer 1 to a value adds to its measure.
double measure_of_step(Oid type);

/// The finite value that is nearest to `measure`. Absent for NaN, and where values have no measure.
std::optional<Datum> value_at(Oid type, double measure);

/// Whether this is a built-in cast that leaves the measure about the same.
bool keeps_measure(Oid cast_function);

/// 1 for the built-in function (not the operator) behind `a + b`, and -1 for that behind `a - b`,
/// where `a` has a measure and `b` is a number or an interval. Otherwise 0.
int sign_of_addend(Oid function);

/// Whether this is the built-in function behind `a * b`, where both have a measure.
bool multiplies(Oid function);

/// For nearest_value: the integer from `lo` to `hi` that is nearest to `number`.
Datum nearest_integer(double number, int64 lo, int64 hi);

/// The nearest_value of a type whose integers are its Datums, and all finite.
Datum nearest_in_range(const ColumnType& type, double number);

}  // namespace zrefine
