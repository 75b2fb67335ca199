// The rectangles of coordinates in which a point lies, if it passes a spatial condition.
#pragma once

#include "types/points.h"

namespace zrefine {

/// What a condition says of a point and another value. A plan stores it.
struct SpatialTest {
  enum Kind : uint8 {
    /// Exactly that their boxes overlap, as PostGIS rounds those.
    kBoxesOverlap,
    /// That they do, or one is empty, and maybe more.
    kBoxesNest,
    /// That the point is in the value, and it is true of all points well inside.
    kInside,
    /// That it is within a distance of the value, and it is true of all points that are nearer.
    kNear,
    /// Only that it is within that distance, or within none if none is given.
    kAtLeastNear,
  };

  Kind kind = kAtLeastNear;
  /// The type in which the condition takes the point, and that of the other value.
  Figure point = Figure::kPoint;
  Figure other = Figure::kPoint;
  /// The point is a geometry that is cast to geography, which moves it if it is out of range.
  bool may_wrap = false;
};

struct Window {
  Span x;
  Span y;
};

class Windows {
 public:
  void add(Span x, Span y) {
    Assert(count_ < items_.size());
    if (x.lo <= x.hi && y.lo <= y.hi) items_[count_++] = {x, y};
  }
  const Window* begin() const { return items_.data(); }
  const Window* end() const { return items_.data() + count_; }

 private:
  std::array<Window, 6> items_{};
  size_t count_ = 0;
};

// Both are about the points that have cells of their own in `column`. `distance` is 0 if the test
// has none. Neither raises an error.

/// Each such point that passes, or makes the test raise its error about SRIDs, is in one of these.
Windows windows_around(SpatialTest test, const Spec::Column& column, Datum other, double distance);

/// Each such point in one of these passes.
Windows windows_within(SpatialTest test, const Spec::Column& column, Datum other, double distance);

}  // namespace zrefine
