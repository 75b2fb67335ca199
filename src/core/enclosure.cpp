#include "core/enclosure.h"

namespace zrefine {
namespace {

Enclosure with_numbers_of(Enclosure x, Enclosure other) {
  if (!other.has_numbers()) return x;
  if (!x.has_numbers()) return {other.lo, other.hi, x.nan, x.null};
  return {std::min(x.lo, other.lo), std::max(x.hi, other.hi), x.nan, x.null};
}

}  // namespace

Enclosure product_of(Enclosure a, Enclosure b) {
  Enclosure product{INFINITY, -INFINITY, a.nan || b.nan, a.null || b.null};
  if (!a.has_numbers() || !b.has_numbers()) return product;
  product.nan |= (a.holds(0) && b.is_unbounded()) || (b.holds(0) && a.is_unbounded());
  for (const double x : {a.lo, a.hi}) {
    for (const double y : {b.lo, b.hi}) {
      const double corner = x == 0 || y == 0 ? 0 : x * y;
      product.lo = std::min(product.lo, corner);
      product.hi = std::max(product.hi, corner);
    }
  }
  return product;
}

Enclosure quotient_of(Enclosure a, Enclosure b) {
  if (!b.has_numbers()) return product_of(a, b);
  if (b.holds(0) || b.is_unbounded()) return Enclosure::everything();
  return product_of(a, loosened({1 / b.hi, 1 / b.lo, b.nan, b.null}, {0x1p-51, 0}));
}

Enclosure root_of(Enclosure x) {
  if (!x.has_numbers()) return x;
  return {std::sqrt(std::max(x.lo, 0.0)), std::sqrt(std::max(x.hi, 0.0)), x.nan, x.null};
}

Enclosure rounded(Enclosure x) {
  return x.has_numbers() ? Enclosure{std::floor(x.lo), std::ceil(x.hi), x.nan, x.null} : x;
}

Enclosure truncated(Enclosure x) {
  return x.has_numbers() ? Enclosure{std::trunc(x.lo), std::trunc(x.hi), x.nan, x.null} : x;
}

Enclosure least_of(Enclosure a, Enclosure b) {
  Enclosure least;
  if (a.has_numbers() && b.has_numbers()) least = {std::min(a.lo, b.lo), std::min(a.hi, b.hi)};
  if (a.nan || a.null) least = with_numbers_of(least, b);
  if (b.nan || b.null) least = with_numbers_of(least, a);
  least.nan = (a.nan && (b.nan || b.null)) || (a.null && b.nan);
  least.null = a.null && b.null;
  return least;
}

Enclosure greatest_of(Enclosure a, Enclosure b) {
  Enclosure greatest;
  if (a.has_numbers() && b.has_numbers()) greatest = {std::max(a.lo, b.lo), std::max(a.hi, b.hi)};
  if (a.null) greatest = with_numbers_of(greatest, b);
  if (b.null) greatest = with_numbers_of(greatest, a);
  greatest.nan = a.nan || b.nan;
  greatest.null = a.null && b.null;
  return greatest;
}

}  // namespace zrefine
