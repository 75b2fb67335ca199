// Interval arithmetic on SQL's numbers, which include infinities, NaN and NULL.
//
// Each operation takes all that its arguments may be to all that its result may be. It rounds as
// doubles do, so a result is only certain once it has been `loosened`.
#pragma once

#include <algorithm>
#include <cmath>

namespace zrefine {

/// All the values that something may have. An infinite end also stands for finite values beyond
/// the doubles.
struct Enclosure {
  /// It has no number where `lo > hi`.
  double lo = INFINITY;
  double hi = -INFINITY;
  bool nan = false;
  bool null = false;

  static Enclosure everything() { return {-INFINITY, INFINITY, true, true}; }
  static Enclosure only(double number) {
    return std::isnan(number) ? Enclosure{INFINITY, -INFINITY, true} : Enclosure{number, number};
  }

  bool has_numbers() const { return lo <= hi; }
  bool holds(double number) const { return lo <= number && number <= hi; }
  bool is_unbounded() const { return lo == -INFINITY || hi == INFINITY; }
};

/// How far a type's results may be from those of doubles.
struct Rounding {
  double relative;
  /// Far above the smallest doubles, on which arithmetic is slow.
  double absolute = 1e-150;
  /// Smaller results are exact.
  double exact_below = 0;
  /// Larger results may stand for any larger one.
  double huge = 1e299;
};

/// Afterwards `lo` is never +infinity, nor `hi` -infinity, if it has numbers. The operations below
/// count on that in their arguments.
inline Enclosure loosened(Enclosure x, const Rounding& rounding) {
  if (!x.has_numbers()) return x;
  const auto lowered = [&](double end) -> double {
    if (std::abs(end) < rounding.exact_below) return end;
    if (end < -rounding.huge) return -INFINITY;
    end = std::min(end, rounding.huge);
    return end - (std::abs(end) * rounding.relative + rounding.absolute);
  };
  return {lowered(x.lo), -lowered(-x.hi), x.nan, x.null};
}

inline Enclosure negation_of(Enclosure x) { return {-x.hi, -x.lo, x.nan, x.null}; }

inline Enclosure size_of(Enclosure x) {
  if (!x.has_numbers()) return x;
  return {std::max({x.lo, -x.hi, 0.0}), std::max(-x.lo, x.hi), x.nan, x.null};
}

inline Enclosure square_of(Enclosure x) {
  if (!x.has_numbers()) return x;
  x = size_of(x);
  return {x.lo * x.lo, x.hi * x.hi, x.nan, x.null};
}

inline Enclosure sum_of(Enclosure a, Enclosure b) {
  Enclosure sum{INFINITY, -INFINITY, a.nan || b.nan, a.null || b.null};
  if (!a.has_numbers() || !b.has_numbers()) return sum;
  sum.nan |= (a.hi == INFINITY && b.lo == -INFINITY) || (a.lo == -INFINITY && b.hi == INFINITY);
  return {a.lo + b.lo, a.hi + b.hi, sum.nan, sum.null};
}

Enclosure product_of(Enclosure a, Enclosure b);
/// Everything, unless the divisor is finite and cannot be zero.
Enclosure quotient_of(Enclosure a, Enclosure b);
/// A negative number counts as 0, so that its row is still reached, and raises its error.
Enclosure root_of(Enclosure x);
/// However the numbers are rounded to integers.
Enclosure rounded(Enclosure x);
/// Toward zero.
Enclosure truncated(Enclosure x);
/// As in SQL, these pass over NULL, and NaN is above every number.
Enclosure least_of(Enclosure a, Enclosure b);
Enclosure greatest_of(Enclosure a, Enclosure b);

}  // namespace zrefine
