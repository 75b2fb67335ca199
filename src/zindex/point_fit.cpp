#include "zindex/point_fit.h"

#include "core/cells.h"
#include "pg/nodes.h"
#include "types/points.h"

extern "C" {
#include "utils/lsyscache.h"
}

namespace zrefine {
namespace {

/// Every spatial condition reads the values that are not points, so far less than half is much.
constexpr double kManyOthers = 0.1;

/// The SRID in a column's type, as in geometry(Point, 4326).
std::optional<int32> declared_srid(const Target& target, const TargetColumn& column) {
  const ColumnRef* reference = NODE_AS(ColumnRef, column.source);
  const String* name = reference != nullptr ? NODE_AS(String, llast(reference->fields)) : nullptr;
  const AttrNumber number = name != nullptr ? get_attnum(target.table, name->sval) : AttrNumber{0};
  if (number <= 0) return std::nullopt;
  Oid type = InvalidOid;
  int32 typmod = -1;
  Oid collation = InvalidOid;
  get_atttypetypmodcoll(target.table, number, &type, &typmod, &collation);
  getBaseTypeAndTypmod(type, &typmod);
  return read_modifier(typmod).srid;
}

/// Where points crowd, their first bits leave many leaves to one spot. Other columns would cut that
/// into as many parts, each of which a query on the place alone has to visit. So the point goes on
/// until a typical spot has a few leaves, but not so far that the other columns divide nothing.
int leading_bits(const DimensionFit* fits, const double* xs, const double* ys, int count,
                 double all_points) {
  constexpr int kMostBits = 6;
  constexpr double kFewRows = 3000;
  const Axis axis(Axis::kMaxBits);
  const Knots across = fits[0].numbers->knots(axis.bits(), Knots::kMost);
  const Knots along = fits[1].numbers->knots(axis.bits(), Knots::kMost);
  const NumberCells x(axis, across.values.data(), across.count);
  const NumberCells y(axis, along.values.data(), along.count);
  int bits = DimensionFit::kMarginBits;
  for (; bits < kMostBits; ++bits) {
    const int shift = axis.bits() - bits;
    std::array<int, 1 << 2 * kMostBits> spots{};
    for (int i = 0; i < count; ++i)
      ++spots[x.cell(xs[i]) >> shift << bits | y.cell(ys[i]) >> shift];
    int crowded = 0;
    for (const int points : spots) crowded += points * all_points > kFewRows * count ? points : 0;
    if (2 * crowded <= count) break;
  }
  return bits;
}

}  // namespace

// Every query reads the points that the spec leaves out, so it leaves out none that were seen.
// Small coordinates without an SRID need not be degrees, and may grow.
void fit_point(const Target& target, const TargetColumn& column, const TableSample& sample,
               DimensionFit* fits) {
  const PointTally& tally = sample.dims[column.first_dim].tally;
  std::optional<int32> srid;
  if (is_of_postgis(column.type.figure) && !tally.has_other_srids) {
    srid = tally.points > 0 ? tally.srid : declared_srid(target, column);
  }
  const bool is_lonlat =
      column.type.figure == Figure::kGeography ||
      (srid > 0 && !tally.exceeds_lonlat && (tally.points > 100 || sphere_radius(*srid)));
  const DimensionSample* values = &sample.dims[column.first_dim];
  const int count = values->count;
  for (const int part : {0, 1}) {
    NumberKind kind{NumberKind::kCoordinate};
    if (is_lonlat) kind.meaning = part == 0 ? NumberKind::kLongitude : NumberKind::kLatitude;
    // The fit sorts what it is given, and x and y are still needed in pairs.
    auto* numbers = allocate<double>(count);
    std::copy_n(values[part].numbers, count, numbers);
    fits[part] = {make<NumberFit>(kind, numbers, count), nullptr,  part == 1, true,
                  part == 1 ? srid : std::nullopt,       is_lonlat};
  }
  const double share =
      std::min(static_cast<double>(tally.points) / std::max<double>(sample.rows, 1), 1.0);
  fits[0].leading_bits = fits[1].leading_bits =
      leading_bits(fits, values[0].numbers, values[1].numbers, count, sample.all_rows * share);
}

bool warn_of_other_shapes(const TargetColumn& column, const TableSample& sample) {
  const PointTally& tally = sample.dims[column.first_dim].tally;
  if (tally.values == tally.points) return false;
  const double share = 1 - static_cast<double>(tally.points) / static_cast<double>(tally.values);
  if (share < kManyOthers) return false;
  ereport(
      NOTICE,
      errmsg("%.0f%% of the sampled values of column %s are not points", 100 * share, column.sql),
      errdetail("Every spatial condition on the index reads all such rows."),
      errhint("Use a GiST index for lines and polygons."));
  return true;
}

}  // namespace zrefine
