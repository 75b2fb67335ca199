// A score's values as places in a sort order, so that "comes before" is one comparison.
#pragma once

#include <cstdint>

#include "core/enclosure.h"
#include "core/interpolation.h"

namespace zrefine {

/// The places from `first` to `last`, inclusive. None where `first > last`.
struct Band {
  static constexpr uint64_t kEnd = UINT64_MAX;

  uint64_t first = 0;
  uint64_t last = kEnd;

  bool meets(Band other) const {
    return std::max(first, other.first) <= std::min(last, other.last);
  }
  bool holds(Band other) const { return first <= other.first && other.last <= last; }
};

/// As in PostgreSQL, NaN is above infinity, and the two zeros are equal.
struct ScoreOrder {
  enum Nulls : uint8_t { kNullsFirst, kNullsLast, kWithoutNulls };

  bool descending = false;
  Nulls nulls = kNullsLast;

  /// Never 0 or Band::kEnd, which are for NULL.
  uint64_t place_of(double number) const {
    constexpr uint64_t kZero = uint64_t{1} << 63;
    const uint64_t size = std::isnan(number) ? bits_of(INFINITY) + 1 : bits_of(std::abs(number));
    return (number < 0) != descending ? kZero - size : kZero + size;
  }

  Band band_of(Enclosure values) const {
    Band band{Band::kEnd, 0};
    const auto add = [&](uint64_t place) {
      band = {std::min(band.first, place), std::max(band.last, place)};
    };
    if (values.has_numbers()) {
      add(place_of(values.lo));
      add(place_of(values.hi));
    }
    if (values.nan) add(place_of(NAN));
    if (values.null && nulls != kWithoutNulls) add(nulls == kNullsFirst ? 0 : Band::kEnd);
    return band;
  }
};

}  // namespace zrefine
