// Choosing knots from a sample of a column. Unlike the scale, this is free to change.
#pragma once

#include <cstdint>

namespace zrefine {

/// More knots than these hardly shorten a scan.
inline constexpr int kMaxKnots = 9;

/// Overwrites the start of `sample` with 1 to kMaxKnots of its values, strictly ascending, and
/// returns how many. Takes one or more finite values, in any order. T is int64_t or double.
template <typename T>
int choose_knots(T* sample, int count);

/// Drops copies from sorted values until none has more than one interval's share of those left, and
/// returns how many those are. T is double.
template <typename T>
int thin_common_values(T* sorted, int count, int intervals);

extern template int thin_common_values(double*, int, int);
extern template int choose_knots(int64_t*, int);
extern template int choose_knots(double*, int);

}  // namespace zrefine
