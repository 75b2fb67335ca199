#include "planner/estimate/cells.h"

#include "pg/arrays.h"

namespace zrefine {
namespace {

// The fit lists a column's common labels, but the spec does not say how common they are.
constexpr Selectivity kListed = 0.8;

/// Between two knots lie equally many rows, and cells. Each step there has its own, or none has.
Selectivity share_of_lone_steps(const NumberCells& cells, double step) {
  const double* knots = cells.knots();
  int roomy = 0;
  for (int i = 1; i < cells.knot_count(); ++i) {
    roomy += cells.cell(knots[i]) - cells.cell(knots[i - 1]) >= (knots[i] - knots[i - 1]) / step;
  }
  return roomy / std::max(cells.knot_count() - 1.0, 1.0);
}

}  // namespace

Selectivity share_of_cell(const ZIndex& index, int dim) {
  // The knots take up over half of a scale.
  return is_lossy(index.kind) ? std::ldexp(2, -index.spec->shape->axis(dim).bits()) : 0;
}

Selectivity share_of_lone_values(const ZIndex& index, int dim) {
  if (!is_lossy(index.kind)) return 1;
  const Dimension& dimension = index.dimensions[dim];
  const ColumnType& type = *find_type(dimension.type);
  if (dimension.part != Dimension::kWhole || type.is_real() || type.is_padded) return 0;
  if (dimension.numbers != nullptr) return share_of_lone_steps(*dimension.numbers, type.step);
  if (index.kind == KeyKind::kScaled) {
    // The integers from the first knot to the last must be far fewer than the cells.
    const Elements knots = elements_of(DatumGetArrayTypeP(dimension.knots->constvalue));
    const double span = static_cast<double>(type.integer_of(knots.values[knots.count - 1])) -
                        static_cast<double>(type.integer_of(knots.values[0]));
    return knots.count > 1 && span * share_of_cell(index, dim) < 0.25 ? kListed : 0;
  }
  if (dimension.key_type.kind == KeyType::kEnum) return 1;
  return index.spec->spec->value().spec->labels[dim].listed_count() > 0 ? kListed : 0;
}

Selectivity share_of_unmixed_cells(const ZIndex& index, int dim) {
  const Dimension& dimension = index.dimensions[dim];
  if (dimension.numbers == nullptr) return share_of_lone_values(index, dim);
  const auto steps_per_unit = dimension.key_type.type->family->steps_per_unit;
  const double steps = steps_per_unit != nullptr ? steps_per_unit(dimension.modifier()) : 0;
  return steps > 0 ? share_of_lone_steps(*dimension.numbers, 1 / steps)
                   : share_of_lone_values(index, dim);
}

Selectivity share_of_sure_keys(const ZIndex& index, const ScanMatch& match,
                               const Footprint& boxes) {
  if (match.plan.settings.loose) return 0;
  Selectivity share = 1;
  for (const BoxClause& box : match.boxes) share *= box.sure_share();
  for (int dim = 0; dim < index.dims && is_lossy(index.kind); ++dim) {
    const auto [length, pieces] = boxes.extents[dim];
    if (length == 1 || !OidIsValid(index.dimensions[dim].type)) continue;
    const Selectivity inside = index.dimensions[dim].is_ordered()
                                   ? length / (length + 2 * pieces * share_of_cell(index, dim))
                                   : 0;
    share *= inside > 0.9 ? inside : std::max(inside, share_of_unmixed_cells(index, dim));
  }
  return share;
}

}  // namespace zrefine
