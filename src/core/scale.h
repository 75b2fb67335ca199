// The scale format: a value's place among knots. It is stored in users' indexes, so it never
// changes; docs/formats.md defines it.
#pragma once

#include <cstdint>

namespace zrefine {

/// A result of zscale.
using Place = int32_t;

/// NULL has the top eighth to itself, so even a key with three bits a dimension keeps it apart.
inline constexpr Place kNullPlace = INT32_MAX;
inline constexpr Place kMinPlace = INT32_MIN;
/// The highest place of a value. Only NaN reaches it.
inline constexpr Place kMaxPlace = 0x5FFFFFFF;

/// Maps values to places. T is int64_t or double.
template <typename T>
class Scale {
 public:
  /// `knots` must outlive the scale. They are 1 to 2^27 finite values that never decrease.
  /// `unit` stands in for their span where they have none, and must be positive.
  Scale(const T* knots, int count, double unit);

  /// Never decreases as the value grows, with -0 equal to 0 and NaN above infinity.
  Place place(T value) const;

 private:
  const T* knots_;
  int count_;
  double unit_;
  /// The first knot's place and the step to the next, counted from kMinPlace.
  uint32_t start_;
  uint32_t step_;
  /// Places left empty on each side of a knot. Knots fall on the commonest values, and this lets
  /// `amount > 0` leave out the zeros although the key drops the low bits.
  uint32_t gap_;
};

extern template class Scale<int64_t>;
extern template class Scale<double>;

/// A decimal number, as far as a scale looks at it: the sum of digits[i] * 10000^(weight - i).
struct Decimal {
  static constexpr int kDigits = 5;

  bool negative = false;
  int weight = 0;
  /// Each is below 10000. The first is 0 only if the number is.
  uint16_t digits[kDigits] = {};
};

/// A finite double near the number, which never decreases as the number grows and is 0 only for 0.
double to_double(const Decimal& number);

}  // namespace zrefine
