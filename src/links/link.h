// A link is one function on the way from a column to what a condition compares, as the cast in
// `ts::date = $1` is. The values that pass the comparison are taken backwards through each link.
//
// A link may give more arguments than lead to the results, never fewer. It calls none of the
// functions that it stands for, and raises no error: an operand that the function would refuse
// gives every value, and the error is left to the first row.
#pragma once

#include "pg/vector.h"
#include "types/types.h"

namespace zrefine {

/// Part of a plan. Every link's function is strict. Below, x is the argument, and a and b operands.
struct Link {
  enum Kind : int32 {
    // links/numbers.cpp
    kCast,
    kAdd,
    kSubtract,
    /// a - x
    kSubtractFrom,
    kMultiply,
    kDivide,
    kNegate,
    kAbs,
    kSquare,
    kSqrt,
    kPower,
    /// These two keep a decimal places, or none.
    kRound,
    kTruncate,
    kFloor,
    kCeil,
    /// A cast to the type modifier a.
    kPrecision,
    /// x plus something that is not negative.
    kTerm,
    kFromEpoch,
    kFromMoney,

    // links/times.cpp
    /// Between dates and both kinds of timestamp, in zone a or the session's.
    kConvertTime,
    /// To unit a, in zone b or the session's.
    kTruncateTime,
    /// To strides of a.
    kBin,
    /// Of an interval, only if that is the difference of two timestamps.
    kExtract,
    kAddInterval,
    kSubtractInterval,

    // links/shapes.cpp. x is one coordinate of a point.
    /// Whether the point lies in the box or circle a, or at the point a.
    kInShape,
    /// From the point or circle a.
    kDistance,

    // links/networks.cpp. Whether x lies within a, holds a, or does either.
    kSubnet,
    kSupernet,
    kSharedNet,
  };
  static constexpr int32 kNoOperand = -1;

  Kind kind;
  Oid argument_type;
  Oid result_type;
  /// Positions among the plan's operands.
  std::array<int32, 2> operands = {kNoOperand, kNoOperand};
  /// That of a.
  Oid operand_type = InvalidOid;
  /// Of a point: 0 for its x, and 1 for its y.
  int32 axis = 0;
};

/// A link with the values of its operands, which are detoasted and not NULL.
struct BoundLink : Link {
  std::optional<Datum> a;
  std::optional<Datum> b;
};

/// Values, by their true places on the number line: not by the doubles that are nearest to those.
struct Values {
  /// None is empty, or has NaN for an end.
  Vector<Span> spans;
  bool nan = false;

  void add(Span span) {
    if (span.lo <= span.hi) spans.push_back(span);
  }
};

/// Each gives the arguments that may lead to `results`. Absent stands for all.
std::optional<Values> numbers_before(const BoundLink& link, const Values& results);
std::optional<Values> times_before(const BoundLink& link, const Values& results);
std::optional<Values> coordinates_before(const BoundLink& link, const Values& results);
std::optional<Values> networks_before(const BoundLink& link);

/// Whether extract() of this field, a text, never decreases as a value of `type` grows.
bool is_ordered_field(Datum field, Oid type);
/// Whether it gives only whole numbers.
bool is_whole_field(Datum field);

/// Above this, not every integer is a double.
inline constexpr double kExactIntegers = 0x1p53;
/// Covers the relative error of a few operations on doubles, and that of a numeric's number.
inline constexpr double kRoundoff = 0x1p-50;

/// Moves each end outward by `relative` of itself, and by `absolute`. An end that overflowed on
/// its way inward comes back among the finite numbers, and one that underflowed leaves zero.
Span widened(Span span, double relative, double absolute = 0);

}  // namespace zrefine
