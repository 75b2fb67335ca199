// The coordinates that a point can have, if it lies in a shape or near one.
#include "links/link.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/geo_decls.h"
}

namespace zrefine {
namespace {

/// Every shape here is all that lies within some distance of a box.
struct Outline {
  Point low;
  Point high;
  double radius;
};

Outline outline_of(Datum shape, Oid type) {
  if (type == BOXOID) return {DatumGetBoxP(shape)->low, DatumGetBoxP(shape)->high, 0};
  if (type == POINTOID) return {*DatumGetPointP(shape), *DatumGetPointP(shape), 0};
  Assert(type == CIRCLEOID);
  const CIRCLE* circle = DatumGetCircleP(shape);
  return {circle->center, circle->center, circle->radius};
}

}  // namespace

std::optional<Values> coordinates_before(const BoundLink& link, const Values& results) {
  const auto [low, high, radius] = outline_of(*link.a, link.operand_type);
  double reach = 0;
  if (link.kind == Link::kDistance) {
    for (const Span span : results.spans) reach = std::max(reach, span.hi);
  }
  reach += std::abs(radius);
  // Within an infinite distance, one coordinate may even be NaN.
  if (results.nan || !std::isfinite(low.x + low.y + high.x + high.y + reach)) return std::nullopt;

  // Some operators allow an error of EPSILON. So do those of a polygon, whose box stands in for it.
  Values coordinates;
  coordinates.add(widened(link.axis == 0 ? Span{low.x, high.x} : Span{low.y, high.y}, 1e-13,
                          reach * (1 + 1e-13) + 2 * EPSILON));
  return coordinates;
}

}  // namespace zrefine
