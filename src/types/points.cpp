#include "types/points.h"

#include "types/stored_geometry.h"

extern "C" {
#include "utils/geo_decls.h"
}

namespace zrefine {
namespace {

using Vertex = StoredGeometry::Vertex;
using Geocentric = std::array<double, 3>;

constexpr Span kNowhere{INFINITY, -INFINITY};
/// In radians, about 60 cm. PostGIS finds the top of an arc less exactly than a point's place.
constexpr double kArcError = 1e-7;

const ::Point& point_in(Datum value) { return *reinterpret_cast<::Point*>(DatumGetPointer(value)); }

void stretch(Span& span, double to) { span = {std::min(span.lo, to), std::max(span.hi, to)}; }

Extent of_corners(Vertex a, Vertex b) {
  Extent extent;
  if (!std::isfinite(a.x + a.y + b.x + b.y)) return extent;
  extent.kind = Extent::kKnown;
  extent.x = {std::min(a.x, b.x), std::max(a.x, b.x)};
  extent.y = {std::min(a.y, b.y), std::max(a.y, b.y)};
  extent.is_point = a.x == b.x && a.y == b.y;
  return extent;
}

Extent of_box(const BOX& box) {
  return of_corners({box.low.x, box.low.y}, {box.high.x, box.high.y});
}

bool is_rectangle(const std::array<Vertex, 5>& corners) {
  const auto [a, b, c, d, e] = corners;
  return a.x != c.x && a.y != c.y && a.x == e.x && a.y == e.y &&
         ((b.x == a.x && b.y == c.y && d.x == c.x && d.y == a.y) ||
          (b.x == c.x && b.y == a.y && d.x == a.x && d.y == c.y));
}

// Only the stored box knows how far a curve bulges, and only the vertices show every NaN.
Extent of_geometry(const StoredGeometry& stored) {
  Span x = kNowhere;
  Span y = kNowhere;
  bool is_finite = true;
  const bool is_read = stored.each_vertex([&](Vertex vertex) {
    is_finite &= std::isfinite(vertex.x + vertex.y);
    stretch(x, vertex.x);
    stretch(y, vertex.y);
  });
  if (!is_read || !is_finite) return {};
  if (x.lo > x.hi) return {Extent::kEmpty};

  const auto corners = stored.as_quadrilateral();
  const bool is_box = corners && is_rectangle(*corners);
  bool is_tight = true;
  if (const auto& box = stored.box()) {
    const auto [left, right, bottom, top, unused_lo, unused_hi] = *box;
    // A float4 stops at its greatest value, where a curve need not.
    if (!std::isfinite(2 * (right - left + top - bottom + std::abs(left) + std::abs(bottom)))) {
      return {};
    }
    is_tight = left <= x.lo && x.hi <= right && bottom <= y.lo && y.hi <= top;
    if (!is_box && !stored.as_point()) {
      x = {std::min<double>(x.lo, left), std::max<double>(x.hi, right)};
      y = {std::min<double>(y.lo, bottom), std::max<double>(y.hi, top)};
    }
  }
  Extent extent = of_corners({x.lo, y.lo}, {x.hi, y.hi});
  extent.is_rectangle = is_box;
  extent.is_tight = is_tight;
  return extent;
}

Geocentric geocentric(Vertex vertex) {
  const double lon = vertex.x * kRadiansPerDegree;
  const double lat = vertex.y * kRadiansPerDegree;
  return {std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon), std::sin(lat)};
}

double length_of(double x, double y, double z) { return std::sqrt(x * x + y * y + z * z); }

double angle_between(const Geocentric& a, const Geocentric& b) {
  return std::atan2(
      length_of(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]),
      a[0] * b[0] + a[1] * b[1] + a[2] * b[2]);
}

// Less than a hemisphere is convex. So with the box's corners it holds the box, and with a
// polygon's edges its inside.
Cap cap_around(const std::array<Span, 3>& box) {
  const auto [x, y, z] = box;
  const Geocentric centre{x.lo + x.hi, y.lo + y.hi, z.lo + z.hi};
  double angle = length_of(centre[0], centre[1], centre[2]) > 0.1 ? 0 : M_PI;
  for (const double a : {x.lo, x.hi}) {
    for (const double b : {y.lo, y.hi}) {
      for (const double c : {z.lo, z.hi}) angle = std::max(angle, angle_between(centre, {a, b, c}));
    }
  }
  if (angle > 0.45 * M_PI) return {0, 0, 180};
  return {std::atan2(centre[1], centre[0]) / kRadiansPerDegree,
          std::atan2(centre[2], std::hypot(centre[0], centre[1])) / kRadiansPerDegree,
          (angle + kArcError) / kRadiansPerDegree};
}

/// Holds the arc between two points, which leaves their chord by its sagitta at most.
std::array<Span, 3> box_of_arc(Vertex from, Vertex to) {
  const Geocentric a = geocentric(from);
  const Geocentric b = geocentric(to);
  const double sagitta = 1 - std::cos(angle_between(a, b) / 2);
  std::array<Span, 3> box{};
  for (size_t i = 0; i < box.size(); ++i) {
    box[i] = {std::min(a[i], b[i]) - sagitta, std::max(a[i], b[i]) + sagitta};
  }
  return box;
}

// Along an arc that misses the poles the longitude never turns, so the vertices show its extremes.
Extent of_sphere_shape(const StoredGeometry& stored, const std::array<Span, 3>& box) {
  Extent extent{Extent::kKnown};
  const auto [lon, lat, radius] = extent.cap = cap_around(box);
  const auto latitude = [](double z) {
    return std::asin(std::clamp(z, -1.0, 1.0)) / kRadiansPerDegree;
  };
  extent.y = {lat - radius <= -90 ? -90 : latitude(box[2].lo - 2 * kArcError),
              lat + radius >= 90 ? 90 : latitude(box[2].hi + 2 * kArcError)};
  extent.x = {-180, 180};
  if (std::abs(lat) + radius >= 90) return extent;
  extent.x = kNowhere;
  stored.each_vertex([&, middle = lon](Vertex vertex) {
    stretch(extent.x, middle + std::remainder(vertex.x - middle, 360));
  });
  return extent;
}

Extent of_geography(const StoredGeometry& stored) {
  uint64 count = 0;
  std::array<Vertex, 2> ends{};
  bool is_valid = true;
  const bool is_read = stored.each_vertex([&](Vertex vertex) {
    is_valid &= Location{vertex.x, vertex.y, 0}.is_lonlat();
    ends[count++ == 0 ? 0 : 1] = vertex;
  });
  const auto& box = stored.box();
  // With a measure but no height, `&&` takes the box's geocentric z for the measure.
  if (!is_read || !is_valid || (box ? stored.has_only_m() : count > ends.size())) return {};
  if (count == 0) return {Extent::kEmpty};

  if (count == 1) {
    Extent extent = of_corners(ends[0], ends[0]);
    extent.cap = {ends[0].x, ends[0].y, 0};
    return extent;
  }
  if (!box) return of_sphere_shape(stored, box_of_arc(ends[0], ends[1]));
  const auto [x_lo, x_hi, y_lo, y_hi, z_lo, z_hi] = *box;
  return of_sphere_shape(stored, {{{x_lo, x_hi}, {y_lo, y_hi}, {z_lo, z_hi}}});
}

}  // namespace

std::optional<Location> location_of(Figure figure, Datum value) {
  Location location{};
  if (figure == Figure::kPoint) {
    location = {point_in(value).x, point_in(value).y, 0};
  } else {
    const StoredGeometry stored(value, /*only_start=*/true);
    const auto point = stored.as_point();
    if (!point) return std::nullopt;
    location = {point->x, point->y, stored.srid()};
  }
  const bool is_valid = figure == Figure::kGeography
                            ? location.is_lonlat()
                            : std::isfinite(location.x) && std::isfinite(location.y);
  return is_valid ? std::optional(location) : std::nullopt;
}

bool has_own_cells(const Spec::Column& column, Figure figure, const Location& location) {
  return (!column.is_lonlat || location.is_lonlat()) &&
         (!column.srid || figure == Figure::kPoint || column.srid == location.srid);
}

Modifier read_modifier(int32 typmod) {
  if (typmod < 0) return {};
  // Above two bits for Z and M come six for the type, and then the SRID.
  const int32 srid = typmod >> 8;
  return {(typmod >> 2 & 0x3F) == StoredGeometry::kPoint,
          srid > 0 && srid <= 999999 ? std::optional(srid) : std::nullopt};
}

bool may_hide_places(const Spec::Column& column, Figure figure, int32 typmod) {
  if (column.is_lonlat && figure != Figure::kGeography) return true;
  if (figure == Figure::kPoint) return false;
  const Modifier modifier = read_modifier(typmod);
  return !modifier.is_point || (column.srid && column.srid != modifier.srid);
}

Extent extent_of(Figure figure, Datum value) {
  switch (figure) {
    case Figure::kPoint:
      return of_box({point_in(value), point_in(value)});
    case Figure::kBox: {
      const BOX& box = *DatumGetBoxP(value);
      Extent extent = of_box(box);
      extent.is_rectangle = box.low.x < box.high.x && box.low.y < box.high.y;
      return extent;
    }
    case Figure::kCircle: {
      const auto [centre, radius] = *DatumGetCircleP(value);
      const double reach = radius + 1e-15 * (radius + std::abs(centre.x) + std::abs(centre.y));
      return of_corners({centre.x - reach, centre.y - reach}, {centre.x + reach, centre.y + reach});
    }
    case Figure::kPolygon:
      // A NaN is greater than any number, so it shows in the box.
      return of_box(DatumGetPolygonP(value)->boundbox);
    default: {
      const StoredGeometry stored(value, /*only_start=*/false);
      Extent extent = figure == Figure::kGeometry ? of_geometry(stored) : of_geography(stored);
      extent.srid = stored.srid();
      extent.has_empty_part = stored.has_empty_part();
      return extent;
    }
  }
}

std::optional<double> sphere_radius(int32 srid) {
  // WGS 84, and datums on GRS 80, whose axes differ from its by a tenth of a millimetre.
  constexpr int32 kOnEarth[] = {4326, 4148, 4167, 4171, 4258, 4269, 4283, 4490,
                                4612, 4617, 4619, 4674, 4759, 6318, 6668, 7844};
  const bool is_known = std::count(std::begin(kOnEarth), std::end(kOnEarth), srid) > 0;
  return is_known ? std::optional(6371008.7714) : std::nullopt;
}

}  // namespace zrefine
