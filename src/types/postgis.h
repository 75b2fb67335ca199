// Recognises PostGIS's types and functions. They go by their name and by belonging to its
// extension, in whatever schema, so that a user's own of the same name is not taken for one.
#pragma once

#include "pg/server.h"

namespace zrefine {

/// The types whose values have a place. A key takes kPoint, kGeometry and kGeography.
enum class Figure : uint8 { kPoint, kBox, kCircle, kPolygon, kGeometry, kGeography };

constexpr bool is_of_postgis(Figure figure) {
  return figure == Figure::kGeometry || figure == Figure::kGeography;
}

/// `type` is not a domain.
std::optional<Figure> figure_of(Oid type);

/// A function of PostGIS, or the one behind an operator. Its first argument is a geometry or a
/// geography, and so is the second where it relates two.
struct PostgisFunction {
  enum Kind : uint8 {
    /// `&&`. It compares boxes that are rounded outward to float4, and geocentric on geography.
    kBoxesOverlap,
    /// `~`, `@`, `~=` and `=`: the boxes overlap, or one side is empty.
    kBoxesNest,
    /// ST_Intersects.
    kIntersects,
    /// ST_Contains, ST_ContainsProperly and ST_Covers.
    kHolds,
    /// ST_Within and ST_CoveredBy.
    kLiesIn,
    /// ST_Equals, ST_Touches and others that imply a point in common, unless both sides are empty.
    kMeets,
    /// ST_DWithin. The distance is the third argument.
    kIsNear,
    /// ST_DFullyWithin and others that imply it.
    kIsNearer,
    /// `<->`, and ST_Distance on geometry. On geography it is in metres on the sphere.
    kDistance,
    /// ST_Distance on geography: on the spheroid, unless its third argument is false. The planner
    /// has turned ST_DistanceSphere into that.
    kSpheroidDistance,
    kX,
    kY,
    /// The cast from one of the two types to the other.
    kCast,
    /// The cast to `geography(Point, 4326)` and the like.
    kTypmodCast,
  };

  Kind kind;
  /// Of the first argument.
  Figure figure;
};

/// Costs an array lookup once the function is known.
std::optional<PostgisFunction> postgis_function(Oid function);

}  // namespace zrefine
